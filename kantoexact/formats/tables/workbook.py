"""xlsx workbooks, to and from grids."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import Any

import openpyxl
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.utils import range_boundaries

from kantoexact.formats.storage import too_large
from kantoexact.formats.tables.grid import STORED_NUMBER, Grid, Line, looks_numeric, too_many_cells
from kantoexact.model import limits
from kantoexact.model.errors import InputError, KantoexactError, quoted, unknown


def sheet_grids(data: bytes, sheet: str | None) -> dict[str, Grid]:
    """The sheet asked for, by name or by number from 1, or else every visible one that is not empty."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return dict(_grids(data, sheet))
    except (KantoexactError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise on a damaged file.
        raise InputError(f"this is not a readable xlsx workbook ({error})") from None


def _grids(data: bytes, wanted: str | None) -> Iterator[tuple[str, Grid]]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
            raise too_large()
        sheets = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        has_formulas = any(re.search(rb"<(?:\w+:)?f[ >/]", xml) for xml in sheets)
    values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True) if has_formulas else None
    titles = [sheet.title for sheet in values.worksheets if wanted or sheet.sheet_state == "visible"]
    if wanted:
        by_key = {str(k): title for k, title in enumerate(titles, 1)} | {t.casefold(): t for t in titles}
        if wanted.casefold() not in by_key:
            raise unknown("sheet", wanted, titles)
        titles = [by_key[wanted.casefold()]]
    for title in titles:
        lines = _lines(values[title], formulas and formulas[title])
        _fill_merged(lines, _merged_ranges(data, values[title]))
        if lines or wanted:
            yield title, Grid(lines, None)


def _lines(values: Any, formulas: Any) -> list[Line]:
    calculated = set()
    if formulas:
        formulas.reset_dimensions()
        calculated = {(c.row, c.column) for row in formulas.iter_rows() for c in row if c.data_type == "f"}
    values.reset_dimensions()  # Programs often misstate them.
    lines, count = [], 0
    for number, row in enumerate(values.iter_rows(), 1):
        count += len(row) + 1
        if count > limits.TABLE_CELLS:
            raise too_many_cells()
        cells = [_text(cell, (number, k) in calculated) for k, cell in enumerate(row, 1)]
        if any(cells):
            lines.append(Line(number, cells))
    return lines


def _merged_ranges(data: bytes, sheet: Any) -> list[Any]:
    """openpyxl leaves these out when it reads a row at a time."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        found = re.findall(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', archive.read(sheet._worksheet_path))
    return [range_boundaries(reference.decode()) for reference in found]


def _fill_merged(lines: list[Line], ranges: list[Any]) -> None:
    """A number in a merged cell stands for each cell that it covers."""
    numbers, width = [line.number for line in lines], max((len(line.cells) for line in lines), default=0)
    for left, top, right, bottom in ranges:
        covered = lines[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        corner = covered[0].cells[left - 1 : left] if covered and covered[0].number == top else []
        for line in covered if corner and looks_numeric(corner[0]) else ():
            line.cells.extend([""] * (min(right, width) - len(line.cells)))
            line.cells[left - 1 : right] = corner * (min(right, width) - left + 1)


def _text(cell: Any, is_formula: bool) -> str:
    """What is not a number is described, so that the error says what went wrong."""
    value = cell.value
    if value is None:
        return "a formula that has never been calculated" if is_formula and cell.data_type == "n" else ""
    if type(value) in (int, float):
        return STORED_NUMBER + repr(value).removesuffix(".0")
    if cell.is_date:
        return f"{str(value).removesuffix(' 00:00:00')} (a date)"
    return str(value)


def workbook_bytes(title: str, rows: Sequence[Sequence[str | float]]) -> bytes:
    """One sheet, in which text stays text whatever it begins with."""
    book = openpyxl.Workbook()
    sheet: Any = book.active
    sheet.title = title
    widths: dict[str, int] = {}
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if isinstance(value, str) and (ILLEGAL_CHARACTERS_RE.search(value) or len(value) > 32_767):
                raise InputError(f"a workbook's cell cannot hold {quoted(value)}; write CSV or JSON")
            if value != "":
                cell = sheet.cell(number, column, value)
                if isinstance(value, str):
                    cell.data_type, cell.quotePrefix = "s", value[0] in "=+-@"
                widths[cell.column_letter] = max(widths.get(cell.column_letter, 0), len(str(value)))
    for letter, width in widths.items():
        sheet.column_dimensions[letter].width = min(40, width + 2)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
