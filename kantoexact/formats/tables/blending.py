"""Limits that are shares of a blend, such as "at least 8% protein", as constraints on its amounts."""

from fractions import Fraction

from kantoexact.formats.draft import Sides, Terms
from kantoexact.formats.tables import words
from kantoexact.formats.tables.constraint_frame import Frame
from kantoexact.model.errors import InputError, quoted, warn
from kantoexact.model.numbers import ONE, ZERO, brief

Line = tuple[int, str | None, Terms, Sides]
_BATCH = words.TOTAL | words.vocabulary("batch weight mass volume blend sum")


def as_shares(frame: Frame, lines: list[Line], variables: list[str]) -> list[Line]:
    """A share of the blend means nothing until the blend has a size, which is 1 unless a row of ones gives it."""
    ones = dict.fromkeys(variables, ONE)
    totals = [line for line in lines if line[2] == ones]
    others = [line for line in lines if line[2] != ones]
    averages = [line for line in others if _is_an_average(line, variables)]
    shares = [line for line in averages if _is_in_percent(frame, line)]
    if not totals:
        is_blend = words.mentions(frame.sheet.title, words.BLEND - {"mix"})
        if not others or len(averages) < len(others) or not (shares or is_blend):
            if shares:
                warn(f"{frame.sheet.place(shares[0][0])} is in percent, and is read as an amount, not as a share")
            return lines
        warn("the limits are read as shares of a blend, so the amounts add up to 1; a row of ones gives another total")
        return [*lines, (0, "total of the blend", ones, Sides(ONE, ONE))]
    row, name, _, (least, most) = totals[0]
    if (
        least != most
        and not any(cell.sign for cell in frame.sheet.rows[row].values())
        and words.mentions(name or "", _BATCH)
    ):
        size = most if least is None else least
        if (shares or size == 1) and None in (least, most):
            warn(f"{frame.sheet.place(row)} has no sign, and is read as exactly the size of the blend")
            lines = [(row, name, ones, Sides(size, size)) if line[0] == row else line for line in lines]
            least = most = size
    if not shares or least == most == 1:
        return lines
    warn(f"{quoted(shares[0][1])} and the other limits in percent are read as shares of the whole blend")
    return [
        part
        for line in lines
        for part in (_of_blend(frame, line, variables, least, most) if line in shares else [line])
    ]


def _is_an_average(line: Line, variables: list[str]) -> bool:
    """Whether its limits are of the size of its coefficients, as those on a weighted average are."""
    values = [line[2].get(name, ZERO) for name in variables]
    lower, upper = line[3]
    return min(values) >= 0 and (lower or ZERO) <= max(values) and (upper or ZERO) <= 2 * max(values)


def _is_in_percent(frame: Frame, line: Line) -> bool:
    cells = frame.sheet.rows[line[0]]
    texts = [line[1] or "", *(cells[c].text + frame.headings[c] for c in frame.limits if c in cells)]
    return any("%" in text or "percent" in text.lower() for text in texts)


def _of_blend(
    frame: Frame, line: Line, variables: list[str], least: Fraction | None, most: Fraction | None
) -> list[Line]:
    row, name, terms, sides = line
    if least == most and least is not None:
        if least <= 0:
            raise InputError(f"{frame.sheet.place(row)} is a share of a blend whose size is {brief(least)}")
        return [(row, name, terms, Sides(*(None if side is None else side * least for side in sides)))]
    named = zip(("at least", "at most"), sides, (Sides(ZERO, None), Sides(None, ZERO)), strict=True)
    return [
        (row, f"{name} {word}" if None not in sides else name, {k: terms.get(k, ZERO) - share for k in variables}, zero)
        for word, share, zero in named
        if share is not None
    ]
