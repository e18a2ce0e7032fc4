"""`closed_form`: the answer in several symbols at once, and the inequalities under which it holds."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

import sympy
from sympy import QQ

from kantoexact.model import limits
from kantoexact.model.analyses import ClosedForm, Expression
from kantoexact.model.deadline import checkpoint, limited_to
from kantoexact.model.errors import InputError, LimitError, VerificationError, located
from kantoexact.model.lowering import Lowering
from kantoexact.model.numbers import Number, exact
from kantoexact.model.planning import PlanningProblem
from kantoexact.model.program import Problem
from kantoexact.solving.guards import require_no_integers, require_problem
from kantoexact.symbolic.algebra import Element, element, numbers_of, value_at
from kantoexact.symbolic.conditions import Condition, Prover
from kantoexact.symbolic.formulas import formulas_near


def closed_form(problem: Problem, at: Mapping[Any, Number], *, time_limit: float | None = None) -> ClosedForm:
    """The verified answer of the basis that is optimal at the sample point `at`, {symbol: value}.

    Inequalities that follow from the symbols' own assumptions, such as positive=True, are left out.
    """
    require_problem(problem)
    require_no_integers(problem)
    program = Lowering(problem).program if isinstance(problem, PlanningProblem) else problem
    data = [value for value in numbers_of(program) if not isinstance(value, Fraction)]
    symbols = sorted({symbol for value in data for symbol in value.free_symbols}, key=str)
    if not symbols:
        raise InputError("the problem holds no symbols; solve() is for that")
    sizes = {
        "symbols": (len(symbols), limits.SYMBOLS),
        "rows": (len(program.rows), limits.CLOSED_FORM_ROWS),
        "as the degree of a datum": (max(map(_degree, data)), limits.SYMBOL_DEGREE),
    }
    for what, (size, limit) in sizes.items():
        if size > limit:
            raise LimitError(f"the problem has {size} {what}, past the limit of {limit} for a closed form")
    point = [_sample_value(symbol, at) for symbol in symbols]
    with limited_to(time_limit):
        prover = Prover(problem, sympy.field(symbols, QQ)[0])
        try:
            solution = formulas_near(prover.data, prover.lowering, point)
        except ZeroDivisionError:
            raise InputError("a datum divides by zero at the sample point") from None
        # A datum or a formula may have a pole that cancels from every condition.
        formulas = [element(prover.field, value) for value in (*data, *_formulas_in(vars(solution)))]
        return ClosedForm(solution, tuple(_inequalities(prover.conditions(solution, point), formulas, point)))


def _formulas_in(values: Mapping[str, Any]) -> Iterator[Expression]:
    for value in values.values():
        if isinstance(value, Mapping):
            yield from _formulas_in(value)
        elif isinstance(value, sympy.Expr):
            yield value


def _inequalities(conditions: list[Condition], formulas: list[Element], point: list[Fraction]) -> Iterator[Expression]:
    """Each factor of a denominator keeps its sign at the sample, and the numerators then have theirs."""
    quotients = [(c.numerator / c.denominator, c.is_strict) for c in conditions]
    positive: dict[Element, None] = {}
    for denominator in dict.fromkeys(value.denom for value in [*formulas, *(q for q, _ in quotients)]):
        checkpoint()
        for factor, _ in _factored(denominator)[1]:
            positive[factor if value_at(factor, point) > 0 else -factor] = None
    inequalities = dict.fromkeys(factor.as_expr() > 0 for factor in positive)
    for quotient, is_strict in quotients:
        checkpoint()
        value = value_at(quotient, point)
        if value < 0 or (is_strict and not value):
            raise VerificationError("the formulas are not optimal at the sample point")
        sign = 1 if value_at(quotient.denom, point) > 0 else -1
        content, factors = _factored(sign * quotient.numer)
        product = sympy.sign(QQ.to_sympy(content))
        for factor, power in factors:
            if factor not in positive and -factor not in positive and not factor.as_expr().is_positive:
                product *= factor.as_expr() ** power
            elif value_at(factor, point) < 0:
                product *= (-1) ** power
        inequalities[product > 0 if is_strict else product >= 0] = None
    return (inequality for inequality in inequalities if inequality is not sympy.true)


def _factored(polynomial: Element) -> Any:
    """Factoring only shortens the inequalities, and with long coefficients it can take hours."""
    if any(abs(coefficient.numerator).bit_length() > 256 for coefficient in polynomial.coeffs()):
        return QQ.one, [(polynomial, 1)]
    return polynomial.factor_list()


def _degree(value: Expression) -> int:
    """A bound on the degree, found without expanding."""
    if value.is_Pow and value.exp.is_Integer:
        return abs(int(value.exp)) * _degree(value.base)
    degrees = list(map(_degree, value.args))
    return (sum(degrees) if value.is_Mul else max(degrees)) if degrees else int(value.is_Symbol)


def _sample_value(symbol: Expression, at: Mapping[Any, Number]) -> Fraction:
    value = at.get(symbol, at.get(symbol.name))
    with located(f"the sample point's value for {symbol}"):
        if value is None or type(number := exact(value)) is not Fraction:
            raise InputError("it must be given, as a number")
        if sympy.failing_assumptions(sympy.Rational(number.numerator, number.denominator), **symbol.assumptions0):
            raise InputError("it goes against the symbol's assumptions")
    return number
