"""Verify the answer to a linear program, in memory and at the speed that every solve needs.

checker.py proves the same from a file and shares no code with this; the tests hold both to every case.
Columns and rows are treated alike here: each has a value between two bounds, and a rate.
"""

from fractions import Fraction

from kantoexact.model.deadline import checkpoint
from kantoexact.model.errors import VerificationError, quoted
from kantoexact.model.numbers import ZERO, brief
from kantoexact.model.program import Column, LinearProgram, Row, items
from kantoexact.model.results import Basic, Infeasible, Optimal, ProgramResult, Unbounded, Vector
from kantoexact.verify.arithmetic import dot, excess, inner, require_known, scaled

Ratio = tuple[int, int]


def verify_program(result: ProgramResult) -> None:
    """Raise VerificationError unless the result is proved."""
    if isinstance(result, Optimal):
        _verify_optimal(result)
    elif isinstance(result, Unbounded):
        _verify_unbounded(result)
    else:
        _verify_infeasible(result)


def label(item: Column | Row) -> str:
    return f"{type(item).__name__.lower()} {quoted(item.name)}"


def values_at(program: LinearProgram, point: Vector) -> list[Ratio]:
    """x for each column, then Ax for each row."""
    require_known("column", point, {column.name for column in program.columns})
    x, scale = scaled(point)
    rows: dict[str, dict[str, Fraction]] = {row.name: {} for row in program.rows}
    values = []
    for column in program.columns:
        name = column.name
        if name in x:
            values.append(point[name].as_integer_ratio())
            for row, entry in column.entries.items():
                rows[row][name] = entry
        else:
            values.append((0, 1))
    for entries in rows.values():
        numerator, denominator = dot(entries, x)
        values.append((numerator, denominator * scale))
    checkpoint()
    return values


def rates_at(program: LinearProgram, dual: Vector, with_costs: bool = True) -> list[Ratio]:
    """c − Aᵀy for each column, then y for each row. For all x, c·x = Σ rate·value."""
    require_known("row", dual, {row.name for row in program.rows})
    y, scale = scaled(dual)
    rates = []
    for column in program.columns:
        numerator, denominator = dot(column.entries, y)
        cost, cost_denominator = column.cost.as_integer_ratio() if with_costs else (0, 1)
        denominator *= scale
        rates.append((cost * denominator - numerator * cost_denominator, denominator * cost_denominator))
    checkpoint()
    return rates + [(y.get(row.name, 0), scale) for row in program.rows]


def costs_of(program: LinearProgram) -> dict[str, Fraction]:
    return {column.name: column.cost for column in program.columns}


def _broken(what: str, item: Column | Row, side: str, amount: Fraction) -> VerificationError:
    return VerificationError(f"the {what} breaks the {side} bound of {label(item)} by {brief(amount)}")


def verify_point(
    program: LinearProgram, point: Vector, rates: list[Ratio] | None = None, basis: Basic | None = None
) -> None:
    """The point is feasible, and each term rate·value is at the bound where it is best."""
    everything = items(program)
    rates, memberships = rates or [(0, 1)] * len(everything), _memberships(program, basis)
    for item, (n, d), (rate, _), is_basic in zip(
        everything, values_at(program, point), rates, memberships, strict=True
    ):
        lower, upper = item.lower, item.upper
        above = 1 if lower is None else n if lower is ZERO else excess(n, d, lower)
        below = -1 if upper is None else above if upper is lower else excess(n, d, upper)
        if above < 0 and lower is not None:
            raise _broken("point", item, "lower", lower - Fraction(n, d))
        if below > 0 and upper is not None:
            raise _broken("point", item, "upper", Fraction(n, d) - upper)
        if rate and (above if (rate > 0) != program.maximize else below):
            raise VerificationError(f"the duals do not rule out doing better by moving {label(item)}")
        if rate if is_basic else is_basic is False and above and below and (n or (lower, upper) != (None, None)):
            raise VerificationError(f"the basis is not that of the solution at {label(item)}")


def _memberships(program: LinearProgram, basis: Basic | None) -> list[bool] | list[None]:
    if basis is None:
        return [None] * (len(program.columns) + len(program.rows))
    columns, rows = map(set, basis)
    found = [column.name in columns for column in program.columns] + [row.name in rows for row in program.rows]
    if not sum(found) == len(basis.columns) + len(basis.rows) == len(program.rows):
        raise VerificationError("the basis must name as many columns and rows as there are rows")
    return found


def _verify_optimal(result: Optimal) -> None:
    program = result.problem
    verify_point(program, result.primal, rates_at(program, result.dual), result.basis)
    if error := result.objective - program.constant - inner(costs_of(program), result.primal):
        raise VerificationError(f"the objective is off by {brief(error)}")


def verify_ray(program: LinearProgram, ray: Vector) -> None:
    """It moves towards no finite bound."""
    for item, (n, d) in zip(items(program), values_at(program, ray), strict=True):
        if n and (item.lower if n < 0 else item.upper) is not None:
            raise _broken("ray", item, "lower" if n < 0 else "upper", abs(Fraction(n, d)))


def _verify_unbounded(result: Unbounded) -> None:
    program = result.problem
    verify_point(program, result.primal)
    verify_ray(program, result.ray)
    slope = inner(costs_of(program), result.ray)
    if slope <= 0 if program.maximize else slope >= 0:
        raise VerificationError("the ray does not improve the objective")


def _verify_infeasible(result: Infeasible) -> None:
    program = result.problem
    if result.crossed:
        kind, name = result.crossed
        for item in program.rows if kind == "row" else program.columns:
            is_crossed = item.lower is not None and item.upper is not None and item.lower > item.upper
            if item.name == name and is_crossed and not result.farkas:
                return
        raise VerificationError(f"the bounds of {kind} {quoted(name)} do not cross")
    if contradiction(program, result.farkas) <= 0:
        raise VerificationError("the Farkas vector shows no contradiction")


def conflict(program: LinearProgram, farkas: Vector) -> list[tuple[Column | Row, Ratio]]:
    """The bounds that a Farkas vector combines: a lower one at a positive weight, else an upper."""
    weights = rates_at(program, farkas, with_costs=False)
    return [(item, weight) for item, weight in zip(items(program), weights, strict=True) if weight[0]]


def contradiction(program: LinearProgram, farkas: Vector) -> Fraction:
    """The least that Σ weight·value can be within the bounds. For every x that sum is zero."""
    least = ZERO
    for item, (n, d) in conflict(program, farkas):
        bound = item.lower if n > 0 else item.upper
        if bound is None:
            raise VerificationError(f"the Farkas vector needs a bound that {label(item)} lacks")
        if bound:
            least += Fraction(n, d) * bound
    return least
