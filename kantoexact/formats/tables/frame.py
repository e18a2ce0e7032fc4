"""Find the table in a grid: its title, its header and its body."""

import re
from typing import NamedTuple

from kantoexact.formats.tables.cells import clean, is_none, remembered
from kantoexact.formats.tables.grid import Grid, Line, looks_numeric
from kantoexact.formats.tables.words import COLUMN_WORDS, LINE_WORDS, NAME_WORDS, NUMBERING_WORDS, keyword
from kantoexact.model.errors import InputError, warn

_DEEPEST_HEADER = 100


class Frame(NamedTuple):
    title: str
    header: Line | None
    body: list[Line]


def filled(line: Line) -> list[int]:
    return [k for k, cell in enumerate(line.cells) if clean(cell)]


def _has_numbers(line: Line) -> bool:
    return any(map(looks_numeric, line.cells))


@remembered
def _says_something(cell: str) -> bool:
    """A rule of dashes under a header does not."""
    return bool(clean(cell)) and not is_none(cell)


def find_frame(grid: Grid, header: bool | None) -> Frame:
    lines = [
        line
        for line in grid.lines
        if (line.cells and _says_something(line.cells[0])) or any(map(_says_something, line.cells))
    ]
    top, has_header = _find_top(grid, lines, header)
    titles, body = lines[:top], lines[top + has_header :]
    for line in titles:
        numbers, is_reserved = (
            sum(map(looks_numeric, line.cells)),
            keyword(line.cells[filled(line)[0]]) in LINE_WORDS + COLUMN_WORDS,
        )
        if numbers + is_reserved > 1 or len(filled(line)) >= max(3, len(filled(lines[top]))):
            warn(f"{grid.place(line)} stands above the header, and is left out")
    while len(body) > 1 and len(filled(lines[top])) > 1 and _is_footnote(body[-1]):
        warn(f"{grid.place(body.pop())} has no numbers, and is left out as a note")
    heading = lines[top] if has_header else None
    if heading and body and _continues(heading, body[0]):
        lower = body.pop(0).cells
        upper = heading.cells + [""] * (len(lower) - len(heading.cells))
        heading = Line(
            heading.number, [lower[k] if lower[k:] and clean(lower[k]) else cell for k, cell in enumerate(upper)]
        )
    if not body:
        raise InputError("the table has a header and no machines")
    title = ", ".join(clean(titles[0].cells[k]) for k in filled(titles[0])) if titles else ""
    return Frame(title.lstrip("# "), heading, body)


def _continues(header: Line, line: Line) -> bool:
    """A second row of headings, as under a merged "Rates"."""
    columns = filled(line)
    return not _has_numbers(line) and columns[0] > filled(header)[0] and not set(columns) <= set(filled(header))


def _find_top(grid: Grid, lines: list[Line], header: bool | None) -> tuple[int, bool]:
    """The place of the table's first line, and whether that is a header."""
    for k, line in enumerate(lines[:_DEEPEST_HEADER] if header is not False else []):
        words = [keyword(cell) for cell in line.cells if clean(cell)]
        if len(words) > 1 and (words[0] == "machine" or "capacity" in words[1:] or "method" in words[1:]):
            return k, True
    wordy: int | None = None
    for k, line in enumerate(lines):
        columns, below = filled(line), lines[k + 1 : k + 2]
        following = filled(below[0]) if below else columns
        if _is_comment(line) or (wordy is None and len(columns) < len(following) and not _has_numbers(below[0])):
            continue
        if not _has_numbers(line):
            # Of two full lines of words the upper is the header, so that a fault in the lower one shows.
            if (
                wordy is None
                or line.number > lines[k - 1].number + 1
                or len(columns) > len(filled(lines[wordy])) + 1
                or columns[-1] > filled(lines[wordy])[-1]
            ):
                is_wide = columns[-1] >= following[-1] or (len(columns) > 2 and len(line.cells) > following[-1])
                wordy = k if is_wide else None
        elif header is False:
            return k, False
        elif wordy is not None:
            return wordy, True
        else:
            return k, header or _is_header_with_numbers(grid, line, below)
    raise InputError("there is no table of numbers here")


def _is_header_with_numbers(grid: Grid, line: Line, below: list[Line]) -> bool:
    first, *others = filled(line)
    has_empty_corner = any(c < first and not looks_numeric(other.cells[c]) for other in below for c in filled(other))
    if has_empty_corner or keyword(line.cells[first]) in NAME_WORDS + NUMBERING_WORDS:
        return True
    if any(not looks_numeric(line.cells[c]) and not is_none(line.cells[c]) for c in others):
        raise InputError(
            f"{grid.place(line)} mixes words and numbers: --header reads it as the header, and --no-header as a machine"
        )
    return False


def _is_comment(line: Line) -> bool:
    first = filled(line)[0]
    return line.cells[first].lstrip().startswith("# ") and not any(map(looks_numeric, line.cells[first + 1 :]))


def _is_footnote(line: Line) -> bool:
    cells = [clean(cell) for cell in line.cells if clean(cell)]
    if looks_numeric(cells[0]) or keyword(cells[0]) in LINE_WORDS:
        return False
    is_split_otherwise = re.search(r"[;\t|,] ?\d| \d[\d.,]* +\d", cells[0])
    return _is_comment(line) or (len(cells) == 1 and not is_split_otherwise)
