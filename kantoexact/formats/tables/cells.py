"""The numbers in a table's cells, however people type them."""

import re
import unicodedata
from collections.abc import Callable, Collection
from fractions import Fraction
from functools import lru_cache

from kantoexact.formats.tables.grid import STORED_NUMBER, looks_numeric
from kantoexact.model.errors import InputError, quoted, warn
from kantoexact.model.numbers import ZERO, brief, parse_number, warn_if_rounded

_INVISIBLE = "\u200b\u200e\u200f\u2060"
_NONE = re.compile(r"[$€£ ]*[-‐‑‒–—―−:]+[$€£ ]*|n/?a|none", re.IGNORECASE)
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_VULGAR = re.compile("[¼-¾⅐-⅞]")


# A long table repeats its names and its empty cells.
remembered = lru_cache(maxsize=4096)


@remembered
def clean(cell: str) -> str:
    return cell.strip().strip(_INVISIBLE + STORED_NUMBER).strip()


@remembered
def name_in(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from evaluating it."""
    text = clean(cell)
    return text[1:] if text[:2] in ("'=", "'+", "'-", "'@") else text


@remembered
def is_none(cell: str) -> bool:
    """A dash or a word that says there is none."""
    return _NONE.fullmatch(clean(cell)) is not None


def _decimal(text: str, mark: str) -> Fraction | None:
    """The value if `mark` is the decimal mark, or None if the text cannot be read so."""
    whole, point, rest = text.partition(mark)
    if not whole.isdigit():
        other = "," if mark == "." else r"\."
        grouped = rf"[1-9]\d{{0,2}}([ '’{other}])\d{{3}}(?:\1\d{{3}})*|[1-9]\d?(?:,\d\d)+,\d{{3}}"
        if re.fullmatch(grouped, whole):
            whole = re.sub(r"\D", "", whole)
    if "." in whole or "." in rest:
        return None
    plain = whole + "." * bool(point) + rest
    return parse_number(plain) if re.fullmatch(r"(?=\.?\d)\d*(?:\.\d*)?(?:[eE][+-]?\d+)?", plain, re.ASCII) else None


def _reading(text: str, mark: str) -> Fraction | None:
    sign, scale = 1, 1
    if text[:1] == "(" and text[-1:] == ")":
        sign, text = -1, text[1:-1]
    text = text.strip("$€£ ")
    if text[:1] in ("+", "-") and sign == 1:
        sign, text = -1 if text[0] == "-" else 1, text[1:].strip("$€£ ")
    if text[-1:] == "%":
        scale, text = 100, text[:-1].strip()
    if mixed := re.fullmatch(r"(\d+) +(\d{1,2}/\d+)", text, re.ASCII):
        return sign * (parse_number(mixed[1]) + parse_number(mixed[2])) / scale
    above, slash, below = text.partition("/")
    value, divisor = _decimal(above.strip(), mark), _decimal(below.strip(), mark) if slash else 1
    if divisor == 0:
        raise InputError(f"{quoted(text)} divides by zero")
    return None if value is None or divisor is None else sign * value / divisor / scale


def _readings(cell: str) -> dict[str, Fraction]:
    """The cell's value under each decimal mark that can read it."""
    text = clean(cell)
    if not text or _NONE.fullmatch(text):
        return dict.fromkeys(".,", ZERO)
    if cell[0] == STORED_NUMBER or (text.isascii() and text.isdigit()):
        return dict.fromkeys(".,", parse_number(text))
    if not text.isascii():
        text = text.translate(_FULL_WIDTH)
        text = _VULGAR.sub(lambda match: " " + unicodedata.normalize("NFKC", match[0]), text)
        text = re.sub(r"\s", " ", text).replace("⁄", "/").replace("−", "-").replace("–", "-").strip()
    readings = {mark: value for mark in ".," if (value := _reading(text.lstrip("'"), mark)) is not None}
    if "." in readings and re.match(r"[-(]?[$£] ?\d{1,3},\d{3}", text):
        return {".": readings["."]}  # Where these signs lead, the comma marks thousands.
    if not readings:
        raise InputError(f"{quoted(clean(cell))} is not a number")
    return readings


def is_number(cell: str) -> bool:
    try:
        return looks_numeric(cell) and bool(_readings(cell))
    except InputError:
        return False


def read_numbers(
    cells: Collection[str],
    delimiter: str | None,
    decimal: str | None,
    first_of: Callable[[Collection[str]], tuple[str, str]],
) -> dict[str, Fraction]:
    """Each distinct cell's value. `first_of` finds the first of some cells in the table, and its place.

    A cell such as 1,200 has two readings. The option settles it, or else the file's other numbers do.
    """
    readings, faults = {}, {}
    for cell in cells:
        try:
            readings[cell] = _readings(cell)
            if decimal and decimal not in readings[cell]:
                raise InputError(f"{quoted(clean(cell))} is not a number with the decimal mark {quoted(decimal)}")
        except InputError as error:
            faults[cell] = error
    if faults:
        cell, place = first_of(faults)
        raise InputError(f"{place}: {faults[cell]}")
    evidence = {mark for found in readings.values() if len(found) == 1 for mark in found}
    mark = decimal or (evidence.pop() if len(evidence) == 1 else None)
    doubtful = {cell for cell, found in readings.items() if len(found) == 2 and found["."] != found[","]}
    if doubtful and not mark:
        _settle_on_point(doubtful, readings, delimiter, bool(evidence), first_of)
    values = {cell: found.get(mark or ".", next(iter(found.values()))) or ZERO for cell, found in readings.items()}
    if unknown := [cell for cell in values if clean(cell).lower() in ("n/a", "na")]:
        cell, place = first_of(unknown)
        warn(f"{place}: {quoted(clean(cell))} is read as 0")
    for cell, value in values.items():
        if len(cell) > 14:
            warn_if_rounded(clean(cell), value)
    return values


def _settle_on_point(
    doubtful: set[str],
    readings: dict[str, dict[str, Fraction]],
    delimiter: str | None,
    has_both_marks: bool,
    first_of: Callable[[Collection[str]], tuple[str, str]],
) -> None:
    """1.200 has a decimal point in a file of commas, and probably in any other but one of semicolons."""
    unsettled = doubtful if delimiter == ";" or has_both_marks else {c for c in doubtful if "," in c}
    if not unsettled and delimiter == ",":
        return
    cell, place = first_of(unsettled or doubtful)
    message = (
        f"{place}: {quoted(clean(cell))} has two readings: {brief(readings[cell]['.'])} with "
        f"--decimal point, and {brief(readings[cell][','])} with --decimal comma"
    )
    if unsettled:
        raise InputError(message)
    warn(f"{message}; the first is taken")
