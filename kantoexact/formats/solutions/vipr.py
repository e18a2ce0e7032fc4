"""Write a result in VIPR, the certificate format of exact SCIP."""

from collections.abc import Mapping
from fractions import Fraction

from kantoexact.formats.spelling import legal_names
from kantoexact.model.errors import InputError
from kantoexact.model.numbers import ONE, ZERO, exact_text
from kantoexact.model.program import LinearProgram, Row, entries_by_row, items
from kantoexact.model.results import Infeasible, Optimal, ProgramResult, Unbounded, Vector

_ILLEGAL = r"[\s\x00-\x1f]|^%"


def vector_text(entries: Mapping[int, Fraction]) -> str:
    pairs = [f"{index} {exact_text(value)}" for index, value in sorted(entries.items()) if value]
    return " ".join([str(len(pairs)), *pairs])


class Statement:
    """The problem. VIPR's variables are free, so each finite bound and side is a constraint of its own."""

    def __init__(self, program: LinearProgram) -> None:
        self.program, self.names = program, legal_names((column.name for column in program.columns), _ILLEGAL)
        row_names = legal_names((row.name for row in program.rows), _ILLEGAL)
        numbers = {column.name: j for j, column in enumerate(program.columns)}
        rows = [{numbers[k]: entry for k, entry in own.items()} for own in entries_by_row(program).values()]
        # By item: its terms, and the numbers of the lines that state its lower and its upper limit.
        self.terms = [*({j: ONE} for j in range(len(program.columns))), *rows]
        self.places: list[list[int | None]] = [[], []]
        self.lines: list[str] = []
        self.sides: list[Fraction] = []
        for item, name, terms in zip(
            items(program), [*self.names.values(), *row_names.values()], self.terms, strict=True
        ):
            is_equation = isinstance(item, Row) and item.lower == item.upper
            for side, places, sense in zip((item.lower, item.upper), self.places, "GL", strict=True):
                if side is not None and not (is_equation and sense == "L"):
                    head = f"{name} E" if is_equation else f"{name}_{sense} {sense}"
                    self.lines.append(f"{head} {exact_text(side)} {vector_text(terms)}")
                    self.sides.append(side)
                places.append(None if side is None else len(self.lines) - 1)
        self.lines = self.lines or ["trivial G 0 0"]

    def text(self, optimum: Fraction | None, point: Vector, derived: list[str]) -> str:
        columns = self.program.columns
        integers = [j for j, column in enumerate(columns) if column.integer]
        bounds = sum(side is not None for column in columns for side in (column.lower, column.upper))
        claim = ["RTP infeas", "SOL 0"]
        if optimum is not None:
            values = vector_text({j: point.get(column.name, ZERO) for j, column in enumerate(columns)})
            claim = [f"RTP range {exact_text(optimum)} {exact_text(optimum)}", "SOL 1", f"optimum {values}"]
        return "\n".join(
            [
                *("VER 1.0", f"VAR {len(columns)}", " ".join(self.names.values())),
                " ".join(map(str, ["INT", len(integers), *integers])),
                f"OBJ {'max' if self.program.maximize else 'min'}",
                vector_text({j: column.cost for j, column in enumerate(columns)}),
                *(f"CON {len(self.lines)} {bounds}", *self.lines, *claim, f"DER {len(derived)}", *derived, ""),
            ]
        )


def vipr_text(result: ProgramResult) -> str:
    if isinstance(result, Unbounded):
        raise InputError("VIPR cannot state that a program is unbounded; --certificate saves that proof as JSON")
    program, statement, is_optimal = result.problem, Statement(result.problem), isinstance(result, Optimal)
    weights = result.dual if isinstance(result, Optimal) else result.farkas
    rates = [
        c.cost * is_optimal - sum(entry * weights[row] for row, entry in c.entries.items() if row in weights)
        for c in program.columns
    ] + [weights.get(row.name, ZERO) for row in program.rows]
    used = [(k, (rate > 0) == (is_optimal and program.maximize), rate) for k, rate in enumerate(rates) if rate]
    if isinstance(result, Infeasible) and result.crossed:
        k = [(type(item).__name__.lower(), item.name) for item in items(program)].index(result.crossed)
        used = [(k, False, ONE), (k, True, -ONE)]
    combination = {statement.places[is_upper][k] or 0: rate for k, is_upper, rate in used}
    total, reason = (
        sum((w * statement.sides[k] for k, w in combination.items()), ZERO),
        f"{{ lin {vector_text(combination)} }} -1",
    )
    if isinstance(result, Optimal):
        return statement.text(
            total, result.primal, [f"bound {'GL'[program.maximize]} {exact_text(total)} OBJ {reason}"]
        )
    return statement.text(None, {}, [f"farkas G {exact_text(total)} 0 {reason}"])
