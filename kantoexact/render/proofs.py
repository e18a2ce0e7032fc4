"""A proof written out: these constraints, times these weights, add up to this bound, which this point reaches."""

from collections.abc import Iterator
from fractions import Fraction
from math import gcd, lcm

from kantoexact.model.findings import Explanation, Repair
from kantoexact.model.frozen import counted
from kantoexact.model.numbers import ONE, ZERO, brief
from kantoexact.model.planning import PlanningProblem
from kantoexact.model.program import Column, LinearProgram, Row, items
from kantoexact.model.results import Infeasible, Optimal, Unbounded, Vector
from kantoexact.model.trees import IntegerResult
from kantoexact.render.blocks import MOST_ROWS, Algebra, Block, Cell, Datum, Detail, Line, Table, Token, number
from kantoexact.render.integers import case_blocks
from kantoexact.render.models import MOST_TERMS, limit_of, sum_tokens, terms_by_row
from kantoexact.render.solutions import vector_table
from kantoexact.verify.findings import violations_at
from kantoexact.verify.programs import rates_at, values_at

Weighted = list[tuple[Column | Row, Fraction]]
_LONGEST_WHOLE_WEIGHT, _MOST_WITNESSES = 10**12, 12


def proof_blocks(found: Explanation, detail: Detail) -> Iterator[Block]:
    solution = found.solution
    if isinstance(found.problem, PlanningProblem):
        sets = ", and z0 is the number of sets" * (found.problem.goal == "proportions")
        yield (
            f"[machine: method] is the time given to that method{sets}. A product's line says that enough of it is "
            "made, and a machine's or a resource's that no more is used than there is."
        )
    if isinstance(solution, IntegerResult):
        yield from case_blocks(solution, detail)
    elif isinstance(solution, Optimal):
        yield from _optimum(solution, detail)
    elif isinstance(solution, Unbounded):
        yield from _ray(solution)
    else:
        yield from _conflict(found, solution, detail)


def _weighted(program: LinearProgram, duals: Vector, with_costs: bool = True) -> Weighted:
    pairs = zip(items(program), rates_at(program, duals, with_costs), strict=True)
    return sorted(((item, Fraction(*rate)) for item, rate in pairs if rate[0]), key=lambda p: isinstance(p[0], Column))


def _whole_factor(weighted: Weighted, may_divide: bool) -> Fraction:
    """What makes the weights whole numbers, if those are short."""
    divisor = gcd(*(weight.numerator for _, weight in weighted)) if may_divide else 1
    factor = Fraction(lcm(*(weight.denominator for _, weight in weighted)), divisor or 1)
    return factor if all(abs(weight) * factor < _LONGEST_WHOLE_WEIGHT for _, weight in weighted) else ONE


def _addition(
    program: LinearProgram, weighted: Weighted, sense: int, factor: Fraction, left: list[Token], detail: Detail
) -> Iterator[Block]:
    """Every line is turned to point one way, ≥ if `sense` is 1, so that all weights are positive."""
    shown, most = (weighted, None) if detail.everything else (weighted[:MOST_ROWS], MOST_TERMS)
    terms = terms_by_row(program, (item for item, _ in shown if isinstance(item, Row)))
    lines, total, sign = [], ZERO, "≥" if sense > 0 else "≤"
    for k, (item, weight) in enumerate(weighted):
        side, turn = (item.lower if weight * sense > 0 else item.upper) or ZERO, 1 if weight > 0 else -1
        total += weight * side
        if k < len(shown):
            own = terms[item.name] if isinstance(item, Row) else [(ONE, item.name)]
            inequality = [*sum_tokens([(turn * entry, name) for entry, name in own], most), sign, Datum(turn * side)]
            label = item.name if isinstance(item, Row) else f"bound on {item.name}"
            lines.append(Line("", label, [abs(weight) * factor, "×", "(", *inequality, ")"]))
    yield Algebra([*lines, Line("sum", "", [*left, sign, total * factor])])
    if len(shown) < len(weighted) or any("…" in line.tokens for line in (*lines, Line("", "", left))):
        yield "(The proof is cut short here; --all prints it whole.)"


