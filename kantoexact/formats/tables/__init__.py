"""Tables: grids of cells from text and workbooks, and a reader for each layout."""
