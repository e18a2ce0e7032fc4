"""Find the parts of a constraint table: its variables, its objective, and the columns of signs and limits."""

from dataclasses import dataclass, field

from kantoexact.formats.tables import words
from kantoexact.formats.tables.detached import Detached, detach_limits
from kantoexact.formats.tables.sheet import Misfit, Sheet
from kantoexact.formats.tables.words import mentions, says_only
from kantoexact.model.numbers import ZERO

# The header that we write. Between these, every column is a variable, whatever it is called.
OWN_CORNER, OWN_MARGIN = "constraint", ("sign", "right side")
OWN_BOUNDS, OWN_CONSTANT = ("lower bound", "upper bound"), "objective constant"


@dataclass
class Frame:
    """Rows are constraints. `limits` gives the sign that each column's heading implies, or "" for none."""

    sheet: Sheet
    names_row: int | None = None
    variables: list[int] = field(default_factory=list)
    signs: list[int] = field(default_factory=list)
    limits: dict[int, str] = field(default_factory=dict)
    totals: set[int] = field(default_factory=set)
    headings: dict[int, str] = field(default_factory=dict)
    detached: dict[int, Detached] = field(default_factory=dict)
    is_own: bool = False


def objective_rank(label: str) -> int:
    """How surely a row with this label, and with no limit, is the objective."""
    if mentions(label, words.MAXIMISE | words.MINIMISE):
        return 3
    if mentions(label, words.ANY_OBJECTIVE) and not mentions(label, words.REPORTED):
        return 2
    return int(words.words_in(label) in ({"max"}, {"min"}, {"maximum"}, {"minimum"}, {"max", "f"}, {"min", "f"}))


def own_frame(sheet: Sheet) -> Frame | None:
    for r in list(sheet.rows)[:2]:
        last = max(sheet.rows[r])
        if sheet.text_at(r, 0) == OWN_CORNER and (sheet.text_at(r, last - 1), sheet.text_at(r, last)) == OWN_MARGIN:
            return Frame(sheet, r, list(range(1, last - 1)), [last - 1], {last: ""}, is_own=True)
    return None


def find_frame(sheet: Sheet) -> tuple[Frame, int]:
    """The frame, and the rank of the objective on which it rests."""
    frame = Frame(sheet, detached=detach_limits(sheet))
    frame.signs = _sign_columns(sheet)
    anchor = _anchor(sheet, bool(frame.signs))
    cells = sheet.rows[anchor]
    first_number = next(c for c, cell in cells.items() if cell.is_numeric)
    # Only the first words are surely a label. Later ones may be a slip in a variable's column.
    label_column = min((c for c in cells if c < first_number and cells[c].kind == "text"), default=-1)
    priced = [c for c, cell in cells.items() if cell.is_numeric]
    frame.names_row = _names_row(sheet, priced)
    numeric = {c for row in sheet.rows.values() for c, cell in row.items() if cell.is_numeric and c > label_column}
    for column in sorted(numeric):
        frame.headings[column] = _heading(frame, column, column in priced)
        _give_role(frame, column, anchor)
    _separate_totals(frame, anchor)
    if not (frame.signs or frame.limits or frame.detached):
        _take_last_for_limits(frame, anchor)
    if not frame.variables:
        raise Misfit("no column is left for a variable")
    if frame.names_row is None:
        frame.names_row = _numbered_names_row(frame, anchor)
    return frame, objective_rank(sheet.label(anchor))


def _sign_columns(sheet: Sheet) -> list[int]:
    """A row of signs with no numbers belongs to the variables' bounds."""
    rows = (cells for cells in sheet.rows.values() if any(cell.is_numeric for cell in cells.values()))
    return sorted({c for cells in rows for c, cell in cells.items() if cell.kind == "sign"})


