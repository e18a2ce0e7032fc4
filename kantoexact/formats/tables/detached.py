"""Limits that stand in a block of their own, as "Labour, 1100, <=, 3000" under a table of coefficients."""

from fractions import Fraction
from typing import NamedTuple

from kantoexact.formats.tables import words
from kantoexact.formats.tables.sheet import Sheet

_ASIDES = words.USED | words.ANY_LIMIT | words.vocabulary("per unit of constraint")


class Detached(NamedTuple):
    name: str
    sign: str
    limit: Fraction | None


def detach_limits(sheet: Sheet) -> dict[int, Detached]:
    """Take such a block out of the sheet, and give its limits by the rows of coefficients that they name."""
    block = [r for r in sheet.rows if _shape(sheet, r) in ("n<n", "n<nn") and sheet.label(r)]
    others = [
        r for r in sheet.rows if r not in block and _shape(sheet, r).count("n") > 1 and "<" not in _shape(sheet, r)
    ]
    found = {}
    for r in block:
        label = sheet.label(r)
        matches = [k for k in others if sheet.label(k).casefold() == label.casefold()]
        matches = matches or [k for k in others if set() < _key(label) <= _key(sheet.label(k))]
        if len(matches) != 1 or matches[0] in found:
            return {}
        at = next(c for c, cell in sheet.rows[r].items() if cell.kind == "sign")
        side = next(c for c, cell in sheet.rows[r].items() if c > at and cell.is_numeric)
        found[matches[0]] = Detached(label, sheet.rows[r][at].sign, sheet.limit(r, side))
    if block:
        above = [r for r in sheet.rows if r < block[0]][-1:]
        for r in (*block, *(heading for heading in above if not _shape(sheet, heading))):
            del sheet.rows[r]
    return found


def _shape(sheet: Sheet, row: int) -> str:
    """n for each number, and < for each sign."""
    return "".join("n" * cell.is_numeric + "<" * (cell.kind == "sign") for cell in sheet.rows[row].values())


def _key(label: str) -> frozenset[str]:
    return words.words_in(label) - _ASIDES | {part for part in label.split() if part.isdigit()}
