"""A program in doubles, scaled by powers of two so that nothing overflows and tolerances mean something."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kantoexact.engine.form import ONE, Rational, StandardForm, converted
from kantoexact.engine.rules import magnitude

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]

# HiGHS scales a matrix itself, by up to this many bits. A wider one is scaled here, and is a sign of trouble.
_TAME_BITS = 34
# Its tolerances are absolute, so the largest cost and the typical side are brought within these powers of two.
_COST_BITS, _SIDE_BITS = (0, 20), (-4, 20)


class Split(NamedTuple):
    """mantissa·2^exponent, which holds numbers beyond the range of doubles. An absent one has the mantissa NaN."""

    mantissas: Floats
    exponents: Integers

    def times(self, bits: Integers | int, absent: float = 0) -> Floats:
        values: Floats = np.ldexp(self.mantissas, np.clip(self.exponents + bits, -1000, 1000))
        values[np.isnan(values)] = absent
        return values

    @property
    def is_present(self) -> NDArray[np.bool_]:
        return np.abs(self.mantissas) > 0


def _nearest(value: Rational) -> float:
    """Infinite if a double cannot hold it, for being too small as well."""
    try:
        return number if abs(number := float(value)) > 1e-300 or not value else math.inf
    except OverflowError:
        return math.inf


def split(values: Sequence[Rational | None]) -> Split:
    mantissas, exponents = np.frexp(np.array(converted(values, _nearest), dtype=float))
    for k in np.flatnonzero(np.isinf(mantissas)).tolist():
        if value := values[k]:
            exponents[k] = bits = magnitude(value)
            mantissas[k] = float(value / (2 * ONE) ** bits)
    return Split(mantissas, exponents.astype(np.int64))


class Doubles(NamedTuple):
    """Minimise cost·x, with bounds for the columns and then the rows. The matrix is stored by column."""

    cost: Floats
    lower: Floats
    upper: Floats
    owners: Integers
    rows: Integers
    entries: Floats

    @property
    def width(self) -> int:
        return len(self.cost)

    @property
    def height(self) -> int:
        return len(self.lower) - len(self.cost)

    def priced(self, duals: Floats) -> Floats:
        return np.bincount(self.owners, self.entries * duals[self.rows], self.width).astype(float)

    def activities(self, point: Floats) -> Floats:
        return np.bincount(self.rows, self.entries * point[self.owners], self.height).astype(float)


class Scaled:
    """The form's variable k is 2^units[k] times the variable of `doubles`."""

    def __init__(self, form: StandardForm) -> None:
        self.form, n = form, form.width
        owners, rows = np.repeat(np.arange(n), np.diff(form.starts)), np.array(form.entry_rows, dtype=np.int64)
        entries, cost = split(form.entry_values), split(form.cost[:n])
        lower, upper = split(form.lower), split(form.upper)
        present = entries.is_present
        self.is_wild = bool(np.abs(entries.exponents[present]).max(initial=0) > _TAME_BITS)
        self.units = np.zeros(n + form.height, dtype=np.int64)
        if self.is_wild:
            self._balance(owners[present], n + rows[present], entries.exponents[present])
        sides = np.concatenate([(side.exponents - self.units)[side.is_present] for side in (lower, upper)])
        self.units += _excess(int(np.median(sides)) if len(sides) else 0, _SIDE_BITS)
        costs = (cost.exponents + self.units[:n])[cost.is_present]
        self.cost_unit = _excess(int(costs.max()) if len(costs) else 0, _COST_BITS)
        self.doubles = Doubles(
            cost.times(self.units[:n] - self.cost_unit),
            lower.times(-self.units, -math.inf),
            upper.times(-self.units, math.inf),
            owners,
            rows,
            entries.times(self.units[owners] - self.units[n + rows]),
        )

    def _balance(self, columns: Integers, rows: Integers, exponents: Integers) -> None:
        """Bring the largest entry of each row, and then of each column, near 1."""
        for lines, sign in ((rows, 1), (columns, -1)):
            largest = np.full(len(self.units), np.iinfo(np.int64).min)
            np.maximum.at(largest, lines, exponents + self.units[columns] - self.units[rows])
            self.units[lines] += sign * largest[lines]


def _excess(bits: int, allowed: tuple[int, int]) -> int:
    return bits - min(max(bits, allowed[0]), allowed[1])
