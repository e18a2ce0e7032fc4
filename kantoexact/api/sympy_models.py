"""`lpmin` and `lpmax`: sympy's interface, with verified answers."""

from collections.abc import Iterable
from typing import Any

import sympy
from sympy.solvers.simplex import InfeasibleLPError, UnboundedLPError

from kantoexact.model.relations import Relations
from kantoexact.model.results import Infeasible, Unbounded
from kantoexact.solving.answers import solve


def lpmin(f: Any, constr: Iterable[Any]) -> tuple[Any, dict[Any, Any]]:
    """The least value of `f` under the relations, and the point by symbol. It raises sympy's own errors."""
    return _optimum(f, constr, maximize=False)


def lpmax(f: Any, constr: Iterable[Any]) -> tuple[Any, dict[Any, Any]]:
    """The greatest value of `f` under the relations, and the point by symbol. It raises sympy's own errors."""
    return _optimum(f, constr, maximize=True)


def _optimum(objective: Any, constraints: Iterable[Any], maximize: bool) -> tuple[Any, dict[Any, Any]]:
    relations = Relations(objective, constraints)
    result = solve(relations.program(maximize))
    if isinstance(result, Infeasible):
        raise InfeasibleLPError("No solution meets all the constraints.")
    if isinstance(result, Unbounded):
        raise UnboundedLPError("The objective improves without end.")
    point = {symbol: sympy.Rational(result.primal[name]) for symbol, name in relations.names.items()}
    return sympy.Rational(result.objective), point
