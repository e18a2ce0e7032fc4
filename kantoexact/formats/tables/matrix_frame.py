"""Find the parts of a transportation or assignment matrix: its block of costs, and its supplies and demands."""

from dataclasses import dataclass, field

from kantoexact.formats.options import Options
from kantoexact.formats.tables import words
from kantoexact.formats.tables.grid import Grid
from kantoexact.formats.tables.sheet import Misfit, Sheet
from kantoexact.formats.tables.words import mentions, says_only
from kantoexact.model.errors import quoted

_MARGIN = words.SUPPLY | words.NEED | words.USED | words.vocabulary("out output order maximum minimum")
NO_ROUTE = ("m", "x", "big m", "×", "n.a.", "not possible", "blocked", "forbidden")
FLOWS = words.QUANTITY | words.vocabulary("shipment shipped flow allocation plan assignment assigned")
WORTH = (
    words.COST | words.PROFIT | words.REVENUE | words.MERIT | words.TIME | words.vocabulary("distance price mile km")
)
Place = tuple[int, int]


@dataclass
class Block:
    """A row of headings and the labelled rows of numbers under it. `caption` is the words above and beside it."""

    caption: str
    columns: dict[str, int]
    rows: dict[str, int] = field(default_factory=dict)


@dataclass
class Recognised:
    """`margins` gives, for supplies and then demands, the place of the number that goes with each name."""

    sheet: Sheet
    costs: Block
    copies: list[Block]
    margins: tuple[dict[str, Place], dict[str, Place]]
    is_assignment: bool


def recognise_matrix(grid: Grid, options: Options, is_assignment: bool) -> Recognised:
    sheet = Sheet(grid, options)
    blocks = _blocks(sheet) or ([] if not is_assignment else [_bare_block(sheet)])
    if not blocks:
        raise Misfit("it has no matrix with a name for each row and column")
    largest = max(blocks, key=lambda block: len(block.rows) * len(block.columns))
    twins = [b for b in blocks if b.columns.keys() == largest.columns.keys() and b.rows.keys() == largest.rows.keys()]
    costs = max(twins, key=lambda block: likeness_to_costs(sheet, block))
    if not options.layout:
        for name in (*costs.rows, *costs.columns):
            is_objective = says_only(name, words.ANY_OBJECTIVE | words.MOST | words.LEAST) and name.lower() not in (
                "z",
                "max",
                "min",
            )
            if is_objective or mentions(name, words.PROFIT | words.COST | words.REVENUE):
                raise Misfit(f"{quoted(name)} is no place to ship from or to")
    supplies, demands = (_margin(sheet, costs, known) for known in (words.SUPPLY | {"output"}, words.NEED | {"order"}))
    if not is_assignment and not (supplies and demands):
        raise Misfit(f"it has no {'demand' if supplies else 'supply'} for its rows or columns")
    is_one_side = (supplies.keys() <= costs.rows.keys()) == (demands.keys() <= costs.rows.keys())
    if supplies and demands and is_one_side and costs.rows.keys() != costs.columns.keys():
        raise Misfit("its supplies and demands go with the same names")
    return Recognised(sheet, costs, [b for b in twins if b is not costs], (supplies, demands), is_assignment)


def _is_margin(text: str) -> bool:
    is_sum = mentions(text, words.USED - {"left"})
    return is_sum or says_only(text, _MARGIN) or mentions(text, words.SUPPLY - {"stock"} | words.NEED)


def _is_entry(sheet: Sheet, row: int, column: int) -> bool:
    cell = sheet.rows[row].get(column)
    return cell is not None and (cell.is_numeric or cell.kind == "none" or cell.text.lower() in NO_ROUTE)


def _blocks(sheet: Sheet) -> list[Block]:
    blocks: list[Block] = []
    above: list[int] = []
    block, label_column = None, 0
    for r, cells in sheet.rows.items():
        numbers = [c for c, cell in cells.items() if cell.is_numeric]
        if not numbers or (block is None and not above and _heads_numbered_columns(sheet, r)):
            above, block = ([*above, r], None) if all(c.kind != "sign" for c in cells.values()) else (above, block)
            continue
        if block is None and above and _heads_numbered_columns(sheet, r):
            above.append(r)
            continue
        if block is None and above:
            block, label_column = _headed_block(sheet, above, r)
            blocks.append(block)
        above = []
        name = sheet.name_at(r, label_column)
        is_row = block and name and not _is_margin(name) and any(c in cells for c in block.columns.values())
        if block and is_row and block.rows.setdefault(name, r) != r:
            raise Misfit(f"{sheet.place(r)}: there are two rows named {quoted(name)}")
    return [block for block in blocks if block.rows and block.columns]


