"""Write MPS. Fields start at the fixed format's columns where they fit, and always parse as free format."""

from collections.abc import Iterator

from kantoexact.formats.spelling import LONGEST_NAME, NumberSpeller, legal_names, one_line, warn_of_peers
from kantoexact.model.errors import InputError, quoted, warn
from kantoexact.model.frozen import unused_name
from kantoexact.model.program import Column, LinearProgram, Row

_ILLEGAL = r"[\s\x00-\x1f\x7f\ufeff]|^[$*'\"]"
# HiGHS takes a line that starts with one of these for a section's header, wherever it stands.
_HEADERS = ("name", "objsense", "objname", "qsection", "qcmatrix", "csection")
_MARKER = "    MARKER    'MARKER'                 '{}'"


def _line(kind: str, first: str, second: str = "", value: str = "") -> str:
    return f" {kind:2} {first:8}  {second:8}  {value}".rstrip()


def mps_text(program: LinearProgram) -> str:
    number = NumberSpeller()
    rows = legal_names((row.name for row in program.rows), _ILLEGAL, ["marker"], LONGEST_NAME)
    columns = legal_names((column.name for column in program.columns), _ILLEGAL, _HEADERS, LONGEST_NAME)
    # A set's name is optional, so one that is also a row's or a column's would be taken for that.
    taken = {*rows.values(), *columns.values()}
    objective, side_set, range_set, bound_set = (unused_name(name, taken) for name in ("OBJ", "RHS", "RNG", "BND"))
    warn_of_peers(program)
    if program.maximize:
        warn("the maximum is stated by OBJSENSE, which HiGHS reads and GLPK refuses; both read an LP file")
    if program.constant:
        warn("the objective's constant is written as minus its RHS, as HiGHS reads it; GLPK takes the other sign")
    lines = [f"NAME          {one_line(program.name)[:60] or 'LP'}"]
    lines += ["OBJSENSE", "    MAX"] * program.maximize
    lines += ["ROWS", _line("N", objective), *(_line(_sense(row), rows[row.name]) for row in program.rows)]
    lines.append("COLUMNS")
    for column in program.columns:
        name = columns[column.name]
        lines += [_MARKER.format("INTORG")] * column.integer
        if column.cost or not column.entries:
            lines.append(_line("", name, objective, number(column.cost)))
        lines += (_line("", name, rows[row], number(entry)) for row, entry in column.entries.items())
        lines += [_MARKER.format("INTEND")] * column.integer
    lines.append("RHS")
    if program.constant:
        lines.append(_line("", side_set, objective, number(-program.constant)))
    ranges = []
    for row in program.rows:
        side = row.upper if row.lower is None else row.lower
        if side != 0:
            lines.append(_line("", side_set, rows[row.name], "1e30" if side is None else number.bound(side, row.name)))
        if row.lower is not None and row.upper is not None and row.lower != row.upper:
            ranges.append(_line("", range_set, rows[row.name], number.bound(row.upper - row.lower, row.name)))
    bounds = [
        _line(kind, bound_set, columns[column.name], value)
        for column in program.columns
        for kind, value in _bounds(column, number)
    ]
    lines += ["RANGES", *ranges] * bool(ranges) + ["BOUNDS", *bounds] * bool(bounds)
    return "\n".join([*lines, "ENDATA", ""])


def _sense(row: Row) -> str:
    if row.lower is not None and row.upper is not None and row.lower > row.upper:
        raise InputError(f"the sides of row {quoted(row.name)} cross, which MPS cannot state; write LP or JSON")
    return "L" if row.lower is None else "E" if row.lower == row.upper else "G"


def _bounds(column: Column, number: NumberSpeller) -> Iterator[tuple[str, str]]:
    lower, upper = column.lower, column.upper
    if lower is None:
        yield "FR" if upper is None else "MI", ""
    elif lower == upper:
        yield "FX", number.bound(lower, column.name)
        return
    elif lower or (upper is not None and upper < 0):
        yield "LO", number.bound(lower, column.name)
    if upper is not None:
        yield "UP", number.bound(upper, column.name)
    elif column.integer and lower is not None:
        yield "PL", ""  # With no bound given, some readers would take 1.
