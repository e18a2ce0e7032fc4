"""Someone else's answer: JSON, a table, a basis, or a solution file of HiGHS, GLPK, CBC, SCIP or Gurobi."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from kantoexact.formats.json.data import Node
from kantoexact.formats.tables.cells import clean, is_none, name_in, read_numbers
from kantoexact.formats.tables.grid import Grid, Line, looks_numeric
from kantoexact.model.errors import InputError, located, quoted, warn
from kantoexact.model.numbers import parse_number


class Value(NamedTuple):
    """`key` is a column's name, its number from 0, or a machine with a method."""

    place: str
    key: str | int | tuple[str, str]
    value: Fraction


class Statuses(NamedTuple):
    """A basis, as it differs from the one of all the rows' slacks."""

    basic_columns: list[str]
    nonbasic_rows: list[str] | None
    basic_rows: list[str]
    upper_columns: list[str]
    upper_rows: list[str]


Answer = list[Value] | Statuses
_NO_OPTIMUM = r"(?im)^(?:Status: +|Model status\s+)?(?:integer )?(?:infeasible|unbounded|undefined|empty)(?= -| \(|$)"
Lines = list[tuple[int, str]]
Pairs = Iterator[tuple[int, str | int, str]]


def read_document(node: Node) -> Answer:
    if "plan" in node:
        plan = node["plan"]
        hours = [Value("plan", (m, k), v) for m, _ in plan.members() for k, v in plan.vector(m).items()]
        return hours + [Value("articles", name, count) for name, count in node.vector("articles").items()]
    if "Vars" in node:  # Gurobi's.
        return [Value("Vars", item["VarName"].text(), item["X"].number()) for item in node["Vars"].elements()]
    if "basis" in node and "primal" not in node:
        basis, upper = node["basis"], node.get("at_upper", {})
        lists = (
            [e.text() for e in part.get(key, []).elements()] for part in (basis, upper) for key in ("columns", "rows")
        )
        return Statuses(next(lists), None, *lists)
    key = next((key for key in ("primal", "x") if key in node and isinstance(node[key].data, dict | list)), None)
    if key is None and "status" in node:
        raise InputError("it holds no point to judge; the check command verifies a proof that there is none")
    point = node[key] if key else node
    entries = enumerate(point.elements()) if isinstance(point.data, list) else point.members()
    return [Value(key or "the point", name, entry.number()) for name, entry in entries]


def read_solver_file(text: str) -> Answer | None:
    """None if it has the marks of no solver."""
    lines = list(enumerate(text.splitlines(), 1))
    if re.match(r"(?:\*.*\n)*NAME\b", text) and "ENDATA" in text:
        return _mps_basis(lines)
    if text.startswith("HiGHS_basis_file"):
        return _highs_basis(lines)
    for mark, pairs in _SOLVERS:
        if re.search(mark, text[:4000], re.MULTILINE):
            found = []
            for number, key, spelling in pairs(lines):
                with located(place := f"line {number}"):
                    found.append(Value(place, key, parse_number(spelling)))
            if not found and re.search(r"(?i)infeasible|unbounded|no solution|undefined|^none", text, re.MULTILINE):
                raise InputError(
                    "the solver gave no point, so there is nothing to judge; solve says whether it is right"
                )
            if said := re.search(_NO_OPTIMUM, text[:1000]):
                warn(f"the solver itself says {quoted(said[0].strip())}; its numbers are judged as they stand")
            return found
    return None


def _section(lines: Lines, start: str, stop: str) -> Lines:
    first = next((k + 1 for k, (_, line) in enumerate(lines) if re.match(start, line)), len(lines))
    return lines[first : next((k for k in range(first, len(lines)) if re.match(stop, lines[k][1])), len(lines))]


def _pairs(lines: Lines, pattern: str) -> Pairs:
    for number, line in lines:
        if line.strip():
            if not (match := re.fullmatch(pattern, line.strip())):
                raise InputError(f"line {number}: expected a variable and its value, not {quoted(line.strip())}")
            yield number, match["name"], match["value"]


def _highs(lines: Lines) -> Pairs:
    is_sparse = any(line.startswith("# Columns -") for _, line in lines)
    primal = _section(lines, "# Primal solution", "# Dual solution")
    return _pairs(_section(primal, "# Columns", "#|$"), r"(?P<name>.+?)\s+(?P<value>\S+)" + r"\s+\d+" * is_sparse)


def _highs_pretty(lines: Lines) -> Pairs:
    pattern = (
        r"\d+\s+(?:[A-Z]{2}\s+)?\S+\s+\S+\s+(?P<value>\S+)\s+(?:[-\d]\S*\s+)?(?:(?:Integer|Continuous)\s+)?(?P<name>.+)"
    )
    return _pairs(_section(lines, "Columns", "Rows")[1:], pattern)


def _glpk_report(lines: Lines) -> Pairs:
    """A long name puts the rest of its entry on the next line."""
    entries: Lines = []
    for number, line in _section(lines, r"\s*No\. Column name", "$")[1:]:
        entries.append((number, line if line[:6].strip() else entries.pop()[1] + line))
    return _pairs(entries, r"\d+\s+(?P<name>\S+)\s+(?:(?:\*|B|N[LUFS])\s+)?(?P<value>\S+).*")


def _glpk_raw(lines: Lines) -> Pairs:
    numbered = _pairs([pair for pair in lines if pair[1][:2] == "j "], r"j (?P<name>\d+) (?:[a-z] )?(?P<value>\S+).*")
    return ((number, int(column) - 1, value) for number, column, value in numbered)


