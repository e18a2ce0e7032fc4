"""Write the CPLEX LP format."""

from collections.abc import Iterable
from fractions import Fraction

from kantoexact.formats.algebra.cplex import KEYWORDS
from kantoexact.formats.spelling import LONGEST_NAME, NumberSpeller, legal_names, one_line, warn_of_peers
from kantoexact.model.errors import quoted, warn
from kantoexact.model.frozen import unused_name
from kantoexact.model.numbers import ZERO
from kantoexact.model.program import Column, LinearProgram, Row, entries_by_row

_ILLEGAL = r"[^A-Za-z0-9_!\"#$%&(),.;?@`'{}|~]|^(?=[0-9.])"
_TERMS_PER_LINE = 6


def lp_text(program: LinearProgram) -> str:
    number = NumberSpeller()
    rows = legal_names((row.name for row in program.rows), _ILLEGAL, KEYWORDS, LONGEST_NAME)
    columns = legal_names((column.name for column in program.columns), _ILLEGAL, KEYWORDS, LONGEST_NAME)

    def expression(terms: Iterable[tuple[Fraction, str]]) -> str:
        parts = [f"{'-' if value < 0 else '+'} {number(abs(value))} {name}".rstrip() for value, name in terms]
        chunks = (parts[k : k + _TERMS_PER_LINE] for k in range(0, len(parts), _TERMS_PER_LINE))
        return "\n    ".join(map(" ".join, chunks))

    def between(item: Row | Column, middle: str) -> str:
        infinite = "-1e30" if isinstance(item, Row) else "-inf"
        lower = infinite if item.lower is None else number.bound(item.lower, item.name)
        if item.upper is None:
            return f"{middle} >= {lower}"
        upper = number.bound(item.upper, item.name)
        if item.lower == item.upper:
            return f"{middle} = {upper}"
        is_one_sided = item.lower is None and isinstance(item, Row)
        return f"{middle} <= {upper}" if is_one_sided else f"{lower} <= {middle} <= {upper}"

    entries = {row: [(v, columns[k]) for k, v in own.items()] for row, own in entries_by_row(program).items()}
    # Every column stands in the objective, so that none is lost and their order is kept.
    objective = [(column.cost, columns[column.name]) for column in program.columns]
    objective += [(program.constant, "")] * bool(program.constant)
    if ranged := [r.name for r in program.rows if None not in (r.lower, r.upper) and r.lower != r.upper]:
        warn(f"{quoted(ranged[0])} is written as a two-sided row, which GLPK and HiGHS read only in MPS")
    warn_of_peers(program)
    if program.constant:
        warn("the objective has a constant, which HiGHS reads and GLPK refuses")
    if not program.rows or not program.columns:
        warn("GLPK refuses an LP file with no constraint or no variable")
    nothing = [(ZERO, next(iter(columns.values()), ""))]
    lines = [
        f"\\Problem name: {one_line(program.name)}",
        "Maximize" if program.maximize else "Minimize",
        f" {unused_name('obj', set(rows.values()))}: {expression(objective)}",
        "Subject To",
        *(f" {rows[r.name]}: {between(r, expression(entries[r.name] or nothing))}" for r in program.rows),
        "Bounds",
    ]
    for column in program.columns:
        if column.lower is None and column.upper is None:
            lines.append(f" {columns[column.name]} free")
        elif column.lower != 0 or column.upper is not None:
            lines.append(f" {between(column, columns[column.name])}")
    integers = [f" {columns[column.name]}" for column in program.columns if column.integer]
    return "\n".join([*lines, *["Generals"] * bool(integers), *integers, "End", ""])
