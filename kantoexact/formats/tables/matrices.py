"""A linear program from a transportation or assignment matrix: a cost for each pair of a row and a column."""

from collections import Counter
from fractions import Fraction

from kantoexact.formats.tables import words
from kantoexact.formats.tables.matrix_frame import FLOWS, NO_ROUTE, WORTH, Place, Recognised, likeness_to_costs
from kantoexact.formats.tables.sheet import Sheet
from kantoexact.formats.tables.words import mentions
from kantoexact.model.errors import InputError, assume, quoted, warn
from kantoexact.model.frozen import FrozenDict, unused_name
from kantoexact.model.numbers import ONE, ZERO, brief
from kantoexact.model.origin import Matrix, with_origin
from kantoexact.model.program import LinearProgram, Row, parsed_column


def _sign_beside(sheet: Sheet, place: Place) -> str:
    row, column = place
    above = max((r for r in sheet.rows if r < row), default=row)
    cells = (sheet.rows[row][column], sheet.rows[row].get(column - 1), sheet.rows[above].get(column))
    return next((cell.sign for cell in cells if cell and cell.sign and (cell is cells[0] or cell.kind == "sign")), "")


def _require_all_numbers_placed(found: Recognised) -> None:
    sheet, placed = found.sheet, {place for margin in found.margins for place in margin.values()}
    for block in (found.costs, *found.copies):
        placed |= {(r, c) for r in block.rows.values() for c in sheet.rows[r] if c <= max(block.columns.values())}
    sums = [(r, c) for r, c, text in sheet.texts() if mentions(text, words.USED | words.vocabulary("out objective"))]
    margin_rows, margin_columns = (
        Counter(place[k] for margin in found.margins for place in margin.values()) for k in (0, 1)
    )
    first = min(found.costs.rows.values())
    for r, cells in sheet.rows.items():
        for c, cell in cells.items():
            is_sum = any(r == row or (c == column and r > row) for row, column in sums)
            is_sum |= margin_rows[r] > 1 and margin_columns[c] > 1
            if cell.kind == "number" and (r, c) not in placed and not is_sum and r >= first and sheet.number(r, c):
                raise InputError(f"{sheet.place(r, c)}: this number is no cost, supply, demand or total")
    for block in found.copies:
        has_numbers = likeness_to_costs(sheet, block)[0]
        if has_numbers and (not mentions(block.caption, FLOWS) or likeness_to_costs(sheet, block)[1]):
            raise InputError(
                f"{sheet.place(min(block.rows.values()))} starts a second matrix of data, and this layout has one. "
                "A table of rates with a method column can give both a duration and a cost"
            )
        assume("A second matrix with the same names holds trial amounts, and is left out.")


def _sides(found: Recognised, sources: list[str], targets: list[str]) -> dict[tuple[int, str], Row]:
    sheet, rows = found.sheet, dict[tuple[int, str], Row]()
    amounts: list[list[Fraction | None]] = [[], []]
    kinds = ("", "") if found.is_assignment else ("from ", "to ")
    for side, (names, margin) in enumerate(zip((sources, targets), found.margins, strict=True)):
        for name in names:
            amount = sheet.limit(*margin[name]) if margin else ONE
            if amount is not None and amount < 0:
                raise InputError(f"{sheet.place(*margin[name])}: the {('supply', 'demand')[side]} is negative")
            amounts[side].append(amount)
    supply, demand = (sum(filter(None, side), ZERO) for side in amounts)
    is_short = supply < demand and None not in amounts[0]
    defaults = "=<" if is_short and found.is_assignment else "==" if supply == demand and found.is_assignment else "<="
    signs = set()
    for side, (names, margin) in enumerate(zip((sources, targets), found.margins, strict=True)):
        for name, amount in zip(names, amounts[side], strict=True):
            sign = (margin and _sign_beside(sheet, margin[name])) or defaults[side]
            label = unused_name(kinds[side] + name, {row.name for row in rows.values()} if found.is_assignment else ())
            rows[side, name] = Row(label, amount if sign != "<" else None, amount if sign != ">" else None)
            signs.add((side, sign))
    if found.is_assignment:
        fewer = "row and each column" if supply == demand else "of the fewer rows or columns"
        assume(f"Each {fewer} is assigned once{'' if supply == demand else ', and each of the others at most once'}.")
    elif signs == {(0, "<"), (1, "=")}:
        assume("Each demand is met exactly, and no supply is exceeded.")
    if is_short and (1, "<") not in signs:
        warn(f"the demands exceed the supplies by {brief(demand - supply)}, so they cannot all be met")
    return rows