def _heads_numbered_columns(sheet: Sheet, row: int) -> bool:
    """As in ",1,2,3,Supply"."""
    cells = list(sheet.rows[row].values())
    numbers = [cell.text.lstrip("\0").strip() for cell in cells if cell.is_numeric]
    is_count = len(numbers) > 1 and numbers == [str(k + 1) for k in range(len(numbers))]
    is_first = not any(cell.is_numeric for r in sheet.rows if r < row for cell in sheet.rows[r].values())
    ends_in_margin = cells[-1].kind == "text" and _is_margin(cells[-1].text)
    starts_bare = cells[0].kind != "text" or mentions(cells[0].text, words.ROUTE | words.MACHINE | WORTH)
    return is_first and (
        (is_count and starts_bare and not _is_numbered_name(cells[0].text)) or (ends_in_margin and len(numbers) > 1)
    )


def _is_numbered_name(text: str) -> bool:
    return text[-1:].isdigit() and not text.lstrip("\0").isdigit()


def _headed_block(sheet: Sheet, above: list[int], first: int) -> tuple[Block, int]:
    """The block whose first row of numbers this is, and the column of its labels."""
    cells = sheet.rows[first]
    entries = [c for c in cells if _is_entry(sheet, first, c)]
    header = max(reversed(above), key=lambda r: sum(c in sheet.rows[r] for c in entries))
    texts = [c for c in cells if c < entries[0] and cells[c].kind == "text"]
    following = next((sheet.rows[r] for r in sheet.rows if r > first), {})
    while len(texts) > 1 and texts[-1] in following and following[texts[-1]].is_numeric:
        texts.pop()  # A slip among the costs, which is reported when they are read.
    label_column = texts[-1] if texts else entries[0]
    # A label such as "From" may stand before a row's number.
    if texts and says_only(cells[label_column].text, words.ROUTE) and entries[0] not in sheet.rows[header]:
        label_column = entries[0]
    columns: dict[str, int] = {}
    for c in (c for c in sheet.rows[header] if c > label_column):
        name = sheet.name_at(header, c)
        if _is_margin(name) and (columns or c > label_column + 1):
            break
        if not _is_margin(name) and columns.setdefault(name, c) != c:
            raise Misfit(f"{sheet.place(header)}: there are two columns named {quoted(name)}")
    beside = (cell.text for r in above for c, cell in sheet.rows[r].items() if r != header or c <= label_column)
    return Block(" ".join(beside), columns), label_column


def _bare_block(sheet: Sheet) -> Block:
    rows = [r for r, cells in sheet.rows.items() if any(cell.is_numeric for cell in cells.values())]
    columns = sorted({c for r in rows for c, cell in sheet.rows[r].items() if cell.is_numeric})
    if not rows:
        raise Misfit("it has no numbers")
    named = {sheet.label(r) or f"row {i}": r for i, r in enumerate(rows, 1)}
    return Block("", {f"column {j}": c for j, c in enumerate(columns, 1)}, named)


def likeness_to_costs(sheet: Sheet, block: Block) -> tuple[bool, bool, int]:
    cells = [sheet.rows[r].get(c) for r in block.rows.values() for c in block.columns.values()]
    nonzero = sum(cell is not None and cell.kind == "number" and bool(cell.text.strip("\0 $0.,")) for cell in cells)
    return nonzero > 0, mentions(block.caption, WORTH) and not says_only(block.caption, FLOWS), nonzero


def _margin(sheet: Sheet, costs: Block, known: words.Words) -> dict[str, Place]:
    """The numbers under or beside a heading such as "Supply", by the names in their own rows or columns."""
    found: list[dict[str, Place]] = []
    for row, column, text in sheet.texts():
        if mentions(text, known) and _is_margin(text) and not mentions(text, words.USED - words.TOTAL):
            below = [(r, column) for r in sheet.rows if r > row]
            beside = [(row, c) for c in sheet.rows[row] if c > column]
            for places, is_down in ((below, True), (beside, False)):
                for names in (costs.rows, costs.columns):
                    found.append(_named_numbers(sheet, places, is_down, set(names)))
    whole = [places for places in found if places and places.keys() in (costs.rows.keys(), costs.columns.keys())]
    partial = max(found, key=len, default={})
    if not whole and partial:
        names = costs.rows if partial.keys() <= costs.rows.keys() else costs.columns
        missing = next(name for name in names if name not in partial)
        raise Misfit(f"{quoted(missing)} has no {'supply' if 'supply' in known else 'demand'}, as the others have")
    # Of "Total supplied" and "Supply", the limit is the later.
    return whole[-1] if whole else {}


def _named_numbers(sheet: Sheet, places: list[Place], is_down: bool, names: set[str]) -> dict[str, Place]:
    found: dict[str, Place] = {}
    for r, c in places:
        cell = sheet.rows[r].get(c)
        if cell is None:
            continue
        before = [(r, k) for k in sheet.rows[r] if k < c] if is_down else [(k, c) for k in sheet.rows if k < r]
        labels = [place for place in before if sheet.text_at(*place) in names][-1:]
        labels = labels or [place for place in before if place[1] in sheet.rows[place[0]]][:1]
        name = sheet.name_at(*labels[0]) if labels else ""
        if cell.kind == "text" and (found or name not in names):
            if found and name in names and name not in found:
                sheet.number(r, c)
            if found:
                break
        elif name in names and cell.kind != "sign":
            found.setdefault(name, (r, c))
    return found
