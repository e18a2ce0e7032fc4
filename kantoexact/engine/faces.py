"""The vertices and rays of a basis's optimal face, by a walk along its edges.

The coordinates are the nonbasic variables that are free to move. At a degenerate vertex no single basis shows every
edge, so the edges are found as the extreme rays of the cone of tight limits, by the double description method.
"""

from collections import deque
from collections.abc import Iterator
from typing import Literal

from kantoexact.engine.basis import Basis
from kantoexact.engine.form import ONE, ZERO, Rational, Sparse, combination
from kantoexact.model import limits
from kantoexact.model.deadline import checkpoint
from kantoexact.model.errors import LimitError

Found = tuple[Literal["vertex", "ray", "line"], Sparse]


class Face:
    """Each limit is room + normal·t ≥ 0. `pinned` are the free columns held still to cut through the face's lines."""

    def __init__(self, basis: Basis) -> None:
        self._basis, self.pinned = basis, list[int]()
        self._moves = {
            k: basis.response({k: ONE}) | {k: ONE}
            for k, (lower, upper) in enumerate(zip(basis.lower, basis.upper, strict=True))
            if k not in basis.positions and k not in basis.reduced and (lower is None or lower != upper)
        }
        normals: dict[int, Sparse] = {}
        for k, move in self._moves.items():
            for variable, rate in move.items():
                normals.setdefault(variable, {})[k] = rate
        self._limits = [
            (sign * (basis.values[variable] - bound), {k: sign * rate for k, rate in normal.items()})
            for variable, normal in sorted(normals.items(), key=lambda pair: len(pair[1]))
            for bound, sign in ((basis.lower[variable], 1), (basis.upper[variable], -1))
            if bound is not None
        ]

    def extremes(self) -> Iterator[Found]:
        """By variable, each as soon as it is met. The lines come first."""
        point: Sparse = {}
        has_free = any(self._basis.lower[k] is None and self._basis.upper[k] is None for k in self._moves)
        while has_free and (lines := self._cone(self._rooms(point))[0]):
            line, rooms = lines[0], self._rooms(point)
            if blocked := self._end(point, rooms, line) or self._end(point, rooms, combination([line], {0: -ONE})):
                point = blocked[0]
            else:
                self.pinned.append(min(line))
                yield "line", combination(self._moves, line)
        waiting, seen = deque([point]), {("vertex", frozenset(point.items()))}
        yield self._vertex(point)
        while waiting:
            rooms = self._rooms(point := waiting.popleft())
            for edge in self._cone(rooms)[1]:
                end = self._end(point, rooms, edge)
                if (key := ("vertex" if end else "ray", frozenset((end[0] if end else edge).items()))) not in seen:
                    seen.add(key)
                    waiting += end
                    yield self._vertex(end[0]) if end else ("ray", combination(self._moves, edge))

    def _vertex(self, point: Sparse) -> Found:
        return "vertex", combination(
            [dict(enumerate(self._basis.values)), combination(self._moves, point)], {0: ONE, 1: ONE}
        )

    def _rooms(self, point: Sparse) -> list[Rational]:
        return [room + _dot(normal, point) for room, normal in self._limits]

    def _end(self, point: Sparse, rooms: list[Rational], edge: Sparse) -> list[Sparse]:
        """The point at which a limit stops the edge, in a list that is empty if none does."""
        checkpoint("edges")
        slopes = ((room, _dot(normal, edge)) for room, (_, normal) in zip(rooms, self._limits, strict=True) if room)
        lengths = [room / -slope for room, slope in slopes if slope < 0]
        return [combination([point, edge], {0: ONE, 1: min(lengths)})] if lengths else []

    def _cone(self, rooms: list[Rational]) -> tuple[list[Sparse], list[Sparse]]:
        """Its lines and its extreme rays. With each ray goes the set of limits on which it lies, as bits."""
        lines: list[Sparse] = [{k: ONE} for k in self._moves if k not in self.pinned]
        rays: list[tuple[Sparse, int]] = []
        width, tight = len(lines), [normal for room, (_, normal) in zip(rooms, self._limits, strict=True) if not room]
        for number, normal in enumerate(tight):
            checkpoint()
            bit = 1 << number
            if (cut := next((line for line in lines if _dot(normal, line)), None)) is not None:
                lines = [_flattened(line, cut, normal) for line in lines if line is not cut]
                rays = [(_flattened(ray, cut, normal), on | bit) for ray, on in rays]
                rays.append((combination([cut], {0: 1 / _dot(normal, cut)}), bit - 1))
            else:
                rays = _cut(rays, normal, bit, width - len(lines))
        return lines, [combination([ray], {0: 1 / abs(ray[min(ray)])}) for ray, _ in rays]


def _dot(first: Sparse, second: Sparse) -> Rational:
    return sum([first[k] * second[k] for k in first.keys() & second.keys()], ZERO)


def _flattened(vector: Sparse, along: Sparse, normal: Sparse) -> Sparse:
    """Moved along the other until it lies on the limit."""
    slope = _dot(normal, vector)
    return combination([vector, along], {0: ONE, 1: -slope / _dot(normal, along)}) if slope else vector


def _cut(rays: list[tuple[Sparse, int]], normal: Sparse, bit: int, dimension: int) -> list[tuple[Sparse, int]]:
    """Two rays on opposite sides give a new one if no third lies on all the limits that they share."""
    slopes = [(ray, on, _dot(normal, ray)) for ray, on in rays]
    kept = [(ray, on if slope else on | bit) for ray, on, slope in slopes if slope >= 0]
    sets, below = [on for _, on in rays], [(ray, on) for ray, on, slope in slopes if slope < 0]
    for above, upper in ((ray, on) for ray, on, slope in slopes if slope > 0):
        checkpoint()
        for ray, lower in below:
            shared = upper & lower
            if shared.bit_count() >= dimension - 2 and sum([on & shared == shared for on in sets]) == 2:
                kept.append((_flattened(ray, above, normal), shared | bit))
        if len(kept) > limits.CONE_RAYS:
            raise LimitError(f"a vertex is so degenerate that its edges are past the limit of {limits.CONE_RAYS:,}")
    return kept
