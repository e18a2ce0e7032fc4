"""`sensitivity`: exact ranges and one-sided rates."""

from typing import overload

from kantoexact.model.analyses import PlanSensitivity, Sensitivity
from kantoexact.model.deadline import limited_to
from kantoexact.model.errors import InputError
from kantoexact.model.lowering import Lowering
from kantoexact.model.planning import PlanningProblem
from kantoexact.model.program import LinearProgram, Problem
from kantoexact.model.results import Optimal, OptimalPlan, Result
from kantoexact.solving.guards import collector_paused, require_linear
from kantoexact.solving.programs import solve_program
from kantoexact.solving.vertex import Vertex
from kantoexact.verify.plans import verify_plan
from kantoexact.verify.sensitivity import derived


@overload
def sensitivity(problem: PlanningProblem, *, guess: bool = ..., time_limit: float | None = ...) -> PlanSensitivity: ...
@overload
def sensitivity(problem: LinearProgram, *, guess: bool = ..., time_limit: float | None = ...) -> Sensitivity: ...
def sensitivity(
    problem: Problem, *, guess: bool = True, time_limit: float | None = None
) -> Sensitivity | PlanSensitivity:
    """What each side, cost, capacity or limit is worth, and over what range."""
    with limited_to(time_limit):
        found = ranges_or_proof(problem, guess)
    if not isinstance(found, Sensitivity | PlanSensitivity):
        raise InputError(f"the problem is {found.status}, so there is no optimum to range; solve shows why")
    return found


def ranges_or_proof(problem: Problem, guess: bool) -> Sensitivity | PlanSensitivity | Result:
    """The verifier derives every figure. The engine only answers its questions."""
    require_linear(problem)
    with collector_paused():
        lowering = Lowering(problem, sparse=True) if isinstance(problem, PlanningProblem) else None
        solution, basis = solve_program(lowering.program if lowering else problem, guess)  # type: ignore[arg-type]
        result: Result = solution
        if lowering:
            verify_plan(result := lowering.raised(solution))
        if not isinstance(solution, Optimal) or not isinstance(result, Optimal | OptimalPlan):
            return result
        basis.prepare_for_many_solves()
        vertex = Vertex(solution, basis)
        return derived(result, lambda question: vertex.witness(question)[0])
