"""A grid with every cell classified, which can be read either way round."""

import re
from collections.abc import Collection, Iterator
from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple

from kantoexact.formats.literals import Literals, is_infinity_word
from kantoexact.formats.options import Options
from kantoexact.formats.tables.cells import clean, is_none, is_number, name_in, read_numbers, remembered
from kantoexact.formats.tables.grid import UNCALCULATED, Grid, Line
from kantoexact.model.errors import InputError, quoted

_SIGNS = {
    "<": r"<=?|=<|≤|≦|⩽|at most|no more than|not more than|up to|less than(?: or equal(?: to)?)?|le|leq",
    ">": r">=?|=>|≥|≧|⩾|at least|no less than|not less than|(?:greater|more) than(?: or equal(?: to)?)?|ge|geq",
    "=": r"==?|equals?(?: to)?|exactly|eq",
}
_SIGN = re.compile("|".join(f"({pattern})(?![a-z=<>])" for pattern in _SIGNS.values()), re.IGNORECASE)
_UNIT = re.compile(
    r"(?<=[\d ])(?:k?g|mg|lbs?|oz|t|tons?|tonnes?|h|hrs?|hours?|mins?|minutes?|days?|units?|pcs|acres?|ha|m?l|"
    r"litres?|liters?|gal|gallons?|k?cal|kwh|km|m[23²³]?|(?:sq|board|cu)[. ]*ft|ft|iu|dollars?|cents?|usd|eur)\.?$"
    r"|(?<=\d) *(?:/|per )[a-z]+$",
    re.IGNORECASE,
)
_UNLIMITED = re.compile(r"unlimited|no limit|free|unbounded|any", re.IGNORECASE)


class Misfit(InputError):
    """The table lacks the evidence that a layout needs."""


class Cell(NamedTuple):
    """A number may carry a sign and a unit, as in "≤ 40 hours". A formula is a number that is not known."""

    kind: Literal["number", "formula", "infinite", "none", "sign", "text"]
    text: str
    sign: str = ""
    unit: str = ""

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "formula", "infinite")


Cells = dict[int, Cell]


@remembered
def classified(raw: str) -> Cell:
    text = clean(raw)
    if is_none(raw):
        return Cell("none", text)
    if is_number(raw):
        return Cell("number", raw)
    if text == UNCALCULATED or re.match(r"=\$?[A-Z]+\$?[\d(]", text):
        return Cell("formula", text)
    if is_infinity_word(text.lstrip("'")) or _UNLIMITED.fullmatch(text):
        return Cell("infinite", text)
    rest, sign = text.lstrip("'"), ""
    if found := _SIGN.match(rest):
        rest, sign = rest[found.end() :].strip(), "<>="[(found.lastindex or 1) - 1]
        if not rest:
            return Cell("sign", text, sign)
    elif worded := re.fullmatch(r"(.*\d.*) (min|max)(?:imum)\.?|(min|max)(?:imum)?\.? (.*\d *%)", rest, re.IGNORECASE):
        rest, sign = worded[1] or worded[4], ">" if (worded[2] or worded[3]).lower() == "min" else "<"
    unit = _UNIT.search(rest[:80])
    number = rest[: unit.start()].strip() if unit else rest
    if number and is_number(number) and not is_none(number):
        return Cell("number", number, sign, unit[0].lower().strip(" .").removesuffix("s") if unit else "")
    return Cell("text", name_in(raw))


def _cells_of(line: Line) -> Cells:
    """Words such as "At least" and "Free" are headings where a heading stands."""
    cells = {k: classified(raw) for k, raw in enumerate(line.cells) if raw and clean(raw)}
    kinds = {cell.kind for cell in cells.values()}
    for k, cell in cells.items():
        is_heading = "text" in kinds and "number" not in kinds and sum(c.kind == "text" for c in cells.values()) > 1
        if cell.kind == "sign" and " " in cell.text and (is_heading or (k == min(cells) and "number" in kinds)):
            cells[k] = Cell("text", {"<": "at most", ">": "at least", "=": "exactly"}[cell.sign])
        elif cell.kind == "infinite" and is_heading and _UNLIMITED.fullmatch(cell.text):
            cells[k] = Cell("text", cell.text)
    return cells