def _anchor(sheet: Sheet, has_signs: bool) -> int:
    """The row that is most like an objective. Beside rows with signs, it need not be called one."""
    scores = {}
    for r, cells in sheet.rows.items():
        numbers = [cell for cell in cells.values() if cell.kind == "number"]
        is_limited = any(cell.sign in ("<", ">") for cell in cells.values())
        rank, label = objective_rank(sheet.label(r)), sheet.label(r)
        is_unnamed = has_signs and not any(cell.sign for cell in cells.values()) and len(numbers) > 1
        if numbers and not is_limited and (rank or (is_unnamed and not mentions(label, words.ANY_LIMIT))):
            scores[r] = (len(numbers) > 1, rank, not mentions(label, words.TOTAL | words.QUANTITY), -len(numbers))
    if not scores:
        raise Misfit("it has no objective, called profit, cost, maximize or the like")
    return max(scores, key=scores.__getitem__)


def _names_row(sheet: Sheet, priced: list[int]) -> int | None:
    def merit(row: int) -> tuple[int, int]:
        names = list(filter(None, (sheet.text_at(row, c) for c in priced)))
        return len(set(names)), len(names)

    wordy = (r for r, cells in sheet.rows.items() if not any(cells[c].is_numeric for c in priced if c in cells))
    best = max(wordy, key=merit, default=None)
    return best if best is not None and merit(best)[1] > len(priced) // 2 else None


def _numbered_names_row(frame: Frame, anchor: int) -> int | None:
    """Variables may be called 1, 2, 3, in a row that heads the limits too."""
    for r, cells in frame.sheet.rows.items():
        if r != anchor and any(c in cells and cells[c].is_numeric for c in frame.variables):
            heads_margin = any(cell.kind == "text" for c, cell in cells.items() if c > frame.variables[-1])
            is_limited = any(cell.sign or (c in frame.limits and cell.is_numeric) for c, cell in cells.items())
            names = {cells[c].text for c in frame.variables if c in cells}
            return r if heads_margin and not is_limited and len(names) == len(frame.variables) else None
    return None


def _heading(frame: Frame, column: int, is_priced: bool) -> str:
    """A variable's name, or else all the words above the column's last number: "Hours", then "Available"."""
    rows = frame.sheet.rows
    if is_priced and (name := frame.sheet.text_at(frame.names_row, column)):
        return name
    runs: list[tuple[list[str], list[int]]] = [([], [])]
    for r, cells in rows.items():
        if column in cells and cells[column].kind == "text":
            runs += [([], [])] * bool(runs[-1][1])
            runs[-1][0].append(cells[column].text)
        elif column in cells and cells[column].is_numeric:
            runs[-1][1].append(r)
    return " ".join(max(reversed(runs), key=lambda run: sum(len(rows[r]) for r in run[1]))[0])


def implied_sign(heading: str) -> str:
    for known, sign in ((words.MOST, "<"), (words.LEAST, ">"), (words.SUPPLY, "<"), (words.NEED, ">")):
        if mentions(heading, known):
            return sign
    return ""


def _give_role(frame: Frame, column: int, anchor: int) -> None:
    sheet, heading = frame.sheet, frame.headings[column]
    in_anchor = sheet.rows[anchor].get(column)
    # What has a price is a variable, even if it is called "Stock A" or "Used cars".
    has_price = in_anchor is not None and in_anchor.kind == "number" and bool(sheet.number(anchor, column))
    is_named = bool(sheet.text_at(frame.names_row, column))
    has_own_signs = any(
        cells[column].sign for cells in sheet.rows.values() if column in cells and cells[column].is_numeric
    )
    is_beyond_sign = bool(frame.signs) and column > frame.signs[0]
    if has_price and not is_beyond_sign:
        is_sum = says_only(heading, words.USED | words.ANY_OBJECTIVE) and mentions(heading, words.USED)
        if is_sum or (not is_named and mentions(heading, words.TOTAL)):
            frame.totals.add(column)
        elif says_only(heading, words.SIDE | words.SUPPLY - {"stock"} | words.NEED):
            frame.limits[column] = implied_sign(heading)
        else:
            frame.variables.append(column)
    elif mentions(heading, words.REPORTED) and (is_beyond_sign or in_anchor is None):
        frame.totals.add(column)
    elif (
        (is_beyond_sign and _follows_sign(frame, column))
        or (has_own_signs and in_anchor is None)
        or (mentions(heading, words.ANY_LIMIT) and _holds_limits(frame, column))
    ):
        frame.limits[column] = implied_sign(heading)
    elif is_beyond_sign or mentions(heading, words.USED) or _is_note(heading):
        frame.totals.add(column)
    else:
        frame.variables.append(column)


