"""Ranges, curves and closed forms."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from kantoexact.model.analyses import ClosedForm, Curve, Interval, PlanSensitivity, Range, Sensitivity
from kantoexact.model.numbers import ZERO
from kantoexact.model.results import Optimal, OptimalPlan
from kantoexact.render.blocks import Block, Cell, Detail, Formula, Heading, Table, number
from kantoexact.render.models import what_was_read
from kantoexact.render.solutions import formula_blocks, objective_name, plan_table, vector_table, verdict

_MOST_SOLUTIONS = 20


def sensitivity_blocks(found: Sensitivity | PlanSensitivity, detail: Detail) -> Iterator[Block]:
    yield from what_was_read(found.solution.problem)
    yield verdict(found.solution, detail)
    yield from range_tables(found)


def range_tables(found: Sensitivity | PlanSensitivity) -> Iterator[Block]:
    yield "The optimal solution is unique." if found.unique else "The optimal solution is not unique."
    if isinstance(found, Sensitivity):
        yield "Each limit or cost may move alone from low to high, and the basis stays optimal."
        yield from _ranges(("constraint", "limit", "dual"), found.rhs, found.solution.dual)
        yield from _ranges(("ranged constraint", "other limit", "rate"), found.other_side)
        yield from _ranges(("variable", "cost", "reduced cost"), found.cost, found.reduced_costs)
        return
    yield "What one more unit adds to the optimum. Each rate holds from low to high, if nothing else changes."
    yield from _ranges(("machine", "capacity", "an hour adds"), found.capacities)
    yield from _ranges(("resource", "limit", "a unit adds"), found.limits)
    yield from _ranges(("product", "demand", "a unit adds"), found.demands)
    if found.speedups:
        yield "An unused method comes into the plan once its outputs grow by more than this factor."
        yield Table(["machine", "method", "factor", "≈", "faster by"], list(_speedups(found)), labels=2)


def _speedups(found: PlanSensitivity) -> Iterator[list[Cell]]:
    for machine, factors in found.speedups.items():
        for method, factor in factors.items():
            if factor is None:
                yield [machine, method, "never", "", ""]
            else:
                yield [machine, method, *number(factor), f"{Detail(1).decimal(100 * (factor - 1))}%"]


def _optional(value: Fraction | None, absent: str) -> list[Cell]:
    return [absent, ""] if value is None else number(value)


def _ranges(
    headers: tuple[str, str, str], ranges: Mapping[str, Range], shown: Mapping[str, Fraction] | None = None
) -> Iterator[Block]:
    rows = [
        [
            name,
            "none" if r.value is None else r.value,
            *_optional(r.right_rate if shown is None else shown.get(name, ZERO), "no optimum"),
            *_optional(r.low, "−∞"),
            *_optional(r.high, "∞"),
        ]
        for name, r in ranges.items()
    ]
    yield Table([*headers, "≈", "low", "≈", "high", "≈"], rows)
    kinks = [
        [name, *_optional(r.left_rate, "no optimum"), *_optional(r.right_rate, "no optimum")]
        for name, r in ranges.items()
        if r.left_rate != r.right_rate or r.left_rate is None
    ]
    if kinks:
        yield f"The optimum is degenerate: it changes at another rate as the {headers[1]} falls than as it rises."
        yield Table([headers[0], "left rate", "≈", "right rate", "≈"], kinks)


def curve_blocks(curve: Curve, detail: Detail) -> Iterator[Block]:
    yield from what_was_read(curve.problem)
    yield f"t is {curve.parameter}, now {detail.both(curve.present)}. Every piece is verified over its whole interval."
    rows = [
        [
            str(k),
            *_ends(interval),
            Formula(solution.objective) if isinstance(solution, Optimal | OptimalPlan) else solution.status,
        ]
        for k, (interval, solution) in enumerate(curve.pieces, 1)
    ]
    yield Table(["piece", "from", "≈", "", "to", "≈", objective_name(curve.problem)], rows)
    shown = curve.pieces if detail.everything else curve.pieces[:_MOST_SOLUTIONS]
    for k, (interval, solution) in enumerate(shown, 1):
        if isinstance(solution, Optimal | OptimalPlan):
            yield Heading(f"Piece {k}: t in {interval}")
            yield (
                plan_table(solution)
                if isinstance(solution, OptimalPlan)
                else vector_table("variable", "value", solution.primal)
            )
    if len(shown) < len(curve.pieces):
        yield "(--all and --json give the other pieces' solutions.)"


def _ends(interval: Interval) -> list[Cell]:
    below = "<" if interval.open_low or interval.low is None else "≤"
    above = "<" if interval.open_high or interval.high is None else "≤"
    return [*_optional(interval.low, "−∞"), f"{below} t {above}", *_optional(interval.high, "∞")]


def closed_form_blocks(form: ClosedForm) -> Iterator[Block]:
    yield from formula_blocks(form.solution)
    yield Table(
        ["verified wherever all of these hold"], [[Formula(condition)] for condition in form.conditions], whole=True
    )
