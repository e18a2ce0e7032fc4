"""Branch and bound. Doubles suggest each step, and the exact engine takes over where they fall short."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor, inf, isnan, lcm
from typing import Protocol

import numpy as np

from kantoexact.engine.form import StandardForm
from kantoexact.engine.guess.highs import brief_runs
from kantoexact.engine.guess.hints import Guess
from kantoexact.engine.guess.scaling import Floats, Parts
from kantoexact.integer.agenda import Agenda, Case, Inherited
from kantoexact.integer.branching import PseudoCosts
from kantoexact.integer.relaxation import Outcome, Relaxation, nearest, suits_doubles
from kantoexact.model import limits
from kantoexact.model.deadline import checkpoint
from kantoexact.model.errors import LimitError
from kantoexact.model.numbers import rounded_text
from kantoexact.model.program import LinearProgram, Row, parsed_column
from kantoexact.model.results import Infeasible, Optimal, ProgramResult, Vector
from kantoexact.model.trees import Leaf, Split, Tree

_WHOLE, _TIE = 1e-6, 1e-9
# Multiples of a Farkas vector to add to the parent's duals, whose rates have room for its rounding.
_RAY_LENGTHS = (1e1, 1e3, 1e5, 1e7)
Decision = Leaf | tuple[Split, Inherited]
Exactly = Callable[[LinearProgram, Guess | None], ProgramResult]


class Cases(Protocol):
    """The exact limits of the case at hand, and the exact bound that a leaf proves within them."""

    steps: list[Fraction | None]
    cost_step: Fraction | None
    limits: list[list[int | None]]
    unit: int

    @property
    def depth(self) -> int: ...

    def enter(self, split: Split, is_upper_case: bool) -> None: ...

    def back_to(self, depth: int) -> None: ...

    def bound(self, leaf: Leaf) -> Fraction | float: ...


class Search:
    """The cost is the objective without its constant, negated for a maximum. The relaxation must not be unbounded."""

    def __init__(self, program: LinearProgram, cases: Cases, exactly: Exactly, guess: bool) -> None:
        self.program, self._cases, self._exactly = program, cases, exactly
        self._sense, self._step = -1 if program.maximize else 1, cases.cost_step
        self._integers = np.flatnonzero([column.integer for column in program.columns])
        self._row_numbers = {row.name: i for i, row in enumerate(program.rows)}
        self.best: Optimal | None = None
        self._cost, self._needed = Fraction(0), inf
        self._agenda, self._weights = Agenda(len(cases.steps) + 1), 0
        self._path, self._changed = list[Case](), set[int]()
        parts = Parts.of(StandardForm(program)) if guess and program.rows else None
        with brief_runs():
            self._relaxation = Relaxation(parts) if parts and suits_doubles(parts) else None
        self._pseudo_costs = PseudoCosts(self._relaxation) if self._relaxation else None

    @brief_runs()
    def run(self) -> None:
        if self._relaxation and (point := self._relaxation.first_solution(self._integers.tolist())) is not None:
            self._try_rounded(point)
        unrounded = self._unrounded_limits()
        for case in self._agenda:
            self._move_to(case)
            node = self._decide(case, unrounded)
            if isinstance(node, Leaf):
                self._weights += len(node.rows)
                self._agenda.close(case, node)
            else:
                self._agenda.divide(case, *node)
            self._report()

    def _move_to(self, case: Case) -> None:
        steps = []
        while case.parent and not (case.depth <= len(self._path) and self._path[case.depth - 1] is case):
            steps.append(case)
            case = case.parent
        self._changed.update(step.split.item for step in (*self._path[case.depth :], *steps))
        self._path[case.depth :] = reversed(steps)
        self._cases.back_to(case.depth)
        for step in reversed(steps):
            self._cases.enter(step.split, step.is_upper)

    def _report(self) -> None:
        nodes = self._agenda.decided
        if len(self._path) > limits.TREE_DEPTH:
            raise LimitError(
                f"the tree is past the limit of a depth of {limits.TREE_DEPTH:,}; "
                "an upper and a lower bound on each integer variable, as near as you can give them, may help"
            )
        for what, count, most in (("nodes", nodes, limits.TREE_NODES), ("weights", self._weights, limits.TREE_WEIGHTS)):
            if count > most:
                raise LimitError(f"the tree is past the limit of {most:,} {what}")
        if nodes % 64 != 1:
            return checkpoint()
        best = nearest(self._cost) if self.best else inf
        costs = min(self._agenda.least_cost(), best), best
        ends = sorted(self._sense * cost + nearest(self.program.constant) for cost in costs)
        low, high = (rounded_text(Fraction(end), 4) if abs(end) < inf else f"{end:+}" for end in ends)
        return checkpoint(f"branch and bound: {nodes:,} nodes, optimum in [{low}, {high}]…")

    def _limits(self, item: int) -> list[Fraction | None]:
        return [
            None if side[item] is None else Fraction(side[item] or 0, self._cases.unit) for side in self._cases.limits
        ]

    def _unrounded_limits(self) -> list[Split]:
        """A limit that is no multiple of its item's step is rounded by a split, of which one case is empty."""
        found = []
        for item, step in enumerate(self._cases.steps):
            if step:
                found += [Split(item, floor(side / step)) for side in self._limits(item) if side and side % step]
        return found

    def _decide(self, case: Case, unrounded: list[Split]) -> Decision:
        checked = [case.split.item] if case.parent else range(len(self._cases.steps))
        if any(low is not None and high is not None and low > high for low, high in map(self._limits, checked)):
            return Leaf()
        if case.depth < len(unrounded):
            return unrounded[case.depth], self._agenda.open[case.number]
        if self._relaxation and self._pseudo_costs:
            with np.errstate(all="ignore"):
                return self._in_doubles(self._relaxation, self._pseudo_costs, case)
        return self._in_rationals(None)

    def _in_doubles(self, relaxation: Relaxation, pseudo_costs: PseudoCosts, case: Case) -> Decision:
        for item in self._changed:
            low, high = self._limits(item)
            relaxation.lower[item] = -inf if low is None else nearest(low)
            relaxation.upper[item] = inf if high is None else nearest(high)
        self._changed.clear()
        outcome, above = relaxation.solve(), self._agenda.open[case.number].duals
        if parent := above if isinstance(above, Outcome) else None:
            pseudo_costs.observe(case.split.item, case.is_upper, parent, outcome.cost, self._needed)
        if isnan(outcome.cost):
            return self._in_rationals(None)
        values = outcome.point[self._integers]
        fractional = self._integers[np.abs(values - np.rint(values)) > _WHOLE]
        if self._is_promising(outcome.cost) and not len(fractional):
            self._try_rounded(outcome.point)
        is_promising = self._is_promising(outcome.cost)
        if not is_promising and (leaf := self._rounded_leaf(relaxation, outcome, parent)):
            return leaf
        if not is_promising or not len(fractional):
            return self._in_rationals(relaxation.highs.guess())
        column = pseudo_costs.best(fractional, outcome, self._needed)
        return Split(column, floor(outcome.point[column])), Inherited(outcome.cost, outcome)

    def _is_promising(self, cost: float) -> bool:
        """A near tie with the best cost is for exact arithmetic to settle. One with a step less is worth a split."""
        blur = _TIE * (1 + abs(cost))
        return cost < inf and cost < self._needed + (blur if self._step and blur < self._step / 4 else -blur)

    def _rounded_leaf(self, relaxation: Relaxation, outcome: Outcome, parent: Outcome | None) -> Leaf | None:
        trials = [(outcome.duals, outcome.cost == inf)]
        if outcome.cost == inf and parent and self.best:
            ray = outcome.duals / np.abs(outcome.duals).max()
            trials += [(parent.duals + length * ray, False) for length in _RAY_LENGTHS]
        for duals, is_farkas in trials:
            for leaf, is_sure in relaxation.leaves(duals, is_farkas, self._needed):
                if is_sure or self._cases.bound(leaf) >= (self._cost if self.best else inf):
                    return leaf
        return None

    def _within(self, bounds: Mapping[int, list[Fraction | None]]) -> LinearProgram:
        """The relaxation, with other limits for these items."""
        columns, rows = list(self.program.columns), list(self.program.rows)
        for k, (lower, upper) in bounds.items():
            if k < len(columns):
                columns[k] = parsed_column(columns[k].name, columns[k].cost, columns[k].entries, lower, upper)
            else:
                rows[k - len(columns)] = Row(rows[k - len(columns)].name, lower, upper)
        return replace(self.program, columns=tuple(columns), rows=tuple(rows))

    def _in_rationals(self, start: Guess | None) -> Decision:
        result = self._exactly(self._within({c.split.item: self._limits(c.split.item) for c in self._path}), start)
        if not isinstance(result, Optimal):
            return self._exact_leaf(result.farkas if isinstance(result, Infeasible) else {}, 0)
        parts = {
            k: value for k in self._integers.tolist() if (value := result.primal[self.program.columns[k].name]) % 1
        }
        if not parts:
            self._consider(result)
        leaf = self._exact_leaf(result.dual, self._sense)
        if self.best and self._cases.bound(leaf) >= self._cost:
            return leaf
        column = min(parts, key=lambda k: abs(parts[k] % 1 - Fraction(1, 2)))
        cost = self._sense * (result.objective - self.program.constant)
        return Split(column, floor(parts[column])), Inherited(nearest(cost), leaf)

    def _exact_leaf(self, weights: Vector, sense: int) -> Leaf:
        scale = lcm(*(weight.denominator for weight in weights.values()))
        whole = tuple(int((sense or 1) * weight * scale) for weight in weights.values())
        self._weights += scale.bit_length() // 64 * len(whole)
        return Leaf(scale * abs(sense), tuple(map(self._row_numbers.__getitem__, weights)), whole)

    def _try_rounded(self, point: Floats) -> None:
        """The integers are fixed at their nearest values within their bounds, and the others are solved for."""
        fixed: dict[int, list[Fraction | None]] = {}
        for k in self._integers.tolist():
            column, value = self.program.columns[k], round(float(np.nan_to_num(point[k])))
            if (column.lower is not None and value < ceil(column.lower)) or (
                column.upper is not None and value > column.upper
            ):
                return
            fixed[k] = [Fraction(value)] * 2
        if isinstance(result := self._exactly(self._within(fixed), None), Optimal):
            self._consider(result)

    def _consider(self, solution: Optimal) -> None:
        cost = self._sense * (solution.objective - self.program.constant)
        if self.best is None or cost < self._cost:
            # Where the cost moves in steps, a bound within one step of it leaves nothing better.
            self._cost, self._needed, self.best = cost, nearest(cost - (self._step or 0)), solution

    def tree(self) -> Tree:
        """If the search was cut short, each open case has its parent's bound."""
        return tuple(self._agenda.nodes(self._leaf_of))

    def _leaf_of(self, duals: Outcome | Leaf) -> Leaf:
        if isinstance(duals, Leaf):
            return duals
        return self._relaxation.finest_leaf(duals.duals) if self._relaxation else Leaf(1)
