"""Problems, strategies and data that several test modules use."""

import csv
import json
import os
import random
import warnings
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import strategies as st

import kantoexact as kx
from kantoexact import Column, LinearProgram, PlanningProblem, Row

ROOT = Path(__file__).parent.parent
DATA = Path(__file__).parent / "data"
EXPECTED = json.loads((DATA / "expected.json").read_text())
OUTSIDE = Path(os.environ["KANTOEXACT_TEST_DATA"]) if os.environ.get("KANTOEXACT_TEST_DATA") else None
needs_outside_data = pytest.mark.skipif(OUTSIDE is None, reason="KANTOEXACT_TEST_DATA is not set")
TINY = Fraction(1, 10**40)
LATHES = """machine,part 1,part 2,capacity
milling machine,10,20,3
turret lathe,20,30,3
automatic lathe,30,80,1
proportion,1,1,
"""


def outside_table(name):
    if OUTSIDE is None:
        return []
    with (OUTSIDE / name).open(encoding="utf-8") as file:
        return list(csv.reader(file, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]


def quietly(function, *arguments, **named):
    with warnings.catch_warnings(action="ignore", category=kx.InputWarning):
        return function(*arguments, **named)


def program(costs, matrix=(), lower=None, upper=None, bounds=None, maximize=False, constant=0):
    """lower ≤ matrix·x ≤ upper, with columns x1, x2, … and rows r1, r2, …"""
    absent = [None] * len(matrix)
    rows = [Row(f"r{i}", *sides) for i, sides in enumerate(zip(lower or absent, upper or absent, strict=True), 1)]
    columns = [
        Column(
            f"x{j + 1}",
            cost,
            {f"r{i}": row[j] for i, row in enumerate(matrix, 1) if row[j]},
            *(bounds[j] if bounds else ()),
        )
        for j, cost in enumerate(costs)
    ]
    return LinearProgram(columns, rows, maximize=maximize, constant=constant)


_small = st.sampled_from([0, 1, -1, 2, 0, 1, -2, 3, Fraction(1, 2), Fraction(-1, 3)])


@st.composite
def _sides(draw, usual):
    value, width = draw(_small), draw(st.sampled_from([1, 2, 5]))
    return draw(
        st.sampled_from(
            [usual(value)] * 3 + [(value, None), (None, value), (value, value), (value, value + width), (None, None)]
        )
    )


@st.composite
def programs(draw, most=4):
    """Small and degenerate. Optimal, infeasible and unbounded ones are all common."""
    width, height = draw(st.integers(1, most)), draw(st.integers(0, most))
    sides = [draw(_sides(lambda value: (None, abs(value)))) for _ in range(height)]
    return program(
        [draw(_small) for _ in range(width)],
        [[draw(_small) for _ in range(width)] for _ in range(height)],
        [low for low, _ in sides],
        [high for _, high in sides],
        [draw(_sides(lambda value: (0, 3 if value > 0 else None))) for _ in range(width)],
        maximize=draw(st.booleans()),
        constant=draw(_small),
    )


def random_problem_a(machines, products, rates=range(10, 201), seed=0):
    chooser = random.Random(seed)
    return PlanningProblem.from_rates(
        [[chooser.choice(rates) for _ in range(products)] for _ in range(machines)],
        capacities=[chooser.randint(1, 5) for _ in range(machines)],
        proportions=[chooser.randint(1, 5) for _ in range(products)],
    )


def outcome(result):
    """The optimum, or else the status."""
    return getattr(result, "objective", result.status)


def numeric_places(document, path=()):
    """The path to every number in a JSON document, outside its problem and version."""
    for key, value in document.items() if isinstance(document, dict) else enumerate(document):
        if key in ("problem", "version"):
            continue
        if isinstance(value, dict | list):
            yield from numeric_places(value, (*path, key))
        elif isinstance(value, str) and value.lstrip("-").replace("/", "").isdigit():
            yield (*path, key)


def nudged(document, path, amount=TINY):
    copy = target = json.loads(json.dumps(document))
    for key in path[:-1]:
        target = target[key]
    target[path[-1]] = str(Fraction(target[path[-1]]) + amount)
    return copy


def places_in(document, path=()):
    """The path to every value in a JSON document."""
    for key, value in document.items() if isinstance(document, dict) else enumerate(document):
        yield (*path, key)
        if isinstance(value, dict | list):
            yield from places_in(value, (*path, key))


def with_value(document, path, value):
    """A copy with another value at the path, or with none there if the value is `...`."""
    copy = target = json.loads(json.dumps(document))
    for key in path[:-1]:
        target = target[key]
    if value is ...:
        del target[path[-1]]
    else:
        target[path[-1]] = value
    return copy
