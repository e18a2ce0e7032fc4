"""Traces and comparisons."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import zip_longest

from kantoexact.methods.replay import TableauView, tableau_cells, tableaux
from kantoexact.model import limits
from kantoexact.model.errors import LimitError
from kantoexact.model.notation import owners
from kantoexact.model.trace import METHODS, Comparison, Event, Trace
from kantoexact.render.account import account
from kantoexact.render.blocks import Block, Cell, Detail, Heading, Pivoted, Rounded, Symbol, Table, number
from kantoexact.render.models import what_was_read
from kantoexact.verify.steps import DUAL, EVENT, PRIMAL, SLACKNESS, is_parametric

_CONDITIONS = {PRIMAL: "primal", DUAL: "dual", SLACKNESS: "slackness", EVENT: "event"}
_MEANINGS = {"x": "hours of {} on {}", "z": "surplus of {}", "y": "idle time of {}", "s": "unused {}"}
_MOST_VIOLATIONS = 10


def checks_made(trace: Trace) -> str:
    if is_parametric(trace):
        return "primal feasibility, dual feasibility, complementary slackness and the event hold at every step"
    return (
        "primal feasibility, complementary slackness and the event hold at every step, and the last "
        f"multipliers prove the optimum. Under the {trace.rule} rule the parametric conditions (dual "
        "feasibility on the way, and a rising μ) do not apply, and were not checked"
    )


def trace_blocks(trace: Trace, detail: Detail, with_steps: bool = True) -> Iterator[Block]:
    has_tableaux = with_steps and trace.method in METHODS[1:]
    if has_tableaux and (cells := tableau_cells(trace)) > limits.PRINTED_TABLEAU_CELLS:
        raise LimitError(
            f"the tableaux would have {cells:,} cells, past the limit of {limits.PRINTED_TABLEAU_CELLS:,} "
            "for printing; --json gives the trace without them"
        )
    yield from what_was_read(trace.problem)
    yield f"Method: {trace.method}" + f", with the {trace.rule} rule" * (trace.method == "simplex") + "."
    if has_tableaux:
        for index, view in enumerate(tableaux(trace)):
            yield Heading(f"Tableau {index}")
            yield tableau_table(view, detail)
    elif with_steps:
        yield from account(trace, detail)
    yield Heading("The chain of events")
    yield f"Start basis: {' '.join(trace.start_basis)}"
    names = owners(trace.problem)
    rows = [
        [str(step), e.kind, Symbol(e.variable), _MEANINGS[e.variable[0]].format(*names[e.variable]), *_value(e)]
        for step, e in enumerate(trace.events, 1)
    ]
    yield Table(["step", "event", "variable", "which is", "at", "value", "≈"], rows, labels=5)
    yield f"Optimal, verified: z0 = {detail.both(trace.objective, whole=True)}"
    yield f"Checked: {checks_made(trace)}."


def _value(event: Event) -> list[Cell]:
    return [Symbol("z0" if event.kind == "leave" else "μ"), *number(event.value)]


def tableau_table(view: TableauView, detail: Detail) -> Table:
    """As in the paper, zeros are left blank except among the values."""

    def cell(row: int, column: int, value: Fraction) -> Cell:
        entry = value if detail.digits is None or value.denominator == 1 else Rounded(value)
        return Pivoted(entry) if (row, column) in view.pivots else entry if value or not column else ""

    rows = [
        [Symbol(label), *(cell(i, k, value) for k, value in enumerate(entries))]
        for i, (label, entries) in enumerate(zip(view.rows, view.entries, strict=True))
    ]
    return Table(["basic", *map(Symbol, view.columns)], rows, whole=True)


def comparison_blocks(comparison: Comparison, detail: Detail) -> Iterator[Block]:
    yield from what_was_read(comparison.problem)
    yield "Each method's own pivots, as entering / leaving:"
    yield pivot_table(comparison)
    yield "The chain of events, and the checks on every method's state after each:"
    yield from chain_tables(comparison)
    yield from findings(comparison, detail)


def pivot_table(comparison: Comparison) -> Table:
    columns = [[f"{p.enter} / {p.leave}" for p in trace.pivots] for trace in comparison.traces.values()]
    rows = [[str(k), *pivots] for k, pivots in enumerate(zip_longest(*columns, fillvalue=""), 1)]
    return Table(["", *comparison.traces], rows, labels=len(columns) + 1)


def chain_tables(comparison: Comparison) -> Iterator[Block]:
    """One table for all the methods that have the same chain."""
    groups: dict[tuple[tuple[str, str, Fraction], ...], list[str]] = {}
    for method, trace in comparison.traces.items():
        groups.setdefault(tuple(event[:3] for event in trace.events), []).append(method)
    for methods in groups.values():
        traces = [comparison.traces[method] for method in methods]
        failed = {(v.step, v.condition) for method in methods for v in comparison.violations[method]}
        skipped = set() if any(map(is_parametric, traces)) else {DUAL}
        events: list[list[Cell]] = [["start", "", "", "", ""]]
        events += ([event.kind, Symbol(event.variable), *_value(event)] for event in traces[0].events)
        rows = [
            [
                str(step),
                *cells,
                *("FAILS" if (step, c) in failed else "n/a" if c in skipped else "ok" for c in _CONDITIONS),
            ]
            for step, cells in enumerate(events)
        ]
        if len(groups) > 1:
            yield f"{', '.join(methods)}:"
        yield Table(["step", "event", "variable", "at", "value", "≈", *_CONDITIONS.values()], rows, labels=4)


def findings(comparison: Comparison, detail: Detail) -> Iterator[Block]:
    for method, trace in comparison.traces.items():
        found = comparison.violations[method]
        yield from (f"{method}: {violation}." for violation in found[:_MOST_VIOLATIONS])
        if len(found) > _MOST_VIOLATIONS:
            yield f"{method}: {len(found) - _MOST_VIOLATIONS:,} more violations; --json gives them."
        if not found and not is_parametric(trace):
            yield f"{method}: {checks_made(trace)}."
    if comparison.equivalent:
        first = next(iter(comparison.traces.values()))
        yield f"Equivalent: all {len(comparison.traces)} methods give the same chain, values, plans and multipliers."
        yield f"Optimal, verified: z0 = {detail.both(first.objective, whole=True)}"
    else:
        yield f"Not equivalent: {comparison.divergence or 'a check fails'}."
