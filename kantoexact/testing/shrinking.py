"""Make a failing planning problem smaller. Hypothesis cannot shrink the parts of one that was picked whole."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from kantoexact.model.errors import InputError
from kantoexact.model.numbers import ONE, ZERO
from kantoexact.model.planning import Machine, Method, PlanningProblem


def shrunken(problem: PlanningProblem, fails: Callable[[PlanningProblem], bool]) -> PlanningProblem:
    while smaller := next(filter(fails, _simpler(problem)), None):
        problem = smaller
    return problem


def _simpler(problem: PlanningProblem) -> Iterator[PlanningProblem]:
    for changes in _changes(problem):
        try:
            yield replace(problem, **changes)
        except InputError:  # Nothing is left, or nothing is wanted.
            continue


def _changes(problem: PlanningProblem) -> Iterator[dict[str, Any]]:
    def swapped(items: Any, old: Any, *new: Any) -> list[Any]:
        return [part for item in items for part in (new if item is old else [item])]

    def without(name: str, machine: Machine) -> Machine:
        kept = (m for m in machine.methods if m.outputs.keys() != {name})
        vectors = (
            (m.name, ({k: v for k, v in part.items() if k != name} for part in (m.outputs, m.uses))) for m in kept
        )
        return replace(machine, methods=[Method(method, *parts) for method, parts in vectors])

    machines = problem.machines
    yield from ({"machines": swapped(machines, machine)} for machine in machines)
    for key, items in (("products", problem.products), ("resources", problem.resources)):
        yield from (
            {key: swapped(items, item), "machines": [without(item.name, m) for m in machines]} for item in items
        )
    for product in problem.products:
        if product.multiplier is not None or product.proportion > 1:
            plain = replace(product, multiplier=None, proportion=min(product.proportion, ONE))
            yield {"products": swapped(problem.products, product, plain)}
    for machine in machines:
        variants = [replace(machine, capacity=ONE)] * (machine.capacity > 1)
        for method in machine.methods:
            variants += [replace(machine, methods=swapped(machine.methods, method))] * (len(method.outputs) > 1)
            lower = (
                {**method.outputs, j: new}
                for j, rate in method.outputs.items()
                for new in (ZERO, ONE)
                if abs(rate) > new
            )
            variants += (
                replace(machine, methods=swapped(machine.methods, method, replace(method, outputs=o))) for o in lower
            )
        yield from ({"machines": swapped(machines, machine, variant)} for variant in variants)
