"""The limits of a constraint table's rows: their values, their signs and their units."""

from fractions import Fraction

from kantoexact.formats.draft import Sides
from kantoexact.formats.tables import units, words
from kantoexact.formats.tables.constraint_frame import (
    Frame,
    implied_sign,
    objective_rank,
)
from kantoexact.formats.tables.words import mentions
from kantoexact.model.errors import InputError, assume, quoted, warn
from kantoexact.model.numbers import ONE

WORDING = {"<": "at most", ">": "at least", "=": "exactly"}
Given = list[tuple[str, Fraction | None]]


class RowLimits:
    def __init__(self, frame: Frame) -> None:
        self.frame, self.sheet, self.variables = frame, frame.sheet, dict.fromkeys(frame.variables)

    def given(self, row: int) -> Given:
        """Each limit with its sign, or with "" where the table gives none."""
        sheet, frame, cells = self.sheet, self.frame, self.sheet.rows[row]
        signs = [(c, cells[c].sign) for c in frame.signs if c in cells and cells[c].kind == "sign"]
        is_constraint = self._has_data(row) and not self._may_lack_limit(row)
        columns = [c for c in frame.limits if c in cells and (cells[c].kind != "text" or signs or is_constraint)]
        if not columns and signs and self._has_data(row) and not objective_rank(sheet.label(row)):
            raise InputError(f"{sheet.place(row)} has a sign and no limit")
        if detached := frame.detached.get(row):
            if any(sheet.limit(row, c) not in (None, detached.limit) for c in columns):
                raise InputError(f"{sheet.place(row)} has one limit here, and another beside its sign further on")
            return [(detached.sign, detached.limit)]
        limits = []
        for c in columns:
            sign = cells[c].sign or frame.limits[c]
            if len(signs) == 2 and c < signs[0][0]:
                sign = {"<": ">", ">": "<"}.get(signs[0][1], "=")
            elif signs and (len(columns) == 1 or c > signs[-1][0]):
                sign = signs[-1][1]
            elif not signs and frame.signs and not cells[c].sign and not self._is_total_beside(row, c):
                sign = self._worded_sign(row)
            if not self._is_total_beside(row, c) and (
                cells[c].kind != "formula" or not objective_rank(sheet.label(row))
            ):
                limits.append((sign, sheet.limit(row, c)))
        is_blank = all(cells[c].kind == "none" for c in columns)
        return [] if is_blank and not signs and self._may_lack_limit(row) else limits

    def _is_total_beside(self, row: int, column: int) -> bool:
        """A cell under its own heading "Total profit" may stand in the column of the limits."""
        above = max((r for r in self.sheet.rows if r < row), default=None)
        heading = self.sheet.text_at(above, column)
        is_signed = any(cell.sign for cell in self.sheet.rows[row].values())
        is_total = mentions(heading, words.TOTAL | words.ANY_OBJECTIVE) and not mentions(heading, words.ANY_LIMIT)
        return is_total and not is_signed and heading not in self.frame.headings.get(column, heading)

    def _may_lack_limit(self, row: int) -> bool:
        label = self.sheet.label(row)
        return bool(objective_rank(label)) or mentions(label, words.ANY_LIMIT | words.QUANTITY)

    def _has_data(self, row: int) -> bool:
        return any(cell.is_numeric for c, cell in self.sheet.rows[row].items() if c in self.variables)

    def _worded_sign(self, row: int) -> str:
        """Where other rows have signs, this one's must not be guessed."""
        text = self.sheet.text_at(row, self.frame.signs[-1])
        if not implied_sign(text) and self._has_data(row) and not objective_rank(self.sheet.label(row)):
            raise InputError(f"{self.sheet.place(row, self.frame.signs[-1])}: expected <=, >= or =, not {quoted(text)}")
        return implied_sign(text)

    def sides(self, row: int, given: Given, first_row: int, maximize: bool) -> Sides:
        """`first_row` is that of the first constraint, above which the captions stand."""
        sheet, sides = self.sheet, Sides(None, None)
        if len({cell.unit for c, cell in sheet.rows[row].items() if c in self.variables and cell.unit.isalpha()}) > 1:
            raise InputError(f"{sheet.place(row)} mixes units among its coefficients")
        scale = ONE if self.frame.is_own else self._conversion(row, first_row)
        has_sign = row in self.frame.detached or any(cell.sign for cell in sheet.rows[row].values())
        for sign, value in given:
            sides = sides.narrowed(
                sign if has_sign and sign else self._sign_in_words(row, sign, maximize), value and value * scale
            )
        return sides

    def _conversion(self, row: int, first_row: int) -> Fraction:
        """The factor that brings a row's limits to the unit of its coefficients."""
        sheet, frame, cells = self.sheet, self.frame, self.sheet.rows[row]
        limits = [c for c in frame.limits if c in cells]
        captions = (text for r, c, text in sheet.texts() if r < first_row and c <= frame.variables[0])
        own = [*(cells[c].unit for c in self.variables if c in cells), sheet.label(row)]
        theirs = next(
            filter(None, (units.unit_in(t) for c in limits for t in (cells[c].unit, frame.headings[c]))), None
        )
        ours = next(
            filter(None, map(units.unit_in, [*own, *(t for t in captions if "per" in t.lower().split())])), None
        )
        if (scale := units.ratio(theirs, ours)) != 1:
            warn(f"the limit of {quoted(sheet.label(row))} is in another unit, and is multiplied by {scale}")
        return scale

    def _sign_in_words(self, row: int, by_heading: str, maximize: bool) -> str:
        """With no sign given, the row's words tell, or the heading of the limits, or else the goal."""
        sheet, frame = self.sheet, self.frame
        text = " ".join(cell.text for cell in sheet.rows[row].values() if cell.kind == "text")
        by_label = implied_sign(text) if not by_heading or mentions(text, words.MOST | words.LEAST) else ""
        by_label = "=" if mentions(text, words.vocabulary("exactly equal")) else by_label
        heading = quoted(frame.headings[next(c for c in frame.limits if c in sheet.rows[row])])
        if len(frame.limits) > 1 and by_heading:
            return by_heading
        if by_label and by_label != by_heading:
            warn(f"{sheet.place(row)} has no sign, and from its words is read as {WORDING[by_label]} its limit")
            return by_label
        if by_heading == "<" and mentions(text, words.vocabulary("contract order committed")):
            warn(f"{sheet.place(row)} has no sign, and is read as at most its limit, like the rest under {heading}")
        if by_heading == ">" and mentions(text, words.vocabulary("limit cap allowance")):
            warn(f"{sheet.place(row)} has no sign, and is read as at least its limit, like the rest under {heading}")
        if by_heading:
            assume(f"The limits under {heading} are read as {WORDING[by_heading]}.")
            return by_heading
        sign = "<" if maximize else ">"
        warn(
            f"the limits under {heading} have no signs, and are read as {WORDING[sign]}, as is usual for a "
            f"{'maximum' if maximize else 'minimum'}; a column of <=, >= or = before them settles it"
        )
        return sign
