"""The five methods and the textbook's, on linear programs."""

import json

import pytest
from hypothesis import given, settings

import kantoexact as kx
from kantoexact.testing import linear_programs, optimum_by_enumeration
from tests.support import OUTSIDE, needs_outside_data, outcome, program, programs

WYNDOR = "max 3x + 5y\nst\nplant1: x <= 4\nplant2: 2y <= 12\nplant3: 3x + 2y <= 18\n"
BEALE = program(["-3/4", 20, "-1/2", 6], [["1/4", -8, -1, 9], ["1/2", -12, "-1/2", 3], [0, 0, 1, 0]], upper=[0, 0, 1])
RUNS = [
    *(("two-phase", rule) for rule in ("dantzig", "bland", "lexicographic")),
    *(("dual-simplex", rule) for rule in ("dantzig", "bland")),
    ("primal-dual", "kantorovich"),
    ("two-phase", lambda candidates: candidates[-1]),
]


@given(programs() | linear_programs())
def test_the_five_methods_give_one_chain_and_the_answer(lp):
    comparison = kx.compare(lp)
    assert comparison.equivalent
    traced = comparison.traces["kantorovich"]
    assert outcome(traced.result) == outcome(kx.solve(lp, guess=False))
    assert kx.check(json.loads(json.dumps(kx.to_json(traced)))) == traced


@settings(max_examples=80)
@given(programs() | linear_programs())
def test_every_textbook_method_reaches_the_answer_and_can_be_saved_and_shown(lp):
    for method, rule in RUNS:
        traced = kx.trace(lp, method=method, rule=rule)
        assert outcome(traced.result) == outcome(kx.solve(lp, guess=False))
        assert kx.check(json.loads(json.dumps(kx.to_json(traced)))) == traced
        assert traced.status in kx.to_text(traced, dictionaries=True).lower()
    assert kx.trace(lp, pivots=kx.trace(lp, method="two-phase", rule="bland").pivots).status == traced.status


@pytest.mark.parametrize("status", ["optimal", "infeasible", "unbounded"])
def test_the_strategy_and_the_enumeration_agree_on_the_status(status):
    @settings(max_examples=40)
    @given(linear_programs(status, max_rows=3, max_columns=3))
    def check(lp):
        result = kx.solve(lp, guess=False)
        assert (result.status, optimum_by_enumeration(lp)) == (status, outcome(result))

    check()


@pytest.mark.parametrize("n", range(1, 7))
def test_klee_and_mintys_cube_takes_every_vertex(n):
    matrix = [[2 * 10 ** (i - j) if j < i else int(i == j) for j in range(n)] for i in range(n)]
    cube = program([10 ** (n - 1 - j) for j in range(n)], matrix, upper=[100**i for i in range(n)], maximize=True)
    assert len(kx.trace(cube, method="simplex", rule="dantzig").pivots) == 2**n - 1


def test_beales_example_shows_its_cycle_and_then_ends():
    traced = kx.trace(BEALE, method="simplex", rule="dantzig")
    assert (traced.cycles, str(traced.objective)) == (((0, 6),), "-5/4")
    assert "cycle" in kx.to_text(traced)
    assert not any(kx.trace(BEALE, method="two-phase", rule=rule).cycles for rule in ("bland", "lexicographic"))


@pytest.mark.parametrize(
    ("pivots", "status", "words"),
    [
        ("y/plant2,x/plant3", 0, "optimal"),
        ("y/plant2", 0, "not optimal"),
        ("y/plant3", 1, "ratio"),
        ("y/plant2,plant2/y", 1, "pivot 2"),
        ("y/plant1", 1, "pivot 1"),
    ],
)
def test_a_students_pivots(cli, saved, pivots, status, words):
    found = cli("trace", saved("w.lp", WYNDOR), "--method", "simplex", "--pivots", pivots)
    assert (found.status, words in found.out.lower()) == (status, True)


def test_an_equation_names_its_artificial_variable():
    assert kx.trace(program([1], [[1]], [1], [1]), pivots="x1/r1").pivots == (("x1", "a[r1]"),)


def test_latex_is_mathematics_and_a_name_stays_text():
    lp = kx.LinearProgram([kx.Column("\\input{x}", -1, {"r": 3})], [kx.Row("r", upper=1)])
    text = kx.to_text(kx.trace(lp, method="two-phase"), "latex")
    assert ("frac{1}{3}" in text, "\\input{x}" in text) == (True, False)


@pytest.mark.parametrize("text", [WYNDOR, "max x + y\nst\nx - y <= 1\n", "max x + y\nst\nx + y <= 1\nx + y >= 2\n"])
def test_the_report_draws_two_variables_whatever_the_status(saved, text):
    assert "<svg" in kx.report(kx.read(saved("w.lp", text)))


@needs_outside_data
@pytest.mark.parametrize("name", ["afiro", "sc50a", "sc105"])
def test_netlib(name):
    assert kx.compare(kx.read(next((OUTSIDE / "netlib").rglob(f"{name}.*")))).equivalent