def _is_note(heading: str) -> bool:
    return words.keyword(heading) in words.NOTE_WORDS + words.NUMBERING_WORDS


def _follows_sign(frame: Frame, column: int) -> bool:
    """Whether the column holds, in some row, the first number after the last sign."""
    for cells in frame.sheet.rows.values():
        last = max((c for c in frame.signs if c in cells and cells[c].kind == "sign"), default=None)
        if last is not None and column == next((c for c, cell in cells.items() if c > last and cell.is_numeric), None):
            return True
    return False


def _holds_limits(frame: Frame, column: int) -> bool:
    """Before a sign stands what is used, though it be headed "Required", unless the limits are all there."""
    if not frame.signs or column > frame.signs[-1]:
        return True
    rows = frame.sheet.rows.values()
    has_limits_beyond = any(cell.is_numeric for cells in rows for c, cell in cells.items() if c > frame.signs[-1])
    if len(frame.signs) == 1 and has_limits_beyond:
        frame.headings[column] += " used" * says_only(frame.headings[column], words.ANY_LIMIT | words.USED)
        return False
    return True


def _separate_totals(frame: Frame, anchor: int) -> None:
    """A column of SUMPRODUCTs is known by its numbers too, whatever its heading."""
    sheet = frame.sheet
    for column in [*frame.variables[-1:], *(c for c in frame.limits if len(frame.limits) > 1 and not frame.signs)]:
        others = [c for c in frame.variables if c != column]
        if (
            others
            and _holds_totals(sheet, column, others)
            and (column in frame.variables or frame.limits[column] == ">")
        ):
            is_limit = column in frame.limits
            if not (is_limit and mentions(frame.headings[column], words.LEAST)):
                frame.variables = others
                frame.limits.pop(column, None)
                frame.totals.add(column)
    last = frame.variables[-1] if frame.variables else None
    is_unnamed = frame.names_row is not None and last is not None and not frame.headings[last]
    if is_unnamed and last is not None and last not in sheet.rows[anchor] and frame.signs:
        frame.totals.add(frame.variables.pop())


def _holds_totals(sheet: Sheet, column: int, variables: list[int]) -> bool:
    def is_numeric(r: int, c: int) -> bool:
        return c in sheet.rows[r] and sheet.rows[r][c].kind == "number"

    rows = [r for r in sheet.rows if any(is_numeric(r, c) for c in variables)]
    if any(sheet.rows[r][column].kind == "formula" for r in rows if column in sheet.rows[r]):
        return not any(is_numeric(r, column) for r in rows)
    summed = [r for r in rows if is_numeric(r, column)]
    if not any(sheet.number(r, column) for r in summed):
        return True

    def agrees(r: int, amounts: int) -> bool:
        pairs = (c for c in variables if is_numeric(r, c) and is_numeric(amounts, c))
        total = sum((sheet.number(r, c) * sheet.number(amounts, c) for c in pairs), ZERO)
        # A saved sheet shows its totals rounded. This only tells which column they are, and is then left out.
        return abs(total - sheet.number(r, column)) * 100 <= abs(total)

    amounts = (r for r in rows if r not in summed and not objective_rank(sheet.label(r)))
    return any(all(agrees(r, candidate) for r in summed) for candidate in amounts)


def _take_last_for_limits(frame: Frame, anchor: int) -> None:
    """With no word for them, the limits are a last column that the objective leaves empty."""
    if margin := [c for c in frame.totals if c not in frame.sheet.rows[anchor] and c > max(frame.variables, default=c)]:
        frame.variables.append(margin[-1])
        frame.totals.remove(margin[-1])
    if len(frame.variables) < 2 or frame.variables[-1] in frame.sheet.rows[anchor]:
        raise Misfit("it has no signs, and no limits called available, required, RHS or the like")
    frame.limits[frame.variables.pop()] = ""
