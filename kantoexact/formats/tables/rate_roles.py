"""What each column and each line of a table is for."""

import re
from dataclasses import dataclass, field

from kantoexact.formats.tables.cells import clean, is_none, name_in, remembered
from kantoexact.formats.tables.frame import filled, find_frame
from kantoexact.formats.tables.grid import Grid, Line, looks_numeric
from kantoexact.formats.tables.words import (
    COLUMN_WORDS,
    LINE_WORDS,
    MACHINE,
    NAME_WORDS,
    NEED,
    NOTE_WORDS,
    NUMBERING_WORDS,
    PROFIT,
    TIME,
    is_capacity,
    is_count,
    is_total,
    keyword,
    mentions,
    resembled,
    says_only,
    vocabulary,
)
from kantoexact.model.errors import InputError, assume, quoted, warn

_PER_SET = vocabulary("per in ratio")


@dataclass
class Layout:
    """`roles` gives the column of the machines' names and of each of COLUMN_WORDS that is there."""

    grid: Grid
    title: str
    headings: dict[int, str] = field(default_factory=dict)
    roles: dict[str, int] = field(default_factory=dict)
    products: list[int] = field(default_factory=list)
    resources: list[int] = field(default_factory=list)
    body: list[Line] = field(default_factory=list)
    special: dict[str, Line] = field(default_factory=dict)

    def place(self, line: Line, column: int) -> str:
        heading = quoted(self.headings[column]) if self.headings.get(column) else column + 1
        return f"{self.grid.place(line)}, column {heading}"

    def cell(self, line: Line, role: str) -> str:
        return line.cells[self.roles[role]] if role in self.roles else ""

    def cells(self, lines: list[Line], role: str) -> list[str]:
        if (column := self.roles.get(role)) is None:
            return [""] * len(lines)
        return [cells[column] for _, cells in lines]


def find_layout(grid: Grid, header: bool | None, names: bool | None) -> Layout:
    title, heading, lines = find_frame(grid, header)
    layout = Layout(grid, title)
    first = filled(heading or lines[0])[0] and min(filled(line)[0] for line in [heading or lines[0], *lines])
    if heading:
        _read_header(layout, heading, lines, first, names)
    else:
        _invent_header(layout, lines, first, names, is_declared=header is False)
    if not layout.products:
        raise InputError("the table has no column for a product")
    _find_cost(layout)
    short = _sort_lines(layout, lines)
    _separate_resources(layout)
    if heading and "capacity" not in layout.roles:
        _find_capacity(layout, heading)
    # A cell that is missing from a line could be any of them, and shifts the rest.
    for line, length, word in short:
        needed = (
            max(layout.products + layout.resources * (word == "limit")) + 1 if word in LINE_WORDS else len(line.cells)
        )
        if length < needed and grid.delimiter:
            raise InputError(
                f"{grid.place(line)} has {length} cells where {len(line.cells)} are expected; the table is ragged"
            )
    if heading:
        _question_names(layout, heading)
        _question_corner(layout)
    return layout


def _has_names(lines: list[Line], first: int, names: bool | None, corner: str | None) -> bool:
    """Whether the first column names the machines, or holds rates."""
    if names is not None:
        return names
    if corner is not None and (not corner or keyword(corner) in NUMBERING_WORDS):
        return True
    labels = [clean(line.cells[first]) if first < len(line.cells) else "" for line in lines]
    numbers = [label for label in labels if looks_numeric(label)]
    words = [label for label in labels if label and not looks_numeric(label) and not is_none(label)]
    if words and (len(words) >= len(numbers) or any(keyword(word) in LINE_WORDS for word in words)):
        return True
    is_numbering = len(numbers) > 1 and numbers in ([str(k + start) for k in range(len(numbers))] for start in (0, 1))
    if corner is not None and is_numbering:
        warn(f"column {quoted(corner)} is read as the machines' names; --no-names reads it as rates")
        return True
    if corner is not None or is_numbering:
        warn("the first column is read as rates; --names reads it as the machines' names")
    return False


def _invent_header(layout: Layout, lines: list[Line], first: int, names: bool | None, is_declared: bool) -> None:
    if _has_names(lines, first, names, None):
        layout.roles["machine"] = first
        first += 1
        if not is_declared:
            warn(f"{layout.grid.place(lines[0])} is read as a machine; --header reads it as the header")
    used = {k for line in lines for k in filled(line)}
    layout.products = [k for k in range(first, len(lines[0].cells)) if k in used]
    layout.headings = {k: f"product {j}" for j, k in enumerate(layout.products, 1)}
    _require_empty(layout, lines, {*layout.products, *layout.roles.values()}, len(lines[0].cells))


