"""`solve`: choose a route, and verify what it proposes."""

from typing import overload

from kantoexact.model.deadline import limited_to
from kantoexact.model.errors import InputError, quoted, unknown
from kantoexact.model.planning import PlanningProblem
from kantoexact.model.program import LinearProgram, Problem, has_integers
from kantoexact.model.results import Infeasible, InfeasiblePlan, PlanningResult, ProgramResult, Result
from kantoexact.model.trace import METHODS
from kantoexact.model.trees import IntegerResult
from kantoexact.solving.guards import collector_paused, require_no_integers, require_numeric
from kantoexact.verify.plans import verify_plan

SOLVERS = ("auto", "forest", "engine", *METHODS)


@overload
def solve(
    problem: PlanningProblem,
    *,
    method: str = ...,
    guess: bool = ...,
    time_limit: float | None = ...,
    start: Result | None = ...,
) -> PlanningResult: ...
@overload
def solve(
    problem: LinearProgram,
    *,
    method: str = ...,
    guess: bool = ...,
    time_limit: float | None = ...,
    start: Result | None = ...,
) -> ProgramResult | IntegerResult: ...
def solve(
    problem: Problem,
    *,
    method: str = "auto",
    guess: bool = True,
    time_limit: float | None = None,
    start: Result | None = None,
) -> Result | IntegerResult:
    """Solve exactly, and return only an answer that the verifier has accepted.

    `method` is "auto" for the fastest that fits, "forest" for Problem A, "engine" for the general
    solver, or one of the paper's five. With `guess=False` no floating point is used at all.
    LimitError is raised once `time_limit` seconds have passed. The engine begins from `start`, the optimum of a
    similar problem. If an integer program's search is stopped, the exception's `best` is what has been proved.
    """
    if method not in SOLVERS:
        raise unknown("method", method, SOLVERS)
    require_numeric(problem)
    if start is not None and (not isinstance(start, Result | IntegerResult) or getattr(start, "is_in_symbols", False)):
        raise InputError(f"the start must be a result of solve or check, not {quoted(start)}")
    with limited_to(time_limit), collector_paused():
        if isinstance(problem, LinearProgram) and has_integers(problem) and method in ("auto", "engine"):
            from kantoexact.solving.integers import solve_integer

            return solve_integer(problem, guess)
        if method not in ("auto", "engine"):
            require_no_integers(problem)
        result = _solved(problem, method, guess, start)
        if isinstance(result, Infeasible | InfeasiblePlan):
            from kantoexact.solving.rounding import warn_if_barely_infeasible

            warn_if_barely_infeasible(result)
        return result


def _solved(problem: Problem, method: str, guess: bool, start: Result | None) -> Result:
    # Each route imports its own modules, since start-up is much of a small solve's time.
    if method in METHODS and (method != "simplex" or getattr(problem, "goal", "") == "proportions"):
        from kantoexact.solving.traces import final_result, trace
        from kantoexact.verify.results import verify_result

        verify_result(result := final_result(trace(problem, method=method)))
        return result
    if isinstance(problem, PlanningProblem):
        return _solve_planning(problem, method, guess, start)
    if method == "forest":
        raise InputError("the forest form solves only Problem A, and this is a general linear program")
    from kantoexact.solving.programs import solve_program

    return solve_program(problem, guess, start)[0]


def _verified(result: PlanningResult) -> PlanningResult:
    verify_plan(result)
    return result


def _solve_planning(problem: PlanningProblem, method: str, guess: bool, start: Result | None) -> PlanningResult:
    if method in ("auto", "forest"):
        from kantoexact.methods.forest.network import Network, NotProblemA
        from kantoexact.solving.problem_a import propose_plan, suits_engine

        try:
            network = Network(problem)
            if method == "forest" or not guess or not suits_engine(network):
                return _verified(propose_plan(network, guess))
        except NotProblemA as reason:
            if method == "forest":
                raise InputError(f"the forest form solves only Problem A, and this has {reason}") from None
    from kantoexact.solving.programs import solve_planning

    return solve_planning(problem, guess, start)