def read_matrix(found: Recognised) -> LinearProgram:
    sheet, block = found.sheet, found.costs
    _require_all_numbers_placed(found)
    supplies, demands = found.margins
    down = len({column for _, column in (supplies or demands).values()}) == 1
    is_turned = bool(supplies) and (
        supplies.keys() != block.rows.keys() or (block.rows.keys() == block.columns.keys() and not down)
    )
    is_turned |= not supplies and bool(demands) and demands.keys() != block.columns.keys()
    sources, targets = (block.columns, block.rows) if is_turned else (block.rows, block.columns)
    rows = _sides(found, list(sources), list(targets))
    variables: dict[tuple[str, str], str] = {}
    columns, taken = [], set[str]()
    for down_name, r in block.rows.items():
        for across_name, c in block.columns.items():
            source, target = (across_name, down_name) if is_turned else (down_name, across_name)
            cell = sheet.rows[r].get(c)
            if cell is None:
                warn(f"{sheet.place(r, c)} is empty, and is read as a pair that is not allowed; write 0 if it is free")
            elif cell.kind in ("none", "infinite") or cell.text.lower() in NO_ROUTE:
                assume(f"A cell with {quoted(cell.text)} marks a pair that is not allowed.")
            else:
                name = variables[down_name, across_name] = unused_name(f"{source} → {target}", taken)
                taken.add(name)
                entries = {rows[0, source].name: ONE, rows[1, target].name: ONE}
                columns.append(parsed_column(name, sheet.number(r, c), entries, ZERO, None))
    word, maximize = _goal(found)
    matrix = Matrix(
        "assignments" if found.is_assignment else "shipments",
        tuple(block.rows),
        tuple(block.columns),
        FrozenDict(variables),
    )
    program = LinearProgram(columns, rows.values(), maximize=maximize, name=sheet.title)
    return with_origin(
        program, layout="assignment" if found.is_assignment else "transport", objective=word, matrix=matrix
    )


def _goal(found: Recognised) -> tuple[str, bool]:
    sheet = found.sheet
    everything = " ".join(text for _, _, text in sheet.texts() if text not in found.costs.rows | found.costs.columns)
    for text in (found.costs.caption, *filter(None, [everything])):
        gains = sorted(words.words_in(text) & (words.PROFIT | words.REVENUE | words.MERIT | {"sale"}))
        if mentions(text, words.vocabulary("rank ranking")) and not sheet.options.maximize:
            assume("A low rank is best.")
            return "rank", False
        if (gains or mentions(text, words.MAXIMISE)) and not mentions(text, words.MINIMISE):
            if mentions(text, words.COST) and not mentions(text, words.MAXIMISE):
                raise InputError('the table speaks of both gains and costs; put "maximize" or "minimize" in its title')
            return (gains or ["value"])[0], True
        if mentions(text, WORTH | words.MINIMISE) and not sheet.options.maximize:
            return "time" if mentions(text, words.TIME) and not mentions(text, words.COST) else "cost", False
    if not sheet.options.maximize:
        assume("The cells are costs, to be minimised; --maximize reads them as gains.")
    return ("value", True) if sheet.options.maximize else ("cost", False)
