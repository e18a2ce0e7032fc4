"""Verified solves of integer programs."""

from dataclasses import replace
from fractions import Fraction

from kantoexact.engine.guess.hints import Guess
from kantoexact.integer.search import Search
from kantoexact.model.deadline import overtime
from kantoexact.model.errors import LimitError
from kantoexact.model.frozen import FrozenDict
from kantoexact.model.numbers import ZERO
from kantoexact.model.program import LinearProgram
from kantoexact.model.results import ProgramResult, Unbounded
from kantoexact.model.trees import IntegerResult
from kantoexact.solving.programs import solve_from
from kantoexact.verify.arithmetic import scaled
from kantoexact.verify.trees import Cases, least_cost, verify_integer


def solve_integer(program: LinearProgram, guess: bool) -> IntegerResult:
    """At a limit or at Ctrl-C, the exception carries what has been proved so far, as `best`."""

    def exactly(case: LinearProgram, start: Guess | None) -> ProgramResult:
        return solve_from(case, guess, start)[0]

    # With rational data, a program whose relaxation is unbounded is unbounded too, if it has any solution.
    ray = relaxed.ray if isinstance(relaxed := exactly(program, None), Unbounded) else None
    searched = replace(program, columns=tuple(replace(c, cost=ZERO) for c in program.columns)) if ray else program
    search = Search(searched, Cases(searched), exactly, guess)
    try:
        search.run()
        if search.best is None:
            result = IntegerResult(program, "infeasible", tree=search.tree())
        elif ray:
            whole = FrozenDict({name: Fraction(value) for name, value in scaled(ray)[0].items()})
            result = IntegerResult(program, "unbounded", primal=search.best.primal, ray=whole)
        else:
            value = search.best.objective
            result = IntegerResult(program, "optimal", value, search.best.primal, value, search.tree())
        with overtime():
            verify_integer(result)
    except (LimitError, KeyboardInterrupt) as stop:
        if not ray:
            with overtime():
                vars(stop)["best"] = _so_far(search)
        raise
    return result


def _so_far(search: Search) -> IntegerResult:
    program, tree, best = search.program, search.tree(), search.best
    result = IntegerResult(program, "stopped", *((best.objective, best.primal) if best else ()))
    verify_integer(result)
    # This bound is the verifier's own reckoning.
    if isinstance(cost := least_cost(program, tree), Fraction):
        return replace(result, bound=program.constant + cost * (-1 if program.maximize else 1), tree=tree)
    return result
