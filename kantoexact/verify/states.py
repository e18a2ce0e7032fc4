"""What a state implies for every variable, recomputed from the problem's data alone, and the conditions on it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from kantoexact.model.numbers import ZERO
from kantoexact.model.trace import Violation
from kantoexact.verify.arithmetic import scaled
from kantoexact.verify.elimination import SIDE, echelon, solution

PRIMAL, DUAL, SLACKNESS, BASIS = "primal feasibility", "dual feasibility", "complementary slackness", "the basis"
Numbers = Mapping[int, Fraction]


class Amounts(NamedTuple):
    """A number for each variable, in variable order, as integers over one positive scale."""

    integers: list[int]
    scale: int

    def __call__(self, variable: int) -> Fraction:
        return Fraction(self.integers[variable], self.scale)


class Equations:
    """slack + Σ column·v + parameter·z0 = side in each row, in integers over one denominator.

    Variables are numbered: the columns, the slacks, then z0. Those in `barred` must be 0, so their losses are free.
    """

    def __init__(
        self, names: list[str], columns: Sequence[Numbers], sides: Numbers, parameter: Numbers, barred: Collection[int]
    ) -> None:
        self.names, self.barred, self.sides, self.parameter = names, set(barred), sides, parameter
        self.width, self.height, self.z0 = len(columns), len(names) - len(columns), len(names)
        slacks = [{row: Fraction(1)} for row in range(self.height)]
        everything = [*columns, *slacks, parameter, sides]
        integers, self._scale = scaled({(k, r): v for k, column in enumerate(everything) for r, v in column.items()})
        self.columns: list[dict[int, int]] = [{} for _ in everything]
        for (k, row), integer in integers.items():
            self.columns[k][row] = integer
        self._right_sides = self.columns.pop()

    def values(self, levels: Sequence[Fraction], z0: Fraction = ZERO, with_sides: bool = True) -> Amounts:
        """The columns' own levels, then the slacks that they leave."""
        integers, scale = scaled({k: v for k, v in enumerate(levels) if v is not ZERO} | {self.z0: z0})
        slacks = [self._right_sides.get(row, 0) * scale * with_sides for row in range(self.height)]
        for k, level in integers.items():
            for row, entry in self.columns[k].items():
                slacks[row] -= entry * level
        return Amounts([integers.get(k, 0) * self._scale for k in range(self.width)] + slacks, scale * self._scale)

    def losses(self, multipliers: Sequence[Fraction], gains: Numbers) -> Amounts:
        """What each variable's column is worth at the multipliers, less what it gains."""
        integers, scale = scaled({**gains, **{-1 - row: value for row, value in enumerate(multipliers)}})
        prices = [integers.get(-1 - row, 0) for row in range(self.height)]
        losses = [
            sum([entry * prices[row] for row, entry in column.items()]) - integers.get(k, 0) * self._scale
            for k, column in enumerate(self.columns[:-1])
        ]
        return Amounts(losses, scale * self._scale)

    def is_basis(self, members: Collection[int]) -> bool:
        """Whether these variables' columns are as many as the equations, and independent."""
        return len(members) == self.height and echelon(self.columns[k] for k in members) is not None

    def pricing(self, members: Collection[int], variable: int) -> Amounts | None:
        """The row of a basic variable in the tableau of these members, or None if they are no basis."""
        reduced = echelon(self.columns[k] | ({SIDE: self._scale} if k == variable else {}) for k in members)
        if reduced is None or len(members) != self.height:
            return None
        prices = solution(reduced)
        return self.losses([prices[row] for row in range(self.height)], {})


def worth(vector: Numbers, multipliers: Sequence[Fraction]) -> Fraction:
    return sum((entry * multipliers[row] for row, entry in vector.items()), ZERO)


def state_violations(
    step: int, equations: Equations, values: Amounts, losses: Amounts, basis: Collection[int], kept: Collection[str]
) -> Iterator[Violation]:
    """Only basic variables have a value, and only others a loss. `kept` says which feasibilities must hold too."""
    for k, (value, loss) in enumerate(zip(values.integers, losses.integers, strict=True)):
        name, is_barred = equations.names[k], k in equations.barred
        if PRIMAL in kept and (value < 0 or (value and is_barred)):
            detail = "it is below zero" if value < 0 else "its equation fails"
            yield Violation(step, PRIMAL, name, detail, abs(values(k)))
        if DUAL in kept and loss < 0 and not is_barred:
            yield Violation(step, DUAL, name, "its loss is below zero", -losses(k))
        if value and loss:
            yield Violation(step, SLACKNESS, name, "value × loss differs from zero", values(k) * losses(k))
        elif value and k not in basis:
            yield Violation(step, BASIS, name, "it is not basic but differs from zero", values(k))
        elif loss and k in basis:
            yield Violation(step, BASIS, name, "it is basic but its loss differs from zero", losses(k))
