"""`explain`: the answer with all that a written proof needs."""

from dataclasses import replace
from fractions import Fraction

from kantoexact.engine.basis import Basis
from kantoexact.engine.form import ONE, ZERO, rational
from kantoexact.model.deadline import checkpoint, limited_to
from kantoexact.model.findings import Explanation, Limit, Member, Repair
from kantoexact.model.frozen import FrozenDict
from kantoexact.model.lowering import in_own_words, relaxed
from kantoexact.model.planning import PlanningProblem
from kantoexact.model.program import LinearProgram, Problem, has_integers, items
from kantoexact.model.results import Infeasible, Optimal
from kantoexact.solving.answers import solve
from kantoexact.solving.guards import collector_paused, require_numeric
from kantoexact.solving.programs import solve_program
from kantoexact.verify.findings import Elastic, limit_at, limits_in, rows_only, verify_conflict

# Each row that is tried without costs a solve. A longer conflict is irreducible too, but might trade rows for bounds.
_MOST_FILTERED_ROWS = 150


def explain(problem: Problem, *, guess: bool = True, time_limit: float | None = None) -> Explanation:
    """Solve, for `to_text` to write the proof out.

    An infeasible problem gets an irreducible conflict, and the least total change of its sides that would mend it.
    """
    require_numeric(problem)
    with limited_to(time_limit), collector_paused():
        program = in_own_words(problem)
        solution, _ = solve_program(relaxed(program) if has_integers(program) else program, guess)
        if not isinstance(solution, Infeasible):
            if has_integers(program):
                return Explanation(problem, solve(program, guess=guess))
            return Explanation(problem, solution)
        proof, members = _crossing(solution) if solution.crossed else _conflict(solution, guess)
        verify_conflict(proof, members)
        # The least repair of the relaxation need not leave a solution in whole numbers.
        return Explanation(problem, proof, members, None if has_integers(program) else _repair(problem, program, guess))


def _crossing(proof: Infeasible) -> tuple[Infeasible, tuple[Member, ...]]:
    """A row with no entries cannot reach either side, and one of them is then a conflict alone."""
    program, (lower, upper) = proof.problem, limits_in(proof)
    item = next(item for item in items(program) if limit_at(item, True) == lower)
    movers = [(c.name, c.entries[item.name]) for c in program.columns if c.entries.get(item.name)]
    movers = movers if lower.kind == "row" else [(item.name, Fraction(1))]
    if not movers:
        proof = Infeasible(program, FrozenDict({item.name: Fraction(1 if (item.lower or 0) > 0 else -1)}))
        return proof, (Member(limits_in(proof)[0], FrozenDict()),)
    name, entry = movers[0]
    sides = ((lower, item.upper), (upper, item.lower))
    return proof, tuple(Member(limit, FrozenDict({name: (side or 0) / entry})) for limit, side in sides)


def _conflict(proof: Infeasible, guess: bool) -> tuple[Infeasible, tuple[Member, ...]]:
    """A Farkas vector from a basis links one basic variable to nonbasic ones, so no limit in it can be spared."""
    program = proof.problem
    found, basis = solve_program(rows_only(program, set(proof.farkas)), guess)
    for row in list(proof.farkas):
        if isinstance(found, Infeasible) and row in found.farkas and len(found.farkas) <= _MOST_FILTERED_ROWS:
            checkpoint("rows tried")
            without = solve_program(rows_only(found.problem, set(found.farkas) - {row}), guess)
            found, basis = without if isinstance(without[0], Infeasible) else (found, basis)
    proof = replace(proof, farkas=getattr(found, "farkas", FrozenDict()))
    return proof, _members(basis, limits_in(proof))


def _members(basis: Basis, limits: list[Limit]) -> tuple[Member, ...]:
    """With the nonbasic members tight, only the basic one fails. Moving any one of them instead can mend it."""
    form, everything = basis.form, items(basis.form.program)
    places = {limit_at(item, is_lower): k for k, item in enumerate(everything) for is_lower in (True, False)}
    bounds = {places[limit]: getattr(everything[places[limit]], limit.side) for limit in limits}
    stuck = next(k for k in bounds if k in basis.positions)
    basis.prepare_for_many_solves()
    point = {k: rational(bound) for k, bound in bounds.items() if k != stuck}
    point |= basis.response(point)
    shortfall, members = rational(bounds[stuck]) - point.get(stuck, ZERO), []
    for limit in limits:
        checkpoint("witnesses")
        moved = dict(point)
        if (k := places[limit]) != stuck:
            direction = basis.response({k: ONE}) | {k: ONE}
            step = shortfall / direction[stuck]
            moved |= {j: point.get(j, ZERO) + step * rate for j, rate in direction.items() if j < form.width}
        members.append(Member(limit, form.by_column(sorted(moved.items()))))
    return tuple(members)


def _repair(problem: Problem, program: LinearProgram, guess: bool) -> Repair | None:
    """None where bounds cross, since no shift of a side mends that. A plan cannot use inputs that are not there."""
    is_plan = isinstance(problem, PlanningProblem)
    elastic = Elastic(program, {row.name for row in program.rows if is_plan and row.lower == 0})
    solution, _ = solve_program(elastic.program, guess)
    return elastic.repair(solution) if isinstance(solution, Optimal) else None