def _cbc(lines: Lines) -> Pairs:
    """If the rows are printed too they come first, and the numbers then start again."""
    entries = [(number, line.lstrip(" *")) for number, line in lines[1:] if line.strip()]
    start = max((k for k, (_, line) in enumerate(entries) if line.startswith("0 ")), default=0)
    return _pairs(entries[start:], r"\d+\s+(?P<name>\S+)\s+(?P<value>\S+)(?:\s+\S+)?")


def _named(lines: Lines) -> Pairs:
    remark = r"#|solution status:|objective value:|no solution|=obj="
    return _pairs(
        [pair for pair in lines if not re.match(remark, pair[1])], r"(?P<name>\S+)\s+(?P<value>\S+)(?:\s+\(obj:.*)?"
    )


_SOLVERS: list[tuple[str, Callable[[Lines], Pairs]]] = [
    (r"^# Primal solution values", _highs),
    (r"\AColumns\s+Index Status", _highs_pretty),
    (r"\AProblem:.*\nRows:", _glpk_report),
    (r"^s (?:bas|mip|ipt) \d+ \d+", _glpk_raw),
    (r"\A[^\n]* - objective value", _cbc),
    (r"^(?:solution status:|objective value:|=obj=|# Objective value|# Solution for model)", _named),
]


def _highs_basis(lines: Lines) -> Statuses:
    """Its statuses are 1 for basic and 2 for an upper bound."""
    columns, rows = (
        list(_pairs(_section(lines, f"# {kind}", "#"), r"(?P<name>.+) (?P<value>[0-4])"))
        for kind in ("Columns", "Rows")
    )
    named = ([str(name) for _, name, found in part if found == status] for status in "12" for part in (columns, rows))
    return Statuses(next(named), None, *named)


def _mps_basis(lines: Lines) -> Statuses:
    found, tight = Statuses([], None, [], [], []), []
    for number, line in _section(lines, "NAME", "ENDATA"):
        code, *names = line.split() or ["*"]
        if code in ("XU", "XL") and len(names) > 1:
            found.basic_columns.append(names[0])
            tight.append(names[1])
            found.upper_rows.extend(names[1:2] * (code == "XU"))
        elif code in ("UL", "LL") and names:
            found.upper_columns.extend(names[:1] * (code == "UL"))
        elif code[0] != "*":
            raise InputError(
                f"line {number}: expected XU, XL, UL or LL, as in a basis file, not {quoted(line.strip())}"
            )
    return found._replace(nonbasic_rows=tight)


def read_table(grid: Grid, is_name: Callable[[object], bool]) -> list[Value]:
    """A name and a value on each line, or a machine, a method and hours. Or names above values, or a matrix.

    Further columns are passed over, unless the last is headed "exact", as in the tables that we write.
    """
    lines = [(grid.place(line), cells) for line in grid.lines if (cells := [c for c in line.cells if clean(c)])]
    lines = [(place, cells) for place, cells in lines if not cells[0].startswith("#")]
    if len(lines) == 2 and all(map(is_name, map(name_in, lines[0][1]))) and len(lines[0][1]) == len(lines[1][1]):
        lines = [(lines[1][0], list(pair)) for pair in zip(lines[0][1], lines[1][1], strict=True)]
    found: list[tuple[str, str | tuple[str, str], str]] = []
    is_exact = bool(lines) and lines[0][1][-1].startswith("exact ")
    for place, cells in _unfolded(grid, is_name) or lines:
        cells = re.split(r"\s*[=:]\s*(?=[^=:]*$)", cells[0]) if len(cells) == 1 else [c for c in cells if c != "="]
        if cells[1:] and looks_numeric(cells[0]) and not is_name(name_in(cells[0])) and is_name(name_in(cells[1])):
            cells = cells[1:] if cells[2:] else cells[::-1]  # After a row's number, or after the value.
        first = next((k for k, cell in enumerate(cells) if k and looks_numeric(cell)), None)
        if first in (1, 2):
            names = [name_in(cell) for cell in cells[:first]]
            found.append((place, names[0] if first == 1 else (names[0], names[1]), cells[-1 if is_exact else first]))
        elif found or is_name(name_in(cells[0])):
            raise InputError(f"{place}: expected a variable and its value, not {quoted(' '.join(map(clean, cells)))}")
    if not found:
        raise InputError("it holds no values: expected JSON, a table of names and values, or a solver's solution file")
    places = {cell: place for place, _, cell in reversed(found)}
    numbers = read_numbers(set(places), grid.delimiter, None, lambda cells: next((c, places[c]) for c in cells))
    return [Value(place, key, numbers[cell]) for place, key, cell in found]


def _unfolded(grid: Grid, is_name: Callable[[object], bool]) -> list[tuple[str, list[str]]]:
    """The cells of a matrix of shipments, each with its row's and its column's name."""
    header, *body = [line for line in grid.lines if any(map(clean, line.cells))] or [Line(0, [])]
    cells = [
        (grid.place(line), [line.cells[0], across, cell])
        for line in body
        for across, cell in zip(header.cells[1:], line.cells[1:], strict=False)
        if clean(cell) and not is_none(cell) and re.search(r"\w", across)
    ]
    return cells if cells and is_name((name_in(cells[0][1][0]), name_in(cells[0][1][1]))) else []
