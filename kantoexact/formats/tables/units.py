"""The units that a table's headings name, so that minutes are not set against hours."""

import re
from fractions import Fraction

from kantoexact.formats.tables.words import words_in

_SIZES = {
    "time": {"second sec": 1, "minute minuten": 60, "hour hr h stunden": 3600},
    "mass": {"mg": 1, "g gram": 10**3, "kg kilogram": 10**6, "tonne": 10**9},
    "weight": {"oz ounce": 1, "lb pound": 16},
    "volume": {"ml": 1, "l litre liter": 1000},
}
_UNITS = {
    name: (kind, size) for kind, sizes in _SIZES.items() for names, size in sizes.items() for name in names.split()
}
_PER = re.compile(r"(?i)\bper\b|/")


def unit_in(text: str) -> tuple[str, int] | None:
    """The kind and size of the one unit that the text measures in. Of "kg per hour" that is the first."""
    measured = re.sub(
        r"(?i)\bmins\b|(?:^|(?<=[(\[]))min\s*$", "minute", _PER.split(re.sub(r"(?i)\(s\)", " second", text))[0]
    )
    # A single letter is a unit only in brackets or alone, since "Machine H" names no hours.
    marked = {letter.lower() for letter in re.findall(r"(?:^|[(\[]|\bin )(\w)(?:$|[)\]])", measured)}
    units = {_UNITS[word] for word in words_in(measured) if word in _UNITS and (len(word) > 1 or word in marked)}
    return units.pop() if len(units) == 1 else None


def unit_after_per(text: str) -> tuple[str, int] | None:
    return unit_in(_PER.split(text)[-1].strip()) if _PER.search(text) else None


def ratio(unit: tuple[str, int] | None, other: tuple[str, int] | None) -> Fraction:
    """How many of the other make one of the unit, or 1 unless both are known and of one kind."""
    return Fraction(unit[1], other[1]) if unit and other and unit[0] == other[0] else Fraction(1)