def _optimum(solution: Optimal, detail: Detail) -> Iterator[Block]:
    program, value = solution.problem, detail.both(solution.objective, whole=True)
    weighted = _weighted(program, solution.dual)
    factor, bound = _whole_factor(weighted, may_divide=False), "at most" if program.maximize else "at least"
    yield f"Claim, verified: the {'maximum' if program.maximize else 'minimum'} is {value}."
    yield "Proof. Every solution meets these constraints. Multiply each by its weight, and add."
    costs = [(factor * column.cost, column.name) for column in program.columns if column.cost]
    left = sum_tokens(costs, None if detail.everything else MOST_TERMS)
    yield from _addition(program, weighted, -1 if program.maximize else 1, factor, left, detail)
    what = f"{brief(factor)} times the objective" if factor != 1 else "the objective"
    without = f", without its constant {brief(program.constant)}" * bool(program.constant)
    yield f"The left side is {what}{without}. So the objective is {bound} {brief(solution.objective)}."
    if not solution.primal:
        yield "The point at which every variable is 0 meets every constraint, and reaches that value."
        return
    yield "This point, with every other variable at 0, meets every constraint and reaches that value."
    yield vector_table("variable", "value", solution.primal)


def _ray(solution: Unbounded) -> Iterator[Block]:
    program, rows = solution.problem, list[list[Cell]]()
    yield "Claim, verified: the objective improves without end."
    yield "Proof. For t ≥ 0, give each variable its value at the start, plus t times its change. The others stay at 0."
    starts, changes = values_at(program, solution.primal), values_at(program, solution.ray)
    for item, start, change in zip(items(program), starts, changes, strict=True):
        if start[0] or change[0] or isinstance(item, Row):
            kind = "constraint" if isinstance(item, Row) else "variable"
            rows.append([kind, item.name, limit_of(item), Fraction(*start), Fraction(*change)])
    yield Table(["", "name", "must be", "start", "change"], rows, labels=3)
    slope = sum((column.cost * solution.ray[column.name] for column in program.columns), ZERO)
    yield (
        "Each starts within its limits, and none moves towards a limit, so this is a solution for every t. "
        f"The objective {'rises' if slope > 0 else 'falls'} by {brief(abs(slope))} for each unit of t."
    )


def _conflict(found: Explanation, proof: Infeasible, detail: Detail) -> Iterator[Block]:
    program, limits = proof.problem, [member.limit for member in found.conflict]
    yield "Claim, verified: no solution meets all the constraints."
    if proof.crossed:
        item = next(
            i for i in (program.rows if proof.crossed[0] == "row" else program.columns) if i.name == limits[0].name
        )
        low, high = brief(item.lower or ZERO), brief(item.upper or ZERO)
        yield f"Proof. {item.name} must be at least {low}, and at most {high}."
        return
    rows, weighted = sum(limit.kind == "row" for limit in limits), _weighted(program, proof.farkas, with_costs=False)
    parts = counted(rows, "constraint") + f" and {counted(len(limits) - rows, 'bound')}" * (len(limits) > rows)
    yield f"Proof. The conflict is among {parts}. Multiply each by its weight, and add."
    yield from _addition(program, weighted, 1, _whole_factor(weighted, may_divide=True), [ZERO], detail)
    yield "That is false, so they cannot all hold."
    if any(
        limit.kind == "column" and item.lower == 0 < weight
        for limit, (item, weight) in zip(limits, weighted, strict=True)
    ):
        yield "A variable is at least 0 unless its bounds say otherwise."
    if len(limits) > _MOST_WITNESSES and not detail.everything:
        yield "Each of them is needed: without any one, the others can be met. --all and --json give a point for each."
    else:
        yield "Each of them is needed: without it, the point beside it meets all the others. Other variables are 0."
        points = [
            ", ".join(f"{k} = {brief(v)}" for k, v in witness.items()) or "all 0" for _, witness in found.conflict
        ]
        names = [limit.name if limit.kind == "row" else f"bound on {limit.name}" for limit in limits]
        yield Table(["without", "point"], list(zip(names, points, strict=True)), labels=2)
    if found.repair:
        yield from _repair(program, found.repair, detail)


def _repair(program: LinearProgram, repair: Repair, detail: Detail) -> Iterator[Block]:
    yield (
        f"The least total change of the constraints' limits that leaves a solution is {detail.both(repair.total)}. "
        "It mends every conflict, and not only this one."
    )
    rows, by_name = list[list[Cell]](), {row.name: row for row in program.rows}
    for limit in violations_at(program, repair.point):
        side, change = getattr(by_name[limit.name], limit.side), repair.changes[limit.name]
        rows.append([limit.name, Datum(side), *number(change), *number(side + change)])
    yield Table(["constraint", "limit", "change", "≈", "new limit", "≈"], rows)
