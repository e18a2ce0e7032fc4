"""`fuzz`: search for a counterexample, and shrink it."""

import random
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from tempfile import TemporaryDirectory

import hypothesis
from hypothesis import configuration
from hypothesis import strategies as st

from kantoexact.methods.choices import Rule
from kantoexact.model.deadline import observed_by
from kantoexact.model.errors import InputError, quoted, unknown
from kantoexact.model.numbers import Number, nonnegative
from kantoexact.model.program import Problem
from kantoexact.model.trace import RULES
from kantoexact.testing.examination import Tally, step_limit
from kantoexact.testing.other_solvers import UsersFault, WrongReturn
from kantoexact.testing.program_strategies import linear_programs
from kantoexact.testing.shrinking import shrunken
from kantoexact.testing.strategies import planning_problems
from kantoexact.testing.trials import Function, Trial

_BATCH = 1000  # Hypothesis remembers every example of a run, so a long search is many short runs.


@dataclass(frozen=True)
class FuzzReport:
    """`tally` counts the problems that passed, and `kinds` those in which each kind of event or ending occurred.

    `failure` says what is wrong on the `counterexample`. If a function of yours raised there, `traceback` shows where.
    """

    seed: int
    tally: Tally
    counterexample: Problem | None = None
    failure: str | None = None
    kinds: Mapping[str, int] = field(default_factory=dict)
    traceback: str | None = None


class _Found(Exception):
    pass


def fuzz(
    examples: int = 1000,
    *,
    seed: int | None = None,
    kinds: str | None = None,
    rule: Rule = "kantorovich",
    solver: Function | None = None,
    tracer: Function | None = None,
    progress: Callable[[int], object] | None = None,
    linprog: Function | None = None,
    tolerance: Number | None = None,
) -> FuzzReport:
    """Check the five methods against each other, and against `solve`, its fast paths and two oracles.

    `kinds` are some of A, B and C for planning problems, and L for linear programs. The default is all, but ABC with
    your `solver`, from a problem to its optimum, or your `tracer`, from a problem to its trace. Both are held to ours.
    `linprog` is a function with scipy's signature, which is tested alone: exactly, or within a relative `tolerance`.
    """
    if not callable(rule) and rule not in (*RULES, "lexicographic"):
        raise unknown("rule", rule, (*RULES, "lexicographic"))
    if examples < 1:
        raise InputError("the number of examples must be at least 1")
    if tolerance is not None and not linprog:
        raise InputError("a tolerance is for a linprog of yours")
    problems = _problems("L" if linprog else kinds if kinds is not None else "ABC" if solver or tracer else "ABCL")
    trial = Trial(rule, solver, tracer, linprog, None if tolerance is None else nonnegative(tolerance, "the tolerance"))
    seed = random.randrange(10**9) if seed is None else seed
    seeds, found = random.Random(seed), FuzzReport(seed, Tally())

    def fails(problem: Problem) -> bool:
        """The last failure is the one that is reported."""
        nonlocal found
        counts, traceback = found.counterexample is None and trial.tally.problems < examples, None
        try:
            with observed_by(step_limit()):
                failure = trial.fault(problem, counts)
        except UsersFault as fault:
            failure, traceback = str(fault), fault.traceback
        except WrongReturn:
            raise
        except Exception as error:
            failure = f"{type(error).__name__}: {error}"
        if failure:
            found = FuzzReport(seed, Tally(), problem, failure, {}, traceback)
        elif counts and progress:
            progress(1)
        return bool(failure)

    def examine(problem: Problem) -> None:
        if fails(problem):
            raise _Found

    with _storage_apart():
        while found.counterexample is None and (left := examples - trial.tally.problems) > 0:
            _search(problems, examine, min(left, _BATCH), seeds.getrandbits(64))
    if found.counterexample is not None:
        shrunken(found.counterexample, fails)
    counted = dict(sorted(trial.kinds.items()))
    return FuzzReport(seed, trial.tally, found.counterexample, found.failure, counted, found.traceback)


def _problems(kinds: str) -> st.SearchStrategy[Problem]:
    if not kinds or not set(kinds.upper()) <= set("ABCL"):
        raise InputError(f"the kinds must be some of the letters A, B, C and L, not {quoted(kinds)}")
    by_kind = {kind: linear_programs() if kind == "L" else planning_problems(kind) for kind in kinds.upper()}
    # Drawn evenly, since one_of would favour the kind that takes the most draws.
    return st.integers(0, 2**16).flatmap(lambda number: by_kind[random.Random(number).choice(list(by_kind))])


@contextmanager
def _storage_apart() -> Iterator[None]:
    """Hypothesis keeps caches in the working folder, even with no database."""
    home = vars(configuration).get("__hypothesis_home_directory")
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        configuration.set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(home)


def _search(problems: st.SearchStrategy[Problem], examine: Callable[[Problem], None], count: int, seed: int) -> None:
    """Hypothesis replays the smallest failure last, so that is the one left in the report."""
    settings = hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        derandomize=False,
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
        verbosity=hypothesis.Verbosity.quiet,
    )
    with suppress(_Found, hypothesis.errors.Flaky):
        hypothesis.seed(seed)(settings(hypothesis.given(problems)(examine)))()
