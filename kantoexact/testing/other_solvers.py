"""Hold someone else's solver to our answers."""

import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from kantoexact.model.errors import InputError, quoted, users_traceback
from kantoexact.model.numbers import ONE, ZERO, brief, exact
from kantoexact.model.program import LinearProgram, items
from kantoexact.model.results import Optimal, ProgramResult

_STATUSES = {0: "optimal", 2: "infeasible", 3: "unbounded"}
_MOST_SECONDS = 5  # For a program of a few rows, which takes milliseconds unless the solver cycles.


class UsersFault(Exception):
    """Their function raised. That says nothing of the methods, and they need its traceback."""

    def __init__(self, error: Exception) -> None:
        super().__init__(f"your function raised {type(error).__name__}: {error}")
        self.traceback = users_traceback(error)
        self.kind = type(error).__name__


class WrongReturn(InputError):
    """Their function returned no answer at all, which is no counterexample either."""


def called(function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except Exception as error:
        raise UsersFault(error) from None


class _Stuck(BaseException):
    pass


@contextmanager
def _watched() -> Iterator[None]:
    """Stop a solver that cycles, if this thread can be interrupted and the caller has no alarm of their own."""
    is_main = threading.current_thread() is threading.main_thread()
    if not (is_main and hasattr(signal, "SIGVTALRM")) or signal.getitimer(signal.ITIMER_VIRTUAL)[0]:
        yield
        return

    def ring(*_: Any) -> None:
        raise _Stuck

    previous = signal.signal(signal.SIGVTALRM, ring)
    signal.setitimer(signal.ITIMER_VIRTUAL, _MOST_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def scipy_arguments(program: LinearProgram, number: Callable[[Fraction], Any]) -> list[Any]:
    """c, A_ub, b_ub, A_eq, b_eq and bounds, for a minimum."""
    below, equal = [], []
    for row in program.rows:
        entries = [column.entries.get(row.name, ZERO) for column in program.columns]
        if row.lower is not None and row.lower == row.upper:
            equal.append((entries, row.lower))
            continue
        for sign, side in ((1, row.upper), (-1, row.lower)):
            if side is not None:
                below.append(([sign * entry for entry in entries], sign * side))
    costs = [number(-column.cost if program.maximize else column.cost) for column in program.columns]
    blocks = [
        part or None
        for rows in (below, equal)
        for part in ([list(map(number, entries)) for entries, _ in rows], [number(side) for _, side in rows])
    ]
    bounds = [
        tuple(None if b is None else number(b) for b in (column.lower, column.upper)) for column in program.columns
    ]
    return [costs, *blocks, bounds]


def _plain(value: Fraction) -> Fraction | int:
    return value.numerator if value.denominator == 1 else value


def linprog_fault(linprog: Callable[..., Any], truth: ProgramResult, tolerance: Fraction | None) -> str | None:
    """With a tolerance the function is given floats, and otherwise integers and Fractions."""
    try:
        with _watched():
            status, value, point = _read(
                called(linprog, *scipy_arguments(truth.problem, _plain if tolerance is None else float))
            )
    except _Stuck:
        return f"your linprog has not ended after {_MOST_SECONDS} s"
    except UsersFault as fault:  # sympy's way to say that there is no optimum.
        status, value, point = next((s for s in ("infeasible", "unbounded") if s in fault.kind.lower()), ""), None, None
        if not status:
            raise
    if status != truth.status:
        return f"your linprog says {status}, and the program is {truth.status}"
    try:
        return _numbers_fault(truth, value, point, tolerance or ZERO) if isinstance(truth, Optimal) else None
    except (InputError, TypeError) as error:
        return f"your linprog says optimal, and its numbers cannot be read: {error}"


def _read(answer: Any) -> tuple[str, Any, Any]:
    if isinstance(answer, tuple) and len(answer) == 2:
        return "optimal", *answer
    fields = {
        k: answer.get(k) if isinstance(answer, Mapping) else getattr(answer, k, None) for k in ("status", "fun", "x")
    }
    if fields["status"] is None:
        raise WrongReturn(
            f"a linprog must return status, fun and x, or the optimum and the point, not {quoted(answer)}"
        )
    return _STATUSES.get(fields["status"], f"status {fields['status']}"), fields["fun"], fields["x"]


def _numbers_fault(truth: Optimal, value: Any, point: Any, tolerance: Fraction) -> str | None:
    def is_above(first: Fraction, second: Fraction) -> bool:
        return first - second > tolerance * max(ONE, abs(first), abs(second))

    program, sense = truth.problem, -1 if truth.problem.maximize else 1
    optimum, claimed = sense * (truth.objective - program.constant), exact(value)
    if is_above(claimed, optimum) or is_above(optimum, claimed):
        return f"your linprog gives the minimum {brief(claimed)}, and it is {brief(optimum)}"
    if point is None:
        return None
    x = list(map(exact, point))
    if len(x) != len(program.columns):
        return f"your linprog gives {len(x)} values for {len(program.columns)} variables"
    pairs = list(zip(program.columns, x, strict=True))
    totals = [sum((c.entries.get(row.name, ZERO) * v for c, v in pairs), ZERO) for row in program.rows]
    for item, level in zip(items(program), x + totals, strict=True):
        if (item.lower is not None and is_above(item.lower, level)) or (
            item.upper is not None and is_above(level, item.upper)
        ):
            return f"your linprog's point breaks the limits of {item.name}, which is {brief(level)} there"
    reached = sense * sum((column.cost * level for column, level in pairs), ZERO)
    return (
        f"your linprog's point costs {brief(reached)}, and the minimum is {brief(optimum)}"
        if is_above(reached, optimum)
        else None
    )
