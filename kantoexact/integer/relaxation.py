"""A case's relaxation in doubles, and whole weights that its duals suggest."""

from collections.abc import Iterator
from fractions import Fraction
from math import inf, isnan, ldexp
from typing import NamedTuple

import numpy as np

from kantoexact.engine.guess.highs import DUAL, Highs, Settings
from kantoexact.engine.guess.scaling import Floats, Parts
from kantoexact.model.trees import Leaf

# The coarsest that proves enough is taken, to keep the certificate short.
_SCALES = np.array([1, 2, 12, 120, 1e3, 1e4, 1e6, 1e8, 1e10, 1e12])[:, None]
# A column that is unbounded on one side gets this much of a push towards it, so that rounding leaves its rate right.
_PUSH = 2e-7
_ERROR = 1e-12  # Of a sum in doubles, relative to the sum of its terms' sizes.
_FIRST_SEARCH: Settings = {
    "mip_max_nodes": 500,
    "mip_rel_gap": 0.0,
    "primal_feasibility_tolerance": 1e-7,
    "solver": "choose",
}


class Outcome(NamedTuple):
    """`duals` are a Farkas vector if the cost is infinite. A cost of NaN means that HiGHS failed."""

    cost: float
    point: Floats
    duals: Floats


def suits_doubles(parts: Parts) -> bool:
    """No product of the data may overflow or vanish, or the bounds on the errors of its sums would fail."""
    numbers = parts.cost, parts.lower, parts.upper, parts.entries
    return all(np.abs(each.exponents[each.is_present]).max(initial=0) < 200 for each in numbers)


class Relaxation:
    def __init__(self, parts: Parts) -> None:
        self._doubles = parts.doubles(np.zeros_like(parts.lower.exponents))
        n = self.width = self._doubles.width
        self.cost, self.lower, self.upper = (part.copy() for part in self._doubles[:3])
        push = np.isinf(self.lower[:n]).astype(float) - np.isinf(self.upper[:n])
        push = push * _PUSH * np.maximum(np.abs(self.cost), 1)
        self._sizes = self._doubles._replace(entries=np.abs(self._doubles.entries))
        self.highs = Highs(self._doubles._replace(cost=self.cost + push))
        self._known = self.lower.copy(), self.upper.copy()
        if isnan(self.solve().cost):  # The push has made it unbounded.
            self.highs = Highs(self._doubles)

    def first_solution(self, integers: list[int]) -> Floats | None:
        """From a short search of HiGHS's own."""
        highs = Highs(self._doubles)
        highs.solver.changeColsIntegrality(
            len(integers), np.array(integers, np.int32), np.ones(len(integers), np.uint8)
        )
        highs.run(_FIRST_SEARCH, stage="HiGHS, for a first solution…")
        solution = highs.solver.getSolution()
        return np.array(solution.col_value) if solution.value_valid else None

    def solve(self, most_iterations: int | None = None) -> Outcome:
        solver, n = self.highs.solver, self.width
        for k in np.flatnonzero((self.lower != self._known[0]) | (self.upper != self._known[1])).tolist():
            change = solver.changeColBounds if k < n else solver.changeRowBounds
            change(k if k < n else k - n, self.lower[k], self.upper[k])
        self._known = self.lower.copy(), self.upper.copy()
        status = self.highs.run_briefly(DUAL, most_iterations)
        if status == "Infeasible" and solver.getDualRayExist()[1]:
            return Outcome(inf, self.cost, np.asarray(solver.getDualRay()[2]))
        if status not in ("Optimal", "IterationLimit" if most_iterations else ""):
            return Outcome(np.nan, self.cost, self.cost)
        solution = solver.getSolution()
        point = np.array(solution.col_value)
        return Outcome(float(self.cost @ point), point, np.array(solution.row_dual))

    def finest_leaf(self, duals: Floats) -> Leaf:
        given = self._doubles
        is_usable = np.isfinite(np.where(duals > 0, given.lower[self.width :], given.upper[self.width :]))
        rows = np.flatnonzero(weights := np.rint(_SCALES[-1] * np.nan_to_num(duals) * is_usable))
        return Leaf(int(_SCALES[-1, 0]), tuple(rows.tolist()), tuple(map(int, weights[rows])))

    def leaves(self, duals: Floats, is_farkas: bool, needed: float) -> Iterator[tuple[Leaf, bool]]:
        """Roundings of the duals that seem to bound the cost above `needed`, each with whether that is beyond doubt."""
        n, doubles = self.width, self._doubles
        duals = np.where(np.isinf(np.where(duals > 0, self.lower[n:], self.upper[n:])), 0, duals)
        if is_farkas:
            duals, needed = duals / (np.abs(duals).max() or 1), 0
        weights, scales = np.rint(_SCALES * duals), _SCALES * (not is_farkas)
        used = np.flatnonzero(weights[-1, doubles.rows])
        owners = doubles.owners[used] + n * np.arange(len(_SCALES))[:, None]
        terms = weights[:, doubles.rows[used]] * doubles.entries[used]
        priced = np.bincount(owners.ravel(), terms.ravel(), n * len(_SCALES)).reshape(-1, n)
        rates = np.hstack([scales * self.cost - priced, weights])
        doubts = (
            _ERROR
            * _SCALES
            * np.concatenate([np.abs(self.cost) * (not is_farkas) + self._sizes.priced(np.abs(duals)), np.abs(duals)])
        )
        is_clear = np.abs(rates) > doubts
        limits = np.where(is_clear, np.where(rates > 0, self.lower, self.upper), 0)
        margins = (rates * limits).sum(axis=1) - (scales * needed)[:, 0]
        reach = np.maximum(*(np.abs(np.nan_to_num(side, posinf=0, neginf=0)) for side in (self.lower, self.upper)))
        errors = 4 * doubts @ reach + _ERROR * np.abs(scales * needed)[:, 0]
        is_open = np.isinf(self.lower[:n]) | np.isinf(self.upper[:n])
        for k in np.flatnonzero(margins >= -errors).tolist():
            rows = np.flatnonzero(weights[k])
            is_sure = margins[k] > errors[k] and not (is_open & ~is_clear[k, :n] & (doubts[k, :n] > 0)).any()
            if len(rows) or not is_farkas:
                yield Leaf(int(scales[k, 0]), tuple(rows.tolist()), tuple(map(int, weights[k, rows]))), bool(is_sure)


def nearest(value: Fraction) -> float:
    bits = value.numerator.bit_length() - value.denominator.bit_length()
    return float(value) if abs(bits) < 1000 else ldexp(1 if value > 0 else -1, 1000 if bits > 0 else -1000)
