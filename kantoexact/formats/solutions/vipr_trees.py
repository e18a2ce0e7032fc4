"""Write an integer program's tree in VIPR: an assumption for each case, a sum for each leaf, and their unsplitting."""

from fractions import Fraction
from math import ceil

from kantoexact.formats.solutions.vipr import Statement, vector_text
from kantoexact.model.errors import InputError
from kantoexact.model.numbers import ONE, ZERO, exact_text
from kantoexact.model.trees import IntegerResult, Leaf, Split, steps_of

# A limit on an item: its value, the number of its line, and the factor that turns that line into the item.
Stated = tuple[Fraction, int, Fraction]


def tree_vipr_text(result: IntegerResult) -> str:
    if result.status not in ("optimal", "infeasible"):
        raise InputError(f"VIPR cannot state that a program is {result.status}; --certificate saves that proof as JSON")
    return _Derivation(result).text()


class _Derivation:
    def __init__(self, result: IntegerResult) -> None:
        self.result, self.statement, program = result, Statement(result.problem), result.problem
        *self.steps, self.cost_step = steps_of(program)
        self.sense, self.lines = -1 if program.maximize else 1, list[str]()
        self.costs = {j: self.sense * column.cost for j, column in enumerate(program.columns)}
        self.limits: list[list[Stated | None]] = [
            [None if k is None else (self.statement.sides[k], k, ONE) for k in places]
            for places in self.statement.places
        ]
        self.value = None if result.objective is None else result.objective - program.constant
        self.goal = (
            "G 1 0" if self.value is None else f"{'L' if program.maximize else 'G'} {exact_text(self.value)} OBJ"
        )

    def _add(self, claim: str, reason: str) -> int:
        self.lines.append(f"d{len(self.lines)} {claim} {{ {reason} }} -1")
        return len(self.statement.lines) + len(self.lines) - 1

    def _assume(self, split: Split, is_upper: bool) -> tuple[int, Stated | None]:
        step, side, limits = self.steps[split.item] or ONE, int(not is_upper), self.limits[int(not is_upper)]
        terms = vector_text({j: entry / step for j, entry in self.statement.terms[split.item].items()})
        line, before = self._add(f"{'GL'[side]} {split.at + is_upper} {terms}", "asm"), limits[split.item]
        value = (split.at + is_upper) * step
        if before is None or (value > before[0]) == is_upper:
            limits[split.item] = value, line, step
        return line, before

    def _leaf(self, leaf: Leaf) -> int:
        rates = {j: cost * leaf.scale for j, cost in self.costs.items() if cost and leaf.scale}
        for row, weight in zip(leaf.rows, leaf.weights, strict=True):
            item = len(self.costs) + row
            rates[item] = rates.get(item, ZERO) + weight
            for j, entry in self.statement.terms[item].items():
                rates[j] = rates.get(j, ZERO) - entry * weight
        used = [(rate / (leaf.scale or 1), self.limits[rate < 0][item]) for item, rate in rates.items() if rate]
        if leaf == Leaf():
            low, high = next((a, b) for a, b in zip(*self.limits, strict=True) if a and b and a[0] > b[0])
            used = [(ONE, low), (-ONE, high)]
        weights = {stated[1]: rate * stated[2] for rate, stated in used if stated}
        least = sum((rate * stated[0] for rate, stated in used if stated), ZERO)
        if not leaf.scale:
            return self._add(f"G {exact_text(least)} 0", f"lin {vector_text(weights)}")
        if self.cost_step and least < self.sense * (self.value or 0):
            step = self.cost_step
            claim = f"G {ceil(least / step)} {vector_text({j: cost / step for j, cost in self.costs.items()})}"
            weights = {self._add(claim, f"rnd {vector_text({k: w / step for k, w in weights.items()})}"): step}
        return self._add(self.goal, f"lin {vector_text({k: self.sense * w for k, w in weights.items()})}")

    def text(self) -> str:
        # For each split on the path: its assumption's line, the limit that this hid, and its lower case once done.
        path: list[tuple[Split, int, Stated | None, str]] = []
        for node in self.result.tree:
            if isinstance(node, Split):
                path.append((node, *self._assume(node, False), ""))
                continue
            proved = self._leaf(node)
            while path:
                split, assumption, hidden, lower_case = path.pop()
                self.limits[not lower_case][split.item] = hidden
                if not lower_case:
                    path.append((split, *self._assume(split, True), f"{proved} {assumption}"))
                    break
                proved = self._add(self.goal, f"uns {lower_case} {proved} {assumption}")
        return self.statement.text(self.value, self.result.primal, self.lines)
