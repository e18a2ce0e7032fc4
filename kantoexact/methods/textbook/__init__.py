"""The methods of the textbook, on the same system and tableau as the paper's."""
