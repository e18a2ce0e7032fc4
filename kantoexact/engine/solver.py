"""Solve a linear program: propose answers, for the verifier to decide on."""

from collections.abc import Iterator

from kantoexact.engine import simplex
from kantoexact.engine.basis import Basis
from kantoexact.engine.form import ZERO, Rational, Sparse, StandardForm
from kantoexact.model.frozen import FrozenDict
from kantoexact.model.numbers import fraction
from kantoexact.model.program import LinearProgram
from kantoexact.model.results import Infeasible, Optimal, ProgramResult, Unbounded


def proposals(program: LinearProgram, guess: bool) -> Iterator[tuple[ProgramResult, Basis]]:
    """Answers, each with its basis. The last is right; one before it is a guess taken at its word.

    A guess is usually right, and the verifier's check is cheaper than the engine's own.
    """
    form = StandardForm(program)
    if crossed := _crossed_bounds(form):
        yield crossed, Basis(form)
        return
    if not guess:
        basis = Basis(form)
    else:
        from kantoexact.engine.guess import suggest_basis
        from kantoexact.engine.lifting import factorise

        hint = suggest_basis(form)
        basis = Basis(form, hint.members, hint.at_upper, factorise) if hint else Basis(form)
        if hint and hint.looks_optimal:
            yield optimum(basis), basis
        elif hint and hint.stuck is not None and hint.stuck in basis.positions:
            yield answer(basis, simplex.farkas(basis, hint.stuck, hint.must_rise)), basis
    yield answer(basis, simplex.optimise(basis)), basis


def answer(basis: Basis, outcome: simplex.Farkas | simplex.Ray | None) -> ProgramResult:
    """The outcome in the user's own rows and columns."""
    form = basis.form
    if isinstance(outcome, simplex.Farkas):
        return Infeasible(form.program, form.by_row(outcome.weights))
    if isinstance(outcome, simplex.Ray):
        point = form.by_column(enumerate(basis.values))
        return Unbounded(form.program, point, form.by_column(sorted(outcome.direction.items())))
    return optimum(basis)


def optimum(basis: Basis) -> Optimal:
    form = basis.form
    point = form.by_column(enumerate(basis.values))
    objective = form.program.constant + fraction(form.sign * _cost_of(basis))
    return Optimal(form.program, objective, point, form.by_row(basis.duals(form.cost), form.sign))


def _cost_of(basis: Basis) -> Rational:
    """Terms are gathered by denominator, which most share, to spare a long gcd for each."""
    numerators: Sparse = {}
    for cost, value in zip(basis.form.cost, basis.values, strict=True):
        if cost and value:
            denominator = int(value.denominator)
            numerators[denominator] = numerators.get(denominator, ZERO) + cost * value.numerator
    return sum((numerator / denominator for denominator, numerator in numerators.items()), ZERO)


def _crossed_bounds(form: StandardForm) -> Infeasible | None:
    for k, (low, high) in enumerate(zip(form.lower, form.upper, strict=True)):
        if high is not None and low is not None and low > high:
            if k < form.width:
                return Infeasible(form.program, FrozenDict(), ("column", form.program.columns[k].name))
            return Infeasible(form.program, FrozenDict(), ("row", form.program.rows[k - form.width].name))
    return None