def _read_header(layout: Layout, header: Line, lines: list[Line], first: int, names: bool | None) -> None:
    place = layout.grid.place(header)
    layout.headings = {k: name_in(header.cells[k]) for k in filled(header)}
    words = {k: keyword(heading) for k, heading in layout.headings.items()}
    named = [k for name in NAME_WORDS for k, word in words.items() if word == name]
    if named or (
        words.get(first) not in COLUMN_WORDS and _has_names(lines, first, names, layout.headings.get(first, ""))
    ):
        layout.roles["machine"] = named[0] if named else first
    ignored = {first} if named and first not in words else set()  # A data frame's index has no heading.
    seen = set()
    for k, heading in layout.headings.items():
        if k == layout.roles.get("machine"):
            continue
        if (name := words[k] if words[k] in COLUMN_WORDS else heading) in seen:
            raise InputError(f"{place}: there are two columns named {quoted(heading)}")
        seen.add(name)
        if words[k] in COLUMN_WORDS:
            layout.roles[words[k]] = k
        elif words[k] in LINE_WORDS and words[k] != "limit":
            raise InputError(f"{place}: {quoted(heading)} belongs in a row, since each product has a column")
        elif words[k] in NOTE_WORDS + NUMBERING_WORDS + NAME_WORDS or (is_total(heading) and not is_capacity(heading)):
            warn(f"{place}: column {quoted(heading)} is left out")
            ignored.add(k)
        else:
            layout.products.append(k)
    _require_empty(layout, lines, {*layout.products, *layout.roles.values(), *ignored}, len(header.cells))


def _require_empty(layout: Layout, lines: list[Line], known: set[int], width: int) -> None:
    """No value may stand in a column that has no heading."""
    unheaded = [k for k in range(width) if k not in known]
    for line in lines if unheaded else (line for line in lines if len(line.cells) > width):
        for k in (*unheaded, *range(width, len(line.cells))):
            if k < len(line.cells) and clean(line.cells[k]):
                raise InputError(
                    f"{layout.grid.place(line)}: {quoted(clean(line.cells[k]))} stands in column {k + 1}, "
                    "which has no heading; the table is ragged"
                )


@remembered
def _is_a_name(cell: str) -> bool:
    return bool(clean(cell)) and keyword(cell) not in (*LINE_WORDS, "capacity", "cost") and not is_total(clean(cell))


def _sort_lines(layout: Layout, lines: list[Line]) -> list[tuple[Line, int, str]]:
    """Pad each line and file it. Returns those that were short, with their lengths and labels."""
    width, short = max([*layout.products, *layout.roles.values()]) + 1, []
    names = [layout.roles[role] for role in ("machine", "method") if role in layout.roles]
    for line in lines:
        length = len(line.cells)
        if (
            length >= width
            and len(names) == 2
            and _is_a_name(line.cells[names[0]])
            and _is_a_name(line.cells[names[1]])
        ):
            layout.body.append(line)
            continue
        if length < width:
            line.cells.extend([""] * (width - length))
        machine, method = clean(layout.cell(line, "machine")), clean(layout.cell(line, "method"))
        word = keyword(machine or method)
        if word not in LINE_WORDS and not clean(layout.cell(line, "capacity")) and not method:
            word = _margin_word(layout, machine) or word
        if is_total(machine) or is_total(method):
            warn(f"{layout.grid.place(line)}: the {quoted(machine if is_total(machine) else method)} row is left out")
            continue
        if length < width:
            short.append((line, length, word))
        if word in LINE_WORDS:
            if layout.special.setdefault(word, line) is not line:
                raise InputError(f"{layout.grid.place(line)}: there are two {quoted(word)} rows")
            if machine and looks_numeric(method):
                raise InputError(
                    f"{layout.place(line, layout.roles['method'])}: a {word} has no meaning in this column"
                )
        elif word in ("capacity", "cost"):
            raise InputError(
                f"{layout.grid.place(line)}: {quoted(word)} belongs in a column, since each machine has a row"
            )
        else:
            layout.body.append(line)
    return short


