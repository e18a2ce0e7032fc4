"""Ranges, rates, factors and uniqueness, derived here from witnesses that anyone may supply.

The derivation asks its questions in a fixed order. The answers, in that order, are the certificate.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction

from kantoexact.model.analyses import PlanSensitivity, Question, Range, Sensitivity, Witness
from kantoexact.model.deadline import checkpoint
from kantoexact.model.errors import VerificationError, quoted
from kantoexact.model.frozen import FrozenDict
from kantoexact.model.lowering import Lowering
from kantoexact.model.numbers import ONE, ZERO
from kantoexact.model.program import Column, Row
from kantoexact.model.results import Optimal, OptimalPlan, Vector
from kantoexact.verify.arithmetic import inner
from kantoexact.verify.plans import verify_plan
from kantoexact.verify.programs import verify_program
from kantoexact.verify.ranges import Matrix, Optimum, Stretch, both_sides

Source = Callable[[Question], Witness]


def verify_sensitivity(claim: Sensitivity | PlanSensitivity) -> None:
    """Raise VerificationError unless its own witnesses give every figure in it."""
    found = replayed(claim.solution, claim.witnesses)
    for name, part in vars(found).items():
        if part != (claimed := getattr(claim, name)):
            keys = {**part, **claimed} if isinstance(part, Mapping) else ()
            where = "".join([f" at {quoted(key)}" for key in keys if part.get(key) != claimed.get(key)][:1])
            raise VerificationError(f"the witnesses do not give what {quoted(name)} claims{where}")


def replayed(solution: Optimal | OptimalPlan, witnesses: tuple[Witness, ...]) -> Sensitivity | PlanSensitivity:
    remaining = iter(witnesses)

    def following(question: Question) -> Witness:
        if (witness := next(remaining, None)) is None:
            raise VerificationError("a witness is missing")
        return witness

    return derived(solution, following)


def derived(solution: Optimal | OptimalPlan, source: Source) -> Sensitivity | PlanSensitivity:
    if isinstance(solution, Optimal):
        return _Derivation(solution, source).of_program()
    verify_plan(solution)
    lowering = Lowering(solution.problem, sparse=True)
    # Hours on a method that does nothing are idle time, and have no column.
    plan = {
        m: {k: v for k, v in hours.items() if (m, k) in lowering.method_columns} for m, hours in solution.plan.items()
    }
    return _Derivation(lowering.lowered_plan(replace(solution, plan=plan)), source).of_plan(lowering, solution)


def _is_pinned(found: Range) -> bool:
    """A cost's two rates are the least and the most of its variable over all optima, and a side's of its dual."""
    return found.left_rate is not None and found.left_rate == found.right_rate


class _Derivation:
    def __init__(self, solution: Optimal, source: Source) -> None:
        verify_program(solution)
        self.program, self.optimum = solution.problem, Optimum(Matrix(solution.problem), solution)
        self._source, self._witnesses = source, list[Witness]()

    def _ask(self, question: Question) -> Stretch | Vector:
        checkpoint("ranges")
        self._witnesses.append(witness := self._source(question))
        return self.optimum.stretch(question, witness)

    def _range(self, value: Fraction, moving: Callable[[int], Question], rate: Callable[[Optimal], Fraction]) -> Range:
        """The solution at hand gives the rate on any side where its interval has room. Elsewhere, another does."""
        kept = self._ask(moving(1))
        if not isinstance(kept, Stretch):
            raise VerificationError("a range needs a direction in which the solution moves")

        def rate_towards(sign: int, end: Fraction | None) -> Fraction | None:
            found = kept if end != 0 else self._ask(moving(sign)._replace(must_reach=True))
            return rate(found.solution) if isinstance(found, Stretch) else None

        low, high = kept.interval.low, kept.interval.high
        ends = [None if end is None else value + end for end in (low, high)]
        return Range(value, ends[0], ends[1], rate_towards(-1, low), rate_towards(1, high))

    def _side_range(self, row: Row, is_upper: bool) -> Range:
        value = row.upper if is_upper else row.lower
        if value is None:
            return Range(None, None, None, ZERO, ZERO)
        is_equation = row.lower == row.upper
        lower, upper = Fraction(is_equation or not is_upper), Fraction(is_equation or is_upper)

        def rate(solution: Optimal) -> Fraction:
            dual = solution.dual.get(row.name, ZERO)
            return dual * (upper if (dual > 0) == self.program.maximize else lower)

        return self._range(value, lambda sign: Question(sides={row.name: (sign * lower, sign * upper)}), rate)

    def _cost_range(self, column: Column) -> Range:
        return self._range(
            column.cost,
            lambda sign: Question(costs={column.name: sign * ONE}),
            lambda solution: solution.primal.get(column.name, ZERO),
        )

    def of_program(self) -> Sensitivity:
        program, optimum = self.program, self.optimum
        rhs, other_side = {}, {}
        for row, activity in zip(program.rows, optimum.values[len(program.columns) :], strict=True):
            is_upper = row.lower is None
            if row.lower is not None and row.upper is not None and row.lower != row.upper:
                is_upper = 2 * Fraction(*activity) >= row.lower + row.upper
                other_side[row.name] = self._side_range(row, not is_upper)
            rhs[row.name] = self._side_range(row, is_upper)
        costs = {column.name: self._cost_range(column) for column in program.columns}
        reduced = {c.name: Fraction(*rate) for c, rate in zip(program.columns, optimum.rates, strict=False) if rate[0]}
        ranges = FrozenDict(rhs), FrozenDict(other_side), FrozenDict(costs)
        unique = all(map(_is_pinned, costs.values()))
        return Sensitivity(optimum.solution, FrozenDict(reduced), *ranges, unique, tuple(self._witnesses))

    def of_plan(self, lowering: Lowering, solution: OptimalPlan) -> PlanSensitivity:
        problem, program = lowering.problem, self.program
        ranges = {row.name: self._side_range(row, is_upper=row.lower is None) for row in program.rows}
        duals_are_unique = all(map(_is_pinned, ranges.values()))

        def named(rows: Mapping[str, str]) -> FrozenDict[str, Range]:
            """No capacity, limit or demand can be negative."""
            found = ((name, ranges[row]) for name, row in rows.items())
            return FrozenDict(
                {
                    k: r._replace(low=max(r.low or ZERO, ZERO), left_rate=r.left_rate if r.value else None)
                    for k, r in found
                }
            )

        speedups: dict[str, dict[str, Fraction | None]] = {}
        prices = {lowering.product_rows[p.name]: p.price or ZERO for p in problem.products}
        for (machine, method), column in zip(lowering.method_columns, program.columns, strict=False):
            if column.name not in self.optimum.solution.primal and any(map(column.entries.get, prices)):
                speedups.setdefault(machine, {})[method] = self._speedup(column, prices, duals_are_unique)
        return PlanSensitivity(
            solution,
            capacities=named(lowering.machine_rows),
            limits=named(lowering.resource_rows),
            demands=named({p.name: lowering.product_rows[p.name] for p in problem.products if p.demand is not None}),
            speedups=FrozenDict({machine: FrozenDict(factors) for machine, factors in speedups.items()}),
            unique=all(_is_pinned(self._cost_range(column)) for column in program.columns),
            witnesses=tuple(self._witnesses),
        )

    def _speedup(self, column: Column, prices: Vector, duals_are_unique: bool) -> Fraction | None:
        """The factor at which a method's earnings cover its expense, under the least favourable multipliers.

        Where they are not unique, Dinkelbach's iteration finds those: force in a little of the faster
        method, and if it still loses, take the multipliers that show it.
        """
        sign = 1 if self.program.maximize else -1
        revenue = inner(column.entries, prices)

        def break_even(found: Stretch | Vector) -> Fraction | None:
            if isinstance(found, Stretch):
                weights, scale, earnings, expense = found.solution.dual, sign, revenue, revenue - sign * column.cost
            else:
                weights, scale, earnings, expense = found, -1, ZERO, ZERO
            values = {row: scale * weights.get(row, ZERO) * entry for row, entry in column.entries.items()}
            earnings -= sum(value for row, value in values.items() if row in prices)
            expense += sum(value for row, value in values.items() if row not in prices)
            return expense / earnings if earnings > 0 else None

        def worst_at(factor: Fraction) -> Fraction | None:
            use = {row: entry * (factor if row in prices else 1) for row, entry in column.entries.items()}
            return break_even(self._ask(Question(sides=both_sides(use, -1), must_reach=True)))

        factor = break_even(Stretch(self.optimum.solution))
        while factor is not None and not duals_are_unique:
            following = worst_at(factor)
            if following is not None and following <= factor:
                # Multipliers under which it earns and costs nothing tie at this factor, and show only beyond it.
                return factor if worst_at(factor + 1) is not None else None
            factor = following
        return factor
