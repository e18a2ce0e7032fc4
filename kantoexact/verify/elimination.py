"""Sparse elimination on integers: whether columns are independent, and the multipliers that they fix."""

from collections.abc import Iterable
from fractions import Fraction
from math import gcd

# Σ coefficient·unknown = side, where the side is filed under SIDE.
Equation = dict[int, int]
SIDE = -1


def echelon(equations: Iterable[Equation]) -> dict[int, Equation] | None:
    """Each equation by its pivot, with no earlier pivot left in it, or None if the equations are dependent."""
    reduced: dict[int, Equation] = {}
    for equation in sorted(equations, key=len):
        for pivot, earlier in reduced.items():
            if pivot in equation:
                ours, theirs = equation[pivot], earlier[pivot]
                sums = {k: equation.get(k, 0) * theirs - earlier.get(k, 0) * ours for k in equation | earlier}
                common = gcd(*sums.values())
                equation = {k: value // common for k, value in sums.items() if value}
        unknown = next((k for k in equation if k != SIDE), None)
        if unknown is None:
            return None
        reduced[unknown] = equation
    return reduced


def solution(reduced: dict[int, Equation]) -> dict[int, Fraction]:
    """Of as many independent equations as there are unknowns."""
    values: dict[int, Fraction] = {}
    for pivot, equation in reversed(reduced.items()):
        known = sum(entry * values[k] for k, entry in equation.items() if k in values)
        values[pivot] = (Fraction(equation.get(SIDE, 0)) - known) / equation[pivot]
    return values
