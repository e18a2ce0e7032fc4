"""Which variable to split on: pseudo-costs, begun by trying each split in earnest."""

from math import floor, inf, isnan

import numpy as np

from kantoexact.engine.guess.scaling import Floats, Integers
from kantoexact.integer.relaxation import Outcome, Relaxation

# A variable's pseudo-costs are trusted after so many observations on each side.
_RELIABLE = 4
_MOST_TRIALS, _TRIAL_ITERATIONS = 12, 60
_LEAST_RISE = 1e-6


class PseudoCosts:
    """How much the cost has risen for each unit by which a variable was pushed down, and up."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._sums, self._counts = np.zeros((2, relaxation.width)), np.zeros((2, relaxation.width))

    def observe(self, column: int, is_up: bool, before: Outcome, cost: float, needed: float) -> None:
        """A case that is ruled out counts as a rise to the cost that would rule it out."""
        value, rise = before.point[column], min(cost, needed) - before.cost
        distance = floor(value) + 1 - value if is_up else value - floor(value)
        if not isnan(rise) and distance > _LEAST_RISE:
            self._sums[int(is_up), column] += max(0, rise if rise < inf else 1 + abs(before.cost)) / distance
            self._counts[int(is_up), column] += 1

    def best(self, fractional: Integers, outcome: Outcome, needed: float) -> int:
        for column in fractional[np.argsort(-self._scores(fractional, outcome))][:_MOST_TRIALS].tolist():
            if self._counts[:, column].min() < _RELIABLE and max(self._tried(column, outcome, needed)) > needed:
                return int(column)
        return int(fractional[self._scores(fractional, outcome).argmax()])

    def _scores(self, columns: Integers, outcome: Outcome) -> Floats:
        parts = outcome.point[columns] % 1
        usual = (self._sums.sum(axis=1) + 1) / (self._counts.sum(axis=1) + 1)
        counts = self._counts[:, columns]
        costs = np.where(counts, self._sums[:, columns] / np.maximum(counts, 1), usual[:, None])
        scores: Floats = np.maximum(costs * [parts, 1 - parts], _LEAST_RISE).prod(axis=0)
        return scores

    def _tried(self, column: int, outcome: Outcome, needed: float) -> list[float]:
        relaxation, costs = self._relaxation, []
        for is_up, limits in ((False, relaxation.upper), (True, relaxation.lower)):
            kept, limits[column] = limits[column], floor(outcome.point[column]) + is_up
            costs.append(relaxation.solve(_TRIAL_ITERATIONS).cost)
            limits[column] = kept
            self.observe(column, is_up, outcome, costs[-1], needed)
        return costs
