"""The tree as it grows, and which open case comes next.

A dive goes depth first, which keeps HiGHS's basis near the next one. Between dives, the case with the weakest bound
comes first, so that a search that is stopped has raised its bound.
"""

from collections.abc import Callable, Iterator
from heapq import heappop, heappush
from math import inf
from typing import NamedTuple

from kantoexact.integer.relaxation import Outcome
from kantoexact.model.trees import Leaf, Split

# The bound gains most from the first turns, and each costs HiGHS its basis. Later dives go on to their ends.
_NODES_IN_A_DIVE, _TURNING_NODES = 20, 2000
# Each case that waits keeps its parent's solution. Past so many numbers in all, a dive goes on to its end.
_MOST_KEPT = 5_000_000


class Case(NamedTuple):
    """One side of a split, or else the root, which has no parent."""

    number: int = 0
    depth: int = 0
    parent: "Case | None" = None
    split: Split = Split(0, 0)
    is_upper: bool = False


class Inherited(NamedTuple):
    """A bound on a case from its parent: about what it is, and the duals that prove it."""

    cost: float
    duals: Outcome | Leaf


class Agenda:
    def __init__(self, items: int) -> None:
        self.decided, self._most_waiting = 0, _MOST_KEPT // items
        self._nodes: list[tuple[Split | Leaf, int] | None] = [None]  # With a split, the number of its lower case.
        self.open = {0: Inherited(-inf, Leaf(1))}
        self._dive, self._dive_began = [Case()], 0
        self._waiting: list[tuple[float, int, Case]] = []

    def __iter__(self) -> Iterator[Case]:
        while self._dive or self._waiting:
            if not self._dive:
                self._dive, self._dive_began = [heappop(self._waiting)[-1]], self.decided
            yield self._dive.pop()

    def close(self, case: Case, leaf: Leaf) -> None:
        self._record(case, leaf, 0)
        if (
            self._dive_began + _NODES_IN_A_DIVE < self.decided < _TURNING_NODES
            and len(self._waiting) < self._most_waiting
        ):
            while self._dive:
                other = self._dive.pop()
                heappush(self._waiting, (self.open[other.number].cost, -other.number, other))

    def divide(self, case: Case, split: Split, bound: Inherited) -> None:
        lower = len(self._nodes)
        self._nodes += [None, None]
        self.open |= {lower: bound, lower + 1: bound}
        self._dive += [Case(lower + is_upper, case.depth + 1, case, split, is_upper) for is_upper in (True, False)]
        self._record(case, split, lower)

    def _record(self, case: Case, node: Split | Leaf, lower: int) -> None:
        self._nodes[case.number] = node, lower
        del self.open[case.number]
        self.decided += 1

    def least_cost(self) -> float:
        return min([self.open[case.number].cost for case in self._dive] + [w[0] for w in self._waiting[:1]] or [inf])

    def nodes(self, leaf_of: Callable[[Outcome | Leaf], Leaf]) -> Iterator[Split | Leaf]:
        """In the certificate's order. A case that is still open gets its parent's duals."""
        numbers = [0]
        while numbers:
            node, lower = self._nodes[number := numbers.pop()] or (leaf_of(self.open[number].duals), 0)
            numbers += [lower + 1, lower] * isinstance(node, Split)
            yield node
