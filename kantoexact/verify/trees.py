"""Verify the answer to an integer program: its solution, each leaf of its tree, and that the leaves cover all."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, inf, lcm

from kantoexact.model.deadline import checkpoint
from kantoexact.model.errors import VerificationError, quoted
from kantoexact.model.numbers import brief
from kantoexact.model.program import LinearProgram, items
from kantoexact.model.results import Unbounded, Vector
from kantoexact.model.trees import IntegerResult, Leaf, Split, Tree, steps_of
from kantoexact.verify.arithmetic import inner
from kantoexact.verify.programs import costs_of, label, verify_point, verify_program

# A bound on the cost. Only an infinite one is a float: inf where there is no solution, and -inf where none is proved.
Bound = Fraction | float


class Cases:
    """The program in whole numbers, within the limits that the splits so far have set."""

    def __init__(self, program: LinearProgram) -> None:
        self.program, self.sense, self._items = program, -1 if program.maximize else 1, items(program)
        *self.steps, self.cost_step = steps_of(program)
        columns, places = program.columns, {row.name: i for i, row in enumerate(program.rows)}
        self._scale = lcm(*{value.denominator for c in columns for value in (c.cost, *c.entries.values())})
        self._costs = [int(self.sense * column.cost * self._scale) for column in columns]
        self._rows: list[list[tuple[int, int]]] = [[] for _ in places]
        for j, column in enumerate(columns):
            for row, entry in column.entries.items():
                self._rows[places[row]].append((j, entry.numerator * (self._scale // entry.denominator)))
        given = [[item.lower for item in self._items], [item.upper for item in self._items]]
        self.unit = lcm(*{value.denominator for part in (*given, self.steps) for value in part if value})
        # The lower limits and the upper, in units of 1/unit.
        self.limits = [[None if side is None else int(side * self.unit) for side in sides] for sides in given]
        self._undo: list[tuple[int, int, int | None]] = []

    @property
    def depth(self) -> int:
        return len(self._undo)

    def enter(self, split: Split, is_upper_case: bool) -> None:
        if not 0 <= split.item < len(self.steps):
            raise VerificationError(f"a split is on item {split.item}, which is not in the problem")
        if (step := self.steps[split.item]) is None:
            raise VerificationError(
                f"a split on {label(self._items[split.item])} leaves a gap, as it need not be whole"
            )
        side, limit = (
            int(not is_upper_case),
            (split.at + is_upper_case) * step.numerator * self.unit // step.denominator,
        )
        self._undo.append((side, split.item, before := self.limits[side][split.item]))
        self.limits[side][split.item] = limit if before is None else (max, min)[side](before, limit)

    def back_to(self, depth: int) -> None:
        while len(self._undo) > depth:
            side, item, self.limits[side][item] = self._undo.pop()

    def bound(self, leaf: Leaf) -> Bound:
        """For every x, scale·cost = Σ rate·value over the columns and rows, and each term has its least at a limit."""
        lower, upper, width = *self.limits, len(self._costs)
        if (
            leaf.scale < 0
            or len(leaf.rows) != len(leaf.weights)
            or not all(0 <= i < len(self._rows) for i in leaf.rows)
        ):
            raise VerificationError("a leaf must have a scale of at least 0, and a row of the problem for each weight")
        if not leaf.scale and not leaf.rows:
            return (
                inf
                if any(a is not None and b is not None and a > b for a, b in zip(lower, upper, strict=True))
                else -inf
            )
        rates = [cost * leaf.scale for cost in self._costs] + [0] * len(self._rows)
        for row, weight in zip(leaf.rows, leaf.weights, strict=True):
            rates[width + row] += weight * self._scale
            for j, entry in self._rows[row]:
                rates[j] -= entry * weight
        least = 0
        for rate, low, high in zip(rates, lower, upper, strict=True):
            if rate:
                if (limit := low if rate > 0 else high) is None:
                    return -inf
                least += rate * limit
        if not leaf.scale:
            return inf if least > 0 else -inf
        bound, step = Fraction(least, leaf.scale * self._scale * self.unit), self.cost_step
        return bound if step is None else ceil(bound / step) * step

    def leaves(self, tree: Tree) -> Iterator[Leaf]:
        """Each leaf, while the limits are those of its case. Every split must have both of its cases."""
        waiting: list[tuple[Split, int]] = []
        is_open = True
        for node in tree:
            if not is_open:
                raise VerificationError("the tree goes on after its last case")
            if isinstance(node, Split):
                waiting.append((node, self.depth))
                self.enter(node, False)
                continue
            checkpoint("leaves verified")
            yield node
            if is_open := bool(waiting):
                split, depth = waiting.pop()
                self.back_to(depth)
                self.enter(split, True)
        if is_open:
            raise VerificationError("a leaf is missing, so the tree does not cover every case")


def _require_whole(program: LinearProgram, vector: Vector, what: str) -> None:
    for column in program.columns:
        if column.integer and Fraction(vector.get(column.name, 0)).denominator != 1:
            raise VerificationError(f"the {what} is not whole in {quoted(column.name)}")


def objective_at(program: LinearProgram, point: Vector) -> Fraction:
    """Raise VerificationError unless the point is a solution."""
    verify_point(program, point)
    _require_whole(program, point, "point")
    return program.constant + inner(costs_of(program), point)


def least_cost(program: LinearProgram, tree: Sequence[Split | Leaf]) -> Bound:
    cases = Cases(program)
    return min(map(cases.bound, cases.leaves(tuple(tree))))


def verify_integer(result: IntegerResult) -> None:
    """Raise VerificationError unless the result is proved."""
    program, status = result.problem, result.status
    has_point, sense = result.objective is not None, -1 if program.maximize else 1
    wanted = {
        "optimal": has_point and result.bound == result.objective and not result.ray,
        "infeasible": not (has_point or result.primal or result.ray) and result.bound is None,
        "unbounded": not (has_point or result.tree) and result.bound is None,
        "stopped": (has_point or not result.primal) and not result.ray and (result.bound is None) != bool(result.tree),
    }
    if not wanted[status]:
        raise VerificationError(f"these are not the parts of an answer that is {status}")
    if result.objective is not None and (error := result.objective - objective_at(program, result.primal)):
        raise VerificationError(f"the objective is off by {brief(error)}")
    if status == "unbounded":
        verify_program(Unbounded(program, result.primal, result.ray))
        objective_at(program, result.primal)
        _require_whole(program, result.ray, "ray")
    elif status == "infeasible" or result.bound is not None:
        claimed = inf if result.bound is None else sense * (result.bound - program.constant)
        if least_cost(program, result.tree) < claimed:
            raise VerificationError(f"a leaf does not rule out a {'better ' * (result.bound is not None)}solution")
