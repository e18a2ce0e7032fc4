"""Traces and comparisons as JSON."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Literal

from kantoexact.formats.json.data import VERSION, Node, bound_document
from kantoexact.formats.json.problems import problem_document, read_problem
from kantoexact.model.errors import InputError, unknown
from kantoexact.model.numbers import ZERO, exact_text
from kantoexact.model.planning import PlanningProblem
from kantoexact.model.trace import RULES, Comparison, Event, Multipliers, Pivot, Plan, State, Trace

TRACE_FORMAT = "kantoexact-trace"
_VALUES = ("multipliers", "machine_values", "resource_values")


def _named(items: Sequence[Any], values: Sequence[Fraction]) -> dict[str, str]:
    return {item.name: exact_text(value) for item, value in zip(items, values, strict=True) if value}


def _owners(problem: PlanningProblem) -> list[tuple[str, Sequence[Any]]]:
    return list(zip(_VALUES, (problem.products, problem.machines, problem.resources), strict=True))


def _multipliers_document(problem: PlanningProblem, multipliers: Multipliers) -> dict[str, Any]:
    return {key: _named(items, values) for (key, items), values in zip(_owners(problem), multipliers, strict=True)}


def trace_document(trace: Trace, with_problem: bool = True) -> dict[str, Any]:
    problem = trace.problem
    owners = [(machine.name, method.name) for machine in problem.machines for method in machine.methods]

    def state_document(state: State) -> dict[str, Any]:
        plan: dict[str, dict[str, str]] = {}
        for (machine, method), hours in zip(owners, state.plan.hours, strict=True):
            if hours:
                plan.setdefault(machine, {})[method] = exact_text(hours)
        return {"z0": exact_text(state.plan.z0), "plan": plan} | _multipliers_document(problem, state.multipliers)

    document = {
        "format": TRACE_FORMAT,
        "version": VERSION,
        "method": trace.method,
        "rule": trace.rule,
        "start_basis": list(trace.start_basis),
        "start": state_document(trace.start),
        "events": [
            {"kind": e.kind, "variable": e.variable, "value": exact_text(e.value), "state": state_document(e.state)}
            for e in trace.events
        ],
        "pivots": [pivot._asdict() for pivot in trace.pivots],
        "objective": exact_text(trace.objective),
        **_multipliers_document(problem, trace.optimal_multipliers),
    }
    return document | ({"problem": problem_document(problem)} if with_problem else {})


def comparison_document(comparison: Comparison) -> dict[str, Any]:
    divergence = comparison.divergence
    return {
        "equivalent": comparison.equivalent,
        "divergence": divergence and divergence._asdict() | {"step": str(divergence.step)},
        "violations": {
            method: [v._asdict() | {"step": str(v.step), "amount": bound_document(v.amount)} for v in violations]
            for method, violations in comparison.violations.items()
        },
        "traces": {method: trace_document(t, with_problem=False) for method, t in comparison.traces.items()},
    }


def read_trace(node: Node, problem: PlanningProblem | None = None) -> Trace:
    """The trace, not yet verified, about the given problem or else its own."""
    node.check_format(TRACE_FORMAT)
    header = ("format", "version", "method", "rule", "problem", "warnings")
    node.allow((*header, "start_basis", "start", "events", "pivots", "objective", *_VALUES))
    if problem is None:
        if "problem" not in node:
            raise InputError("the trace does not hold its problem, so give the problem's file as well")
        own = read_problem(node["problem"])
        if not isinstance(own, PlanningProblem):
            raise node["problem"].error("a trace is about a planning problem")
        problem = own
    rule: Any = node.get("rule", RULES[0]).text()
    if rule not in (*RULES, "custom"):
        raise node["rule"].error(unknown("rule", rule, (*RULES, "custom")))
    reader = _StateReader(problem)
    return Trace(
        problem=problem,
        method=node.get("method", "external").text(),
        rule=rule,
        start_basis=tuple(item.text() for item in node["start_basis"].elements()),
        start=reader.state(node["start"]),
        events=tuple(map(reader.event, node["events"].elements())),
        pivots=tuple(map(_read_pivot, node.get("pivots", []).elements())),
        objective=node["objective"].number(),
        optimal_multipliers=reader.multipliers(node),
    )


def _read_pivot(node: Node) -> Pivot:
    node.allow(Pivot._fields)
    return Pivot(node["enter"].text(), node["leave"].text())


def _in_order(node: Node, kind: str, names: Sequence[str]) -> tuple[Fraction, ...]:
    values = dict.fromkeys(names, ZERO)
    for name, value in node.members():
        if name not in values:
            raise node.error(unknown(kind, name, names))
        values[name] = value.number()
    return tuple(values.values())


class _StateReader:
    def __init__(self, problem: PlanningProblem) -> None:
        self._methods = {m.name: [method.name for method in m.methods] for m in problem.machines}
        self._owners = [(key, [item.name for item in items]) for key, items in _owners(problem)]

    def event(self, node: Node) -> Event:
        node.allow(Event._fields)
        kinds: dict[str, Literal["leave", "enter"]] = {"leave": "leave", "enter": "enter"}
        if (kind := node["kind"].text()) not in kinds:
            raise node["kind"].error(unknown("kind", kind, kinds))
        return Event(kinds[kind], node["variable"].text(), node["value"].number(), self.state(node["state"]))

    def state(self, node: Node) -> State:
        node.allow(("z0", "plan", *_VALUES))
        plan = node.get("plan", {})
        plan.allow(self._methods)
        hours = [_in_order(plan.get(m, {}), "method", names) for m, names in self._methods.items()]
        return State(Plan(node["z0"].number(), tuple(h for row in hours for h in row)), self.multipliers(node))

    def multipliers(self, node: Node) -> Multipliers:
        return Multipliers(*(_in_order(node.get(key, {}), "name", names) for key, names in self._owners))
