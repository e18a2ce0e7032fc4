import random
from fractions import Fraction

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

import kantoexact as kx
from kantoexact.engine import lifting, simplex
from kantoexact.engine.dense import Dense
from kantoexact.engine.factor import Factor
from kantoexact.engine.form import combination
from kantoexact.engine.guess import ladder
from kantoexact.engine.guess.hints import Guess
from kantoexact.model.tuning import tuned
from tests.support import OUTSIDE, needs_outside_data, outcome, outside_table, program, programs, quietly


@given(programs(most=6))
def test_the_answer_is_the_same_with_and_without_a_guess(lp):
    with tuned(most_unguessed_entries=0):
        assert outcome(kx.solve(lp)) == outcome(kx.solve(lp, guess=False))


@given(programs(most=5), st.data())
def test_a_wrong_or_singular_guess_is_repaired(lp, data):
    variables = st.integers(0, len(lp.columns) + len(lp.rows) - 1)
    members = data.draw(st.lists(variables, min_size=len(lp.rows), max_size=len(lp.rows)))
    wrong = Guess(
        members,
        data.draw(st.lists(variables)),
        data.draw(st.sampled_from([None, "optimal", "infeasible", "unbounded"])),
        data.draw(variables),
        data.draw(st.booleans()),
    )
    with pytest.MonkeyPatch.context() as patch, tuned(most_unguessed_entries=0):
        patch.setattr(ladder, "guesses", lambda *_: [wrong])
        assert outcome(kx.solve(lp)) == outcome(kx.solve(lp, guess=False))


def test_a_wrong_answer_from_the_engine_never_leaves(monkeypatch):
    monkeypatch.setattr(simplex, "optimise", lambda basis: None)
    with pytest.raises(kx.VerificationError, match="refused"):
        kx.solve(kx.read("mix"), guess=False)


def dense_matrix(size, entry):
    chooser = random.Random(size)
    return [{i: mpq(entry(chooser, i, j)) for i in range(size)} for j in range(size)]


MATRICES = {
    "decimals": (dense_matrix(40, lambda r, i, j: Fraction(r.randint(1, 9999), 100)), lifting.Lifting),
    "entries past 64 bits": (dense_matrix(26, lambda r, i, j: r.randint(1, 10**30)), lifting.Lifting),
    "ill-conditioned": (dense_matrix(26, lambda r, i, j: Fraction(1, i + j + 1)), Dense),
    "beyond doubles": (dense_matrix(25, lambda r, i, j: r.randint(1, 9) + 10**400 * (i == j == 0)), Dense),
}


@pytest.mark.parametrize("name", MATRICES)
@pytest.mark.parametrize("side", [mpq(0), mpq(-3, 7), mpq(-(5**300), 3**100)], ids=["zero", "short", "long"])
def test_dense_bases_are_solved_exactly(name, side):
    columns, expected_kind = MATRICES[name]
    factor, sides = Factor(columns, lifting.factorise), {0: side, 3: 2 * side}
    x, y, places = factor.solve(sides), factor.solve_transposed(sides), range(len(columns))
    assert isinstance(factor.nucleus, expected_kind)
    assert "_fallback" not in vars(factor.nucleus)
    assert [sum(columns[j][i] * x.get(j, 0) for j in places) for i in places] == [sides.get(i, 0) for i in places]
    assert [sum(columns[j][i] * y.get(i, 0) for i in places) for j in places] == [sides.get(j, 0) for j in places]


def test_lifting_from_a_false_inverse_falls_back_on_elimination():
    columns, _ = MATRICES["decimals"]
    factor = Factor(columns, lifting.factorise)
    right = factor.nucleus._direct._roughly
    factor.nucleus._direct._roughly = lambda sides: right(sides) * 1.5
    assert factor.solve({0: mpq(1)}) == Factor(columns).solve({0: mpq(1)})


def test_a_large_sparse_basis_is_lifted_with_the_factors_of_highs():
    chooser, size = random.Random(1), 950
    columns = [
        {i: mpq(chooser.choice([-1, 1])) for i in chooser.sample(range(size), 7)} | {j: mpq(9)} for j in range(size)
    ]
    factor, x = Factor(columns, lifting.factorise), {k: mpq(k + 1, 7) for k in range(size)}
    assert factor.solve(combination(columns, x)) == x
    assert (
        factor.solve_transposed({k: sum(v * x[i] for i, v in column.items()) for k, column in enumerate(columns)}) == x
    )
    assert (type(factor.nucleus), "_fallback" in vars(factor.nucleus)) == (lifting.Lifting, False)


def test_a_dense_singular_basis_is_reported():
    columns = [*MATRICES["decimals"][0][:-1], MATRICES["decimals"][0][0]]
    assert len(Factor(columns, lifting.factorise).defects) == 1


def test_the_time_limit_stops_a_solve():
    with pytest.raises(kx.LimitError, match="time limit"):
        kx.solve(program([-1], [[1]], upper=[1]), guess=False, time_limit=0)


def small_netlib(folder, most_bytes):
    files = sorted((OUTSIDE / "netlib" / folder).glob("*.gz")) if OUTSIDE else []
    return [pytest.param(path, id=path.name) for path in files if path.stat().st_size < most_bytes]


@needs_outside_data
@pytest.mark.parametrize("path", small_netlib("feasible", 100_000))
def test_netlib_optima_agree_with_the_published_digits(path):
    published, digits = next(row[1:] for row in outside_table("netlib/optima.tsv") if path.name == f"{row[0]}.mps.gz")
    problem = quietly(kx.read, path)
    result = kx.solve(problem)
    assert abs(result.objective / Fraction(published) - 1) < Fraction(10) ** (1 - int(digits))
    if path.stat().st_size < 7000:
        assert kx.solve(problem, guess=False).objective == result.objective


@needs_outside_data
@pytest.mark.parametrize("path", small_netlib("infeasible", 100_000))
def test_netlib_infeasible_problems_are_proved_so(path):
    assert kx.solve(quietly(kx.read, path)).status == "infeasible"
