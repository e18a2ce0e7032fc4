"""Sums of rationals over a common denominator, because Fraction takes a gcd for every term."""

from collections.abc import Container, Mapping
from fractions import Fraction
from math import gcd, lcm
from typing import TypeVar

from kantoexact.model.errors import VerificationError, quoted

Key = TypeVar("Key")


def scaled(vector: Mapping[Key, Fraction]) -> tuple[dict[Key, int], int]:
    """Integers and a positive scale, with vector = integers / scale."""
    ratios = {name: value.as_integer_ratio() for name, value in vector.items()}
    scale, factors = 1, {}
    denominators = sorted({denominator for _, denominator in ratios.values()}, reverse=True)
    for denominator in denominators:
        factors[denominator], remainder = divmod(scale, denominator)
        if remainder:
            scale, factors = lcm(scale, denominator), {}
    factors |= {denominator: scale // denominator for denominator in denominators if denominator not in factors}
    return {name: n * factors[d] for name, (n, d) in ratios.items() if n}, scale


def dot(coefficients: Mapping[Key, Fraction], integers: Mapping[Key, int]) -> tuple[int, int]:
    """Σ coefficient·integer, as a numerator and a positive denominator."""
    total, common = 0, 1
    for name, coefficient in coefficients.items():
        if name in integers:
            numerator, denominator = coefficient.as_integer_ratio()
            if denominator == common:
                total += numerator * integers[name]
                continue
            if common % denominator:
                factor = denominator // gcd(common, denominator)
                total, common = total * factor, common * factor
            total += numerator * (common // denominator) * integers[name]
    return total, common


def inner(first: Mapping[Key, Fraction], second: Mapping[Key, Fraction]) -> Fraction:
    integers, scale = scaled(second)
    numerator, denominator = dot(first, integers)
    return Fraction(numerator, denominator * scale)


def excess(numerator: int, denominator: int, other: Fraction) -> int:
    """An integer with the sign of numerator/denominator − other."""
    other_numerator, other_denominator = other.as_integer_ratio()
    return numerator * other_denominator - other_numerator * denominator


def require_known(kind: str, vector: Mapping[str, object], known: Container[str]) -> None:
    for name in vector:
        if name not in known:
            raise VerificationError(f"{kind} {quoted(name)} is not in the problem")
