"""Verify a curve: its pieces leave no gap, and each one's signs hold over its whole interval."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import count

import sympy
from sympy import QQ

from kantoexact.model.analyses import Curve, Interval
from kantoexact.model.deadline import checkpoint
from kantoexact.model.errors import VerificationError
from kantoexact.model.numbers import fraction
from kantoexact.symbolic.algebra import Element, T, value_at
from kantoexact.symbolic.conditions import Condition, Prover
from kantoexact.verify.shapes import is_rational, require_shape

RING = sympy.ring([T], QQ)[0]


def verify_curve(curve: Curve) -> None:
    """Raise VerificationError unless every piece is proved and together they cover the range."""
    require_shape(curve, lambda value: is_rational(value) or isinstance(value, sympy.Expr))
    prover, uncovered = Prover(curve.problem, RING), [curve.interval]
    for interval, solution in curve.pieces:
        checkpoint("pieces verified")
        if interval.is_empty:
            raise VerificationError(f"the piece {interval} is empty")
        for condition in set(prover.conditions(solution, [interval.sample()])):
            if not holds_throughout(condition, interval):
                raise VerificationError(f"on {interval}, the sign of {condition.about} does not hold throughout")
        uncovered = [part for gap in uncovered for part in gap.without(interval)]
    if uncovered:
        raise VerificationError(f"no piece covers {uncovered[0]}")


def holds_throughout(condition: Condition, interval: Interval) -> bool:
    """A quotient changes sign only at a pole, or at a root of odd multiplicity inside the interval."""
    numerator, denominator, _, is_strict = condition
    if _has_root(denominator, interval) or (is_strict and _has_root(numerator, interval)):
        return False
    if not numerator:
        return True
    factors = [(numerator, 1)] if numerator.degree() <= 1 else numerator.sqf_list()[1]
    inside = interval._replace(open_low=True, open_high=True)
    if any(power % 2 and _has_root(factor, inside) for factor, power in factors):
        return False
    signs = (value_at(numerator, [t]) * value_at(denominator, [t]) for t in _points(interval))
    return next((sign > 0 for sign in signs if sign), True)


def _points(interval: Interval) -> Iterable[Fraction]:
    """Distinct points inside, of which a polynomial can vanish at only a few."""
    point = interval.sample()
    for _ in [0] if interval.is_point else count():
        yield point
        point = interval._replace(low=point).sample()


def linear_root(polynomial: Element) -> Fraction:
    return fraction(-polynomial.coeff(1) / polynomial.LC)


def _has_root(polynomial: Element, interval: Interval) -> bool:
    """Exactly, by Sturm's theorem where the root is not simply read off."""
    if interval.is_empty or polynomial.is_ground:
        return not interval.is_empty and not polynomial
    if polynomial.degree() == 1:
        return interval.holds(linear_root(polynomial))
    ends = [(interval.low, interval.open_low), (interval.high, interval.open_high)]
    excluded = sum(is_open and end is not None and not value_at(polynomial, [end]) for end, is_open in ends)
    limits = [None if end is None else sympy.Rational(end.numerator, end.denominator) for end, _ in ends]
    return bool(sympy.Poly(polynomial.as_expr(), T).sqf_part().count_roots(*limits) > excluded)