class Sheet:
    """`rows` holds the cells that are not empty. Turned, a row is one of the grid's columns."""

    def __init__(self, grid: Grid, options: Options, is_turned: bool = False) -> None:
        self.grid, self.options, self.is_turned = grid, options, is_turned
        self._lines = {line.number: line for line in grid.lines}
        self._literals = Literals(options.infinity)
        rows: dict[int, Cells] = {}
        for line in grid.lines:
            for k, cell in _cells_of(line).items():
                row, column = (k, line.number) if is_turned else (line.number, k)
                rows.setdefault(row, {})[column] = cell
        self.rows = {r: rows[r] for r in sorted(rows) if any(cell.kind != "none" for cell in rows[r].values())}

    def texts(self) -> Iterator[tuple[int, int, str]]:
        return ((r, c, cell.text) for r, cells in self.rows.items() for c, cell in cells.items() if cell.kind == "text")

    def text_at(self, row: int | None, column: int) -> str:
        cell = self.rows[row].get(column) if row is not None else None
        return cell.text if cell and cell.kind == "text" else ""

    def name_at(self, row: int, column: int) -> str:
        """The cell as it stands, whatever it looks like."""
        number, k = (column, row) if self.is_turned else (row, column)
        return "".join(map(name_in, self._lines[number].cells[k : k + 1]))

    def label(self, row: int) -> str:
        """The words before the row's first number."""
        words = []
        for cell in self.rows[row].values():
            if cell.is_numeric:
                break
            words += [cell.text] * (cell.kind == "text")
        return " ".join(words)

    @cached_property
    def title(self) -> str:
        cells = next(filter(None, ([c for c in line.cells if clean(c)] for line in self.grid.lines)), [])
        return name_in(cells[0]).lstrip("# ") if len(cells) == 1 else ""

    def place(self, row: int, column: int | None = None) -> str:
        if column is None:
            where = f"column {row + 1}" if self.is_turned else self.grid.place(self._lines[row])
            return f"{where} ({quoted(self.label(row))})" if self.label(row) else where
        number, k = (column, row) if self.is_turned else (row, column)
        above = (line.cells[k : k + 1] for line in reversed(self.grid.lines) if line.number < number)
        heading = next((raw for cells in above for raw in cells if clean(raw) and classified(raw).kind == "text"), "")
        return f"{self.grid.place(self._lines[number])}, column {quoted(clean(heading)) if heading else k + 1}"

    def _first_of(self, texts: Collection[str]) -> tuple[str, str]:
        places = ((cell, r, c) for r, cells in self.rows.items() for c, cell in cells.items())
        return next((cell.text, self.place(r, c)) for cell, r, c in places if cell.text in texts)

    @cached_property
    def _values(self) -> dict[str, Fraction]:
        cells = (cell for row in self.rows.values() for cell in row.values())
        texts = {cell.text for cell in cells if cell.kind in ("number", "none")}
        return read_numbers(texts, self.grid.delimiter, self.options.decimal_mark, self._first_of)

    def number(self, row: int, column: int) -> Fraction:
        """An empty cell and a dash are 0."""
        cell = self.rows[row].get(column)
        if cell and cell.kind not in ("number", "none"):
            raise InputError(f"{self.place(row, column)}: {quoted(cell.text)} is not a number")
        return self._values[cell.text] if cell else Fraction(0)

    def limit(self, row: int, column: int) -> Fraction | None:
        """A side or bound, or None where the cell says that there is none."""
        cell = self.rows[row].get(column)
        if cell is None or cell.kind in ("none", "infinite"):
            return None
        value = self.number(row, column)
        return None if self._literals.stands_for_infinity(clean(cell.text), value) else value
