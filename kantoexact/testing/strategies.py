"""Hypothesis strategies for Problems A, B and C that build degeneracy on purpose.

Entries come from a few small values, so that they tie, and each further kind of degeneracy is switched
on by a draw of its own. Every draw shrinks towards the plain case. Other problems are steered to long chains.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from hypothesis import strategies as st

from kantoexact.methods.start import greedy_basis
from kantoexact.methods.system import System
from kantoexact.model.errors import InputError, quoted
from kantoexact.model.numbers import ONE, ZERO
from kantoexact.model.planning import Machine, Method, PlanningProblem, Product, Resource
from kantoexact.testing.steering import eventful_problem

Draw = Callable[[st.SearchStrategy[Any]], Any]


def _among(*values: int | str) -> st.SearchStrategy[Fraction]:
    return st.sampled_from([Fraction(value) for value in values])


_PALETTES = st.sampled_from([_among(1, 2, 0, 3), _among(1, 2), _among(1, 0, 2, 4, "1/2", 3, 6), _among(1, 0)])
_AMOUNTS = _among(1, 2, 1, 3, 1, 2, 1, 1, "1/2", 0)
_SCALES = _among(10**30, f"1/{10**30}", f"{10**20 + 1}/{10**20}", f"{2**70}/{3**40}")
_SOMETIMES = st.sampled_from([False, False, False, True])


def _sizes(most: int) -> st.SearchStrategy[int]:
    """Mostly the larger ones, since a tiny problem has no room for a tie."""
    return st.sampled_from([size for size in range(1, most + 1) for _ in range(min(size * size, 9))])


def problems_a(*, max_machines: int = 4, max_products: int = 4) -> st.SearchStrategy[PlanningProblem]:
    """Each machine has one method for each product."""
    return _problems("A", max_machines, max_products)


def problems_b(*, max_machines: int = 4, max_products: int = 4) -> st.SearchStrategy[PlanningProblem]:
    """Problem A with one or two resources, whose limits the greedy start may break or meet exactly."""
    return _problems("B", max_machines, max_products)


def problems_c(*, max_machines: int = 4, max_products: int = 4) -> st.SearchStrategy[PlanningProblem]:
    """Methods with several outputs, and perhaps with inputs, duplicates and resources."""
    return _problems("C", max_machines, max_products)


def planning_problems(
    kinds: str = "ABC", *, max_machines: int = 4, max_products: int = 4
) -> st.SearchStrategy[PlanningProblem]:
    """A problem of any of the kinds named."""
    if not kinds or not set(kinds.upper()) <= set("ABC"):
        raise InputError(f"the kinds must be some of the letters A, B and C, not {quoted(kinds)}")
    return st.one_of([_problems(kind, max_machines, max_products) for kind in kinds.upper()])


@st.composite
def _problems(draw: Draw, kind: str, max_machines: int, max_products: int) -> PlanningProblem:
    if draw(st.sampled_from([False, True, True])):
        sizes = (draw(st.sampled_from([max(1, most - 1), most, most])) for most in (max_machines, max_products))
        return eventful_problem(kind, next(sizes), next(sizes), draw(st.integers(0, 2**32)))
    names = [f"p{j + 1}" for j in range(draw(_sizes(max_products)))]
    resources = [f"r{r + 1}" for r in range(0 if kind == "A" else draw(st.integers(kind == "B", 2)))]
    entries = draw(_PALETTES)
    outputs = st.one_of(entries, _among(1, -1)) if kind == "C" and draw(_SOMETIMES) else entries
    scales = dict.fromkeys(names, ONE)
    if draw(_SOMETIMES):
        scales[draw(st.sampled_from(names))] = draw(st.one_of(_SCALES, st.just(ZERO)))

    def method(name: str, made: list[str]) -> Method:
        return Method(name, {j: draw(outputs) * scales[j] for j in made}, {r: draw(entries) for r in resources})

    machines: list[Machine] = []
    for i in range(draw(_sizes(max_machines))):
        if machines and draw(_SOMETIMES):
            factor = draw(st.one_of(_among(1, 2, 0), _SCALES))
            methods = [scaled_method(m, factor) for m in draw(st.sampled_from(machines)).methods]
        elif kind == "C":
            methods = [method(f"k{k + 1}", names) for k in range(draw(_sizes(3)))]
            if draw(_SOMETIMES):
                methods.append(replace(draw(st.sampled_from(methods)), name="again"))
        else:
            methods = [method(name, [name]) for name in names]
        machines.append(Machine(f"m{i + 1}", methods, draw(_AMOUNTS)))
    problem = PlanningProblem(_products(draw, names), machines, [Resource(r, draw(_AMOUNTS)) for r in resources])
    return _with_limits_met_exactly(problem) if resources and draw(_SOMETIMES) else problem


def scaled_method(method: Method, factor: Fraction) -> Method:
    return Method(
        method.name, *({k: v * factor for k, v in vector.items()} for vector in (method.outputs, method.uses))
    )


def _products(draw: Draw, names: list[str]) -> list[Product]:
    proportions = [draw(_AMOUNTS) for _ in names]
    if not any(proportions):
        proportions[0] = ONE
    starts = draw(st.sampled_from([st.none(), st.none(), _among(1), _among(0), _among(1, 0, 2)]))
    return [Product(name, wanted, multiplier=draw(starts)) for name, wanted in zip(names, proportions, strict=True)]


def _with_limits_met_exactly(problem: PlanningProblem) -> PlanningProblem:
    methods = [(machine.capacity, method) for machine in problem.machines for method in machine.methods]
    chosen = [methods[k] for k in greedy_basis(System(problem)) if k < len(methods)]
    limits = (Resource(r.name, sum(hours * m.uses.get(r.name, ZERO) for hours, m in chosen)) for r in problem.resources)
    return replace(problem, resources=tuple(limits))