def _find_cost(layout: Layout) -> None:
    for k in layout.products:
        if (
            "cost" not in layout.roles
            and len(layout.products) > 1
            and re.match(r"(?i)(?:\w+ )?cost ?(?:per |/ ?)h", layout.headings[k])
        ):
            layout.products.remove(k)
            layout.roles["cost"] = k
            assume(f"Column {quoted(layout.headings[k])} is the cost of an hour.")
            return


def _margin_word(layout: Layout, label: str) -> str | None:
    """The reserved word that a row's label plainly stands for. Without costs, a need may be a proportion."""
    if "method" in layout.roles:
        return None
    word = (
        "demand" if says_only(label, NEED) and "cost" in layout.roles else "price" if says_only(label, PROFIT) else None
    )
    if says_only(label, vocabulary("set kit ratio one")) and mentions(label, _PER_SET):
        warn(f"row {quoted(label)} is read as how much of each product makes a set")
        return "proportion"
    if word:
        assume(f"Row {quoted(label)} gives each product's {word}.")
    return word


def _separate_resources(layout: Layout) -> None:
    if limit := layout.special.get("limit"):
        if clean(layout.cell(limit, "cost")):
            layout.products = sorted([*layout.products, layout.roles.pop("cost")])
        layout.resources = [k for k in layout.products if clean(limit.cells[k]) and not is_none(limit.cells[k])]
        layout.products = [k for k in layout.products if k not in layout.resources]
        if not layout.products:
            raise InputError(f"{layout.grid.place(limit)}: every column has a limit, so none is a product")


def _find_capacity(layout: Layout, header: Line) -> None:
    """A column such as "Hours" is the capacity, unless a row of proportions or prices makes it a product."""
    columns = [k for k in layout.products if is_capacity(layout.headings[k])]
    if len(columns) != 1 or len(layout.products) == 1:
        return
    (column,), heading = columns, layout.headings[columns[0]]
    if not any(clean(line.cells[column]) for line in layout.special.values()):
        layout.products.remove(column)
        layout.roles["capacity"] = column
        if mentions(heading, TIME):
            assume(f"Column {quoted(heading)} is the time that each machine has.")
        else:
            warn(
                f"{layout.grid.place(header)}: {quoted(heading)} is read as the time that each machine has; "
                'if it is a product, add a column "capacity"'
            )


def _question_names(layout: Layout, header: Line) -> None:
    """A reserved word in other spelling would change the problem without a sound.

    No new name is advised: the table may be of another layout, and would then be misread in silence.
    """
    place = layout.grid.place(header)
    for k in layout.products:
        word = resembled(layout.headings[k], is_column=True)
        if is_count(layout.headings[k]) or (word and word not in layout.roles):
            warn(f"{place}: {quoted(layout.headings[k])} is read as a product, not as a {word or 'count'}")
    for label, line in dict(zip(map(clean, layout.cells(layout.body, "machine")), layout.body, strict=True)).items():
        word = resembled(label, is_column=False)
        if word and word not in layout.special:
            if "capacity" in layout.roles and "method" not in layout.roles and not clean(layout.cell(line, "capacity")):
                raise InputError(
                    f"{layout.grid.place(line)}: {quoted(label)} has no capacity, and seems to be no machine. Among "
                    'rates, the other rows are "proportion" (of a set), "demand", "price" and "limit"; if the cells '
                    "are not outputs per hour, see --layout"
                )
            warn(f"{layout.grid.place(line)}: {quoted(label)} is read as a machine, not as a row of {word}s")


def _question_corner(layout: Layout) -> None:
    """In any language, one empty cell at a corner is the mark of a last row and column that are margins."""
    column = layout.roles.get("machine")
    if column is None or len(layout.roles) > 1 or layout.special or mentions(layout.headings.get(column, ""), MACHINE):
        return
    last = layout.products[-1]
    gaps = [line for line in layout.body if not clean(line.cells[last])]
    is_corner = len(gaps) == 1 < len(layout.body) and gaps[0] in (layout.body[0], layout.body[-1])
    if is_corner and len(layout.products) > 2 and all(clean(gaps[0].cells[k]) for k in layout.products[:-1]):
        warn(
            f"{layout.place(gaps[0], last)} is the one empty cell, as if that row and column held an objective and "
            "limits, or demands and supplies; they are read as a machine and a product, and --layout reads others"
        )
