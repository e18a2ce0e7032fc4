"""Verify conflicts, repairs and extreme optima, and judge a point."""

from dataclasses import replace
from fractions import Fraction

from kantoexact.model.errors import VerificationError, quoted
from kantoexact.model.findings import Extreme, Judgement, Limit, Member, Repair
from kantoexact.model.frozen import FrozenDict, unused_name
from kantoexact.model.numbers import ONE, ZERO
from kantoexact.model.program import Column, LinearProgram, Row, items, parsed_column
from kantoexact.model.results import Infeasible, Optimal, ProgramResult, Vector
from kantoexact.model.trees import IntegerResult
from kantoexact.verify.arithmetic import excess, inner, scaled
from kantoexact.verify.elimination import echelon
from kantoexact.verify.programs import conflict, costs_of, values_at, verify_program, verify_ray


def limit_at(item: Column | Row, is_lower: bool) -> Limit:
    return Limit("row" if isinstance(item, Row) else "column", item.name, "lower" if is_lower else "upper")


def violations_at(program: LinearProgram, point: Vector) -> dict[Limit, Fraction]:
    found = {}
    for item, (n, d) in zip(items(program), values_at(program, point), strict=True):
        if item.lower is not None and excess(n, d, item.lower) < 0:
            found[limit_at(item, True)] = item.lower - Fraction(n, d)
        if item.upper is not None and excess(n, d, item.upper) > 0:
            found[limit_at(item, False)] = Fraction(n, d) - item.upper
    return found


def judged(solution: ProgramResult | IntegerResult, point: Vector) -> Judgement:
    """Against a solution that is verified already."""
    program = solution.problem
    values = {Limit("column", c.name, "whole"): point.get(c.name, ZERO) for c in program.columns if c.integer}
    broken = violations_at(program, point) | {k: abs(value - round(value)) for k, value in values.items() if value % 1}
    optimum = getattr(solution, "objective", None)
    worst_first = sorted(broken.items(), key=lambda pair: -pair[1])
    objective = program.constant + inner(costs_of(program), point)
    gap = None if optimum is None else (objective - optimum) * (-1 if program.maximize else 1)
    return Judgement(point, objective, tuple(worst_first), gap)


def limits_in(proof: Infeasible) -> list[Limit]:
    """Those that it weighs, the rows first."""
    if proof.crossed:
        return [Limit(*proof.crossed, "lower"), Limit(*proof.crossed, "upper")]
    found = [limit_at(item, weight > 0) for item, (weight, _) in conflict(proof.problem, proof.farkas)]
    return sorted(found, key=lambda limit: limit.kind == "column")


def verify_conflict(proof: Infeasible, members: tuple[Member, ...]) -> None:
    """The members are infeasible together, and feasible without any one."""
    verify_program(proof)
    limits = limits_in(proof)
    if [member.limit for member in members] != limits:
        raise VerificationError("the conflict is not what the Farkas vector weighs")
    part = rows_only(
        proof.problem, {limit.name for limit in limits if limit.kind == "row"}, {limit.name for limit in limits}
    )
    for limit, witness in members:
        if violations_at(part, witness).keys() & set(limits) - {limit}:
            raise VerificationError(f"the witness for {quoted(limit.name)} breaks another member of the conflict")


def rows_only(program: LinearProgram, rows: set[str], also: set[str] | frozenset[str] = frozenset()) -> LinearProgram:
    """These rows, with no costs, and the columns that they use or that are named `also`."""
    columns = [
        parsed_column(column.name, ZERO, entries, column.lower, column.upper)
        for column in program.columns
        if (entries := {row: v for row, v in column.entries.items() if row in rows}) or column.name in also
    ]
    return LinearProgram(columns, [row for row in program.rows if row.name in rows])


class Elastic:
    """The program in which each side but those of the `fixed` rows may give way, at a cost of 1 for each unit."""

    def __init__(self, program: LinearProgram, fixed: set[str]) -> None:
        self._own = {column.name for column in program.columns}
        self._moves = {
            unused_name(f"{row.name} {sign}", self._own): (row.name, sign)
            for row in program.rows
            for side, sign in ((row.lower, -ONE), (row.upper, ONE))
            if side is not None and row.name not in fixed
        }
        columns = [parsed_column(c.name, ZERO, c.entries, c.lower, c.upper) for c in program.columns]
        columns += [parsed_column(name, ONE, {row: -sign}, ZERO, None) for name, (row, sign) in self._moves.items()]
        self.program = LinearProgram(columns, program.rows)

    def repair(self, solution: Optimal) -> Repair:
        """At an optimum, no row gives way on both sides."""
        verify_program(replace(solution, problem=self.program))
        changes = {row: sign * solution.primal[k] for k, (row, sign) in self._moves.items() if solution.primal.get(k)}
        point = {name: value for name, value in solution.primal.items() if name in self._own}
        return Repair(solution.objective, FrozenDict(changes), FrozenDict(point))


def verify_optimal_too(solution: Optimal, extreme: Extreme) -> None:
    """The point is optimal, or every optimum stays one along the ray."""
    program = solution.problem
    if extreme.kind == "vertex":
        if not judged(solution, extreme.vector).optimal:
            raise VerificationError("the vertex is not optimal")
        return
    verify_ray(program, extreme.vector)
    if inner(costs_of(program), extreme.vector) or not any(extreme.vector.values()):
        raise VerificationError("the ray is zero, or changes the objective")


def verify_extreme(program: LinearProgram, extreme: Extreme, pinned: set[str]) -> None:
    """The limits that hold tight leave a vertex no freedom, and a ray only its length.

    Where the optima hold a whole line there is no vertex, until the `pinned` columns are held still.
    """
    values, is_ray = values_at(program, extreme.vector), extreme.kind == "ray"
    tight = [
        any(side is not None and not excess(n, d, ZERO if is_ray else side) for side in (item.lower, item.upper))
        for item, (n, d) in zip(items(program), values, strict=True)
    ]
    rows = {row.name: k for k, row in enumerate(program.rows) if tight[len(program.columns) + k]}
    loose = [c for c, is_tight in zip(program.columns, tight, strict=False) if not is_tight and c.name not in pinned]
    if is_ray:
        loose = sorted(loose, key=lambda column: not extreme.vector.get(column.name))[1:]
    if echelon(scaled({rows[r]: v for r, v in column.entries.items() if r in rows})[0] for column in loose) is None:
        raise VerificationError(f"the {extreme.kind} is not extreme")
