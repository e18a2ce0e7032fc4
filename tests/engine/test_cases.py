"""Small programs that other solvers have got wrong, and classics."""

from fractions import Fraction

import pytest

import kantoexact as kx
from kantoexact.engine import rules
from kantoexact.engine.basis import Basis
from kantoexact.engine.form import StandardForm
from kantoexact.engine.simplex import primal_steps
from kantoexact.engine.solver import optimum
from tests.support import outcome, program

FREE = (None, None)
BEALE = program(
    ["-3/4", 150, "-1/50", 6], [["1/4", -60, "-1/25", 9], ["1/2", -90, "-1/50", 3], [0, 0, 1, 0]], upper=[0, 0, 1]
)
SURPRISE = {"costs": [1, 1], "matrix": [[1, 2], ["1/10", 1], ["-1/5", 1]], "upper": ["-13/10", "-1/10", "1/2"]}


def klee_minty(size):
    matrix = [[2 ** (i - j + 1) if j < i else int(i == j) for j in range(size)] for i in range(size)]
    return program(
        [2 ** (size - 1 - j) for j in range(size)], matrix, upper=[5 ** (i + 1) for i in range(size)], maximize=True
    )


def hilbert(size):
    matrix = [[Fraction(1, i + j + 1) for j in range(size)] for i in range(size)]
    sums = list(map(sum, matrix))
    return program([1] * size, matrix, sums, sums, [FREE] * size)


CASES = {
    "infeasible equalities": (program([1, 0], [[1, 1], [1, 2]], [1, 0], [1, 0], [(0, 1)] * 2), "infeasible"),
    "the same with no objective": (program([0, 0], [[1, 1], [1, 2]], [1, 0], [1, 0], [(0, 1)] * 2), "infeasible"),
    "no rows": (program([-1]), "unbounded"),
    "no columns": (program([], [[]], [1], constant=2), "infeasible"),
    "nothing at all": (program([], constant=2), 2),
    "equalities only": (program([1, 2], [[1, 1]], [1], [1]), 1),
    "ranged rows, negative bounds": (
        program(
            [9, -2, -2, 0],
            [[3, 0, 0, -8], [0, 0, -5, 0], [-10, 0, 6, 0], [0, 0, -2, 9]],
            [None, -70, 67, None],
            [-67, -39, 86, 60],
            [(-91, 50), (-62, 104), (-49, 96), (-53, 100)],
            maximize=True,
        ),
        Fraction(1113, 10),
    ),
    "negative lower bound": (program([1], [[1]], upper=[10], bounds=[(-3, 5)]), -3),
    "free and negative": (program([-1, 4], [[-3, 1], [1, 2]], upper=[6, 4], bounds=[FREE, (-3, None)]), -22),
    "artificial left in": (program([-1, 1], [[-2, -1], [1, 1]], upper=[-2, 1], maximize=True), -1),
    "sixths": (program([1] * 6, [[int(i == j) for j in range(6)] for i in range(6)], ["1/6"] * 6), 1),
    "near a fraction": (program([1], [[1]], ["1.0000000001"]), Fraction(10000000001, 10000000000)),
    "implied x ≥ 0": (program(**SURPRISE), "infeasible"),
    "the same with x free": (program(**SURPRISE, bounds=[FREE] * 2), "unbounded"),
    "degenerate optimum": (
        program([2, 7], [["-1/5", "2/5"], ["2/5", "-1/5"], ["1/5", "1/5"]], upper=[2, 2, 4], maximize=True),
        90,
    ),
    "slack row": (program([1, 9, 1], [[1, 2, 3], [3, 2, 2]], upper=[9, 15], maximize=True), Fraction(81, 2)),
    "crossed column": (program([1], bounds=[(2, 1)]), "infeasible"),
    "crossed row": (program([1], [[1]], [2], [1]), "infeasible"),
    "Beale": (BEALE, Fraction(-1, 20)),
    "Klee–Minty": (klee_minty(25), 5**25),
    "infeasible by 1e-30": (program([1], [[1], [1]], [1, None], [None, 1 - Fraction(1, 10**30)]), "infeasible"),
    "feasible only far out": (program([1], [["1e-30"]], [1]), 10**30),
    "unbounded by 1e-30": (program(["-1e-30", 1], [[1, 1]], [0]), "unbounded"),
    "bounded by 1e-30": (program([-1, 0], [["1e-30", 1]], upper=[1]), -(10**30)),
    "costs equal as doubles": (program([10**20 + 1, 10**20], [[1, 1]], [1], [1]), 10**20),
    "beyond doubles": (program(["1e400", 1], [["1e-400", "1e-900"]], ["1e400"]), 10**1200),
    "singular as doubles": (hilbert(30), 30),
}


@pytest.mark.parametrize("guess", [True, False])
@pytest.mark.parametrize("name", CASES)
def test_case(name, guess):
    lp, expected = CASES[name]
    assert outcome(kx.solve(lp, guess=guess)) == expected


def test_the_explanation_names_the_default_bounds():
    text = kx.to_text(kx.solve(program(**SURPRISE)))
    assert "These constraints and bounds conflict" in text
    assert "≥ 0 (the default bound)" in text


def bases_visited(lp, rule):
    basis = Basis(StandardForm(lp))
    return [frozenset(basis.members) for _ in primal_steps(basis, rule)], optimum(basis).objective


def test_dantzig_cycles_on_beale_until_the_guard_steps_in():
    visited, objective = bases_visited(BEALE, rules.dantzig)
    assert len(set(visited)) < len(visited)
    assert objective == Fraction(-1, 20)


def test_dantzig_visits_every_corner_of_the_cube():
    visited, objective = bases_visited(klee_minty(6), rules.dantzig)
    assert (len(visited), objective) == (2**6 - 1, 5**6)
