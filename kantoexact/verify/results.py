"""Verify the answer to a problem of either kind."""

from kantoexact.model.errors import VerificationError
from kantoexact.model.program import Problem
from kantoexact.model.results import InfeasiblePlan, OptimalPlan, Result
from kantoexact.verify.plans import verify_plan
from kantoexact.verify.programs import verify_program


def verify_result(result: Result) -> None:
    """Raise VerificationError unless the result is proved."""
    if isinstance(result, OptimalPlan | InfeasiblePlan):
        verify_plan(result)
    else:
        verify_program(result)


def fault_of_ending(result: Result, problem: Problem) -> str | None:
    """Why a trace's certificate proves nothing about its problem, if it does not."""
    if result.problem != problem:
        return "it is about another problem"
    try:
        verify_result(result)
    except VerificationError as error:
        return str(error)
    return None
