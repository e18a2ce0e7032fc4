"""Make a failing problem smaller. Hypothesis cannot shrink the parts of one that was picked whole."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from kantoexact.model.errors import InputError
from kantoexact.model.numbers import ONE, ZERO
from kantoexact.model.planning import Machine, Method, PlanningProblem
from kantoexact.model.program import LinearProgram, Problem


def shrunken(problem: Problem, fails: Callable[[Problem], bool]) -> Problem:
    while smaller := next(filter(fails, _simpler(problem)), None):
        problem = smaller
    return problem


def _simpler(problem: Problem) -> Iterator[Problem]:
    for changes in _of_plan(problem) if isinstance(problem, PlanningProblem) else _of_program(problem):
        try:
            yield replace(problem, **changes)
        except InputError:  # Nothing is left, or nothing is wanted.
            continue


def _swapped(items: Any, old: Any, *new: Any) -> list[Any]:
    return [part for item in items for part in (new if item is old else [item])]


def _plainer(value: Fraction | None) -> list[Fraction]:
    return [] if not value else [ZERO, *[value / abs(value)] * (abs(value) != 1)]


def _of_program(program: LinearProgram) -> Iterator[dict[str, Any]]:
    columns, rows = program.columns, program.rows
    yield from ({"columns": _swapped(columns, column)} for column in columns if len(columns) > 1)
    for row in rows:
        without = [replace(c, entries={k: v for k, v in c.entries.items() if k != row.name}) for c in columns]
        yield {"rows": _swapped(rows, row), "columns": without}
        if row.lower is None or row.upper is None:
            side = "upper" if row.lower is None else "lower"
            yield from ({"rows": _swapped(rows, row, replace(row, **{side: v}))} for v in _plainer(getattr(row, side)))  # type: ignore[arg-type]
    for c in columns:
        variants = [replace(c, lower=ZERO, upper=None)] * ((c.lower, c.upper) != (ZERO, None))
        variants += [replace(c, cost=cost) for cost in _plainer(c.cost)]
        variants += [replace(c, entries={**c.entries, k: v}) for k, old in c.entries.items() for v in _plainer(old)]
        yield from ({"columns": _swapped(columns, c, variant)} for variant in variants)


def _of_plan(problem: PlanningProblem) -> Iterator[dict[str, Any]]:
    def without(name: str, machine: Machine) -> Machine:
        kept = (m for m in machine.methods if m.outputs.keys() != {name})
        vectors = (
            (m.name, ({k: v for k, v in part.items() if k != name} for part in (m.outputs, m.uses))) for m in kept
        )
        return replace(machine, methods=[Method(method, *parts) for method, parts in vectors])

    machines = problem.machines
    yield from ({"machines": _swapped(machines, machine)} for machine in machines)
    for key, items in (("products", problem.products), ("resources", problem.resources)):
        yield from (
            {key: _swapped(items, item), "machines": [without(item.name, m) for m in machines]} for item in items
        )
    for product in problem.products:
        if product.multiplier is not None or product.proportion > 1:
            plain = replace(product, multiplier=None, proportion=min(product.proportion, ONE))
            yield {"products": _swapped(problem.products, product, plain)}
    for machine in machines:
        variants = [replace(machine, capacity=ONE)] * (machine.capacity > 1)
        for method in machine.methods:
            variants += [replace(machine, methods=_swapped(machine.methods, method))] * (len(method.outputs) > 1)
            lower = (
                {**method.outputs, j: new}
                for j, rate in method.outputs.items()
                for new in (ZERO, ONE)
                if abs(rate) > new
            )
            variants += (
                replace(machine, methods=_swapped(machine.methods, method, replace(method, outputs=o))) for o in lower
            )
        yield from ({"machines": _swapped(machines, machine, variant)} for variant in variants)
