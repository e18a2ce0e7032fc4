"""Write a result in VIPR, the certificate format of exact SCIP."""

from collections.abc import Mapping
from fractions import Fraction

from kantoexact.formats.spelling import legal_names
from kantoexact.model.errors import InputError
from kantoexact.model.numbers import ONE, ZERO, exact_text
from kantoexact.model.program import Column, Row
from kantoexact.model.results import Optimal, ProgramResult, Unbounded

_ILLEGAL = r"[\s\x00-\x1f]|^%"


def _vector(entries: Mapping[int, Fraction]) -> str:
    pairs = [f"{index} {exact_text(value)}" for index, value in sorted(entries.items()) if value]
    return " ".join([str(len(pairs)), *pairs])


class _Constraints:
    """VIPR's variables are free, so each finite bound and side is a constraint of its own."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.sides: dict[int, Fraction] = {}
        self.lower: dict[tuple[str, str], int] = {}
        self.upper: dict[tuple[str, str], int] = {}

    def add(self, key: tuple[str, str], name: str, item: Row | Column, entries: Mapping[int, Fraction]) -> None:
        is_equation = isinstance(item, Row) and item.lower == item.upper
        for side, places, sense in ((item.lower, self.lower, "G"), (item.upper, self.upper, "L")):
            if side is not None:
                if not is_equation:
                    self.lines.append(f"{name}_{sense} {sense} {exact_text(side)} {_vector(entries)}")
                elif sense == "G":
                    self.lines.append(f"{name} E {exact_text(side)} {_vector(entries)}")
                places[key] = len(self.lines) - 1
                self.sides[places[key]] = side

    def combination(self, rates: Mapping[tuple[str, str], Fraction], maximize: bool) -> dict[int, Fraction]:
        sides = {key: self.lower if (rate > 0) != maximize else self.upper for key, rate in rates.items() if rate}
        return {places[key]: rates[key] for key, places in sides.items()}


def vipr_text(result: ProgramResult) -> str:
    if isinstance(result, Unbounded):
        raise InputError("VIPR cannot state that a program is unbounded; --certificate saves that proof as JSON")
    program, constraints = result.problem, _Constraints()
    names = legal_names((column.name for column in program.columns), _ILLEGAL)
    row_names = legal_names((row.name for row in program.rows), _ILLEGAL)
    rows: dict[str, dict[int, Fraction]] = {row.name: {} for row in program.rows}
    weights = result.dual if isinstance(result, Optimal) else result.farkas
    rates = {("row", name): weight for name, weight in weights.items()}
    for index, column in enumerate(program.columns):
        constraints.add(("column", column.name), names[column.name], column, {index: ONE})
        rate = column.cost if isinstance(result, Optimal) else ZERO
        for row, entry in column.entries.items():
            rows[row][index] = entry
            if row in weights:
                rate -= entry * weights[row]
        rates["column", column.name] = rate
    bound_count = len(constraints.lines)
    for row_item in program.rows:
        constraints.add(("row", row_item.name), row_names[row_item.name], row_item, rows[row_item.name])
    if isinstance(result, Optimal):
        value = exact_text(result.objective - program.constant)
        point = {k: result.primal.get(column.name, ZERO) for k, column in enumerate(program.columns)}
        claim = [f"RTP range {value} {value}", "SOL 1", f"optimum {_vector(point)}"]
        derived = f"bound {'L' if program.maximize else 'G'} {value} OBJ"
        combination = constraints.combination(rates, program.maximize)
    else:
        if result.crossed:
            combination = {constraints.lower[result.crossed]: ONE, constraints.upper[result.crossed]: -ONE}
        else:
            combination = constraints.combination(rates, maximize=False)
        gap = sum((weight * constraints.sides[k] for k, weight in combination.items()), ZERO)
        claim, derived = ["RTP infeas", "SOL 0"], f"farkas G {exact_text(gap)} 0"
    listed = constraints.lines or ["trivial G 0 0"]
    return "\n".join(
        [
            "VER 1.0",
            f"VAR {len(names)}",
            " ".join(names.values()),
            "INT 0",
            f"OBJ {'max' if program.maximize else 'min'}",
            _vector({k: column.cost for k, column in enumerate(program.columns)}),
            f"CON {len(listed)} {bound_count}",
            *listed,
            *claim,
            "DER 1",
            f"{derived} {{ lin {_vector(combination)} }} -1",
            "",
        ]
    )
