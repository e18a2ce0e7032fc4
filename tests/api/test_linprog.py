from fractions import Fraction

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
import sympy
from hypothesis import given
from hypothesis import strategies as st

import kantoexact as kx

MATRIX, BOUNDS = [[-3, 1], [1, 2]], [(None, None), (-3, np.inf)]


@pytest.mark.parametrize(
    "matrix",
    [
        MATRIX,
        np.array(MATRIX),
        np.array(MATRIX, dtype=np.float32),
        scipy.sparse.csr_matrix(MATRIX),
        scipy.sparse.coo_array(([-3, 1, 1, 1, 1], ([0, 0, 1, 1, 1], [0, 1, 0, 1, 1]))),
        sympy.Matrix(MATRIX),
        (("-6/2", Fraction(1)), [sympy.Rational(1), "2.0"]),
        [np.array(row) for row in MATRIX],
    ],
    ids=lambda matrix: type(matrix).__name__,
)
def test_every_kind_of_input(matrix):
    result = kx.linprog(np.array([-1, 4]), A_ub=matrix, b_ub=sympy.Matrix([6, 4]), bounds=BOUNDS)
    assert (result.fun, list(result.x), list(result["slack"]), result.status, result.success) == (
        -22,
        [10, -3],
        [39, 0],
        0,
        True,
    )
    assert type(result.fun) is type(result.x[0]) is Fraction
    assert kx.check(result.certificate).objective == -22


def test_floats_mean_their_decimals():
    assert kx.linprog([0.1], A_eq=[[0.3]], b_eq=[1]).fun == Fraction(1, 3)


@given(st.integers(0, 10**6))
def test_the_fields_agree_with_scipy(seed):
    draw = np.random.default_rng(seed).uniform
    data = {
        "c": draw(-1, 1, 4),
        "A_ub": draw(-1, 1, (2, 4)),
        "b_ub": draw(0, 1, 2),
        "A_eq": draw(-1, 1, (1, 4)),
        "b_eq": draw(-1, 1, 1),
    }
    data = {key: value.round(6) for key, value in data.items()} | {"bounds": (-1, 1)}
    ours, theirs = kx.linprog(**data), scipy.optimize.linprog(**data)
    assert ours.status == theirs.status
    for key in ("x", "fun", "slack", "con") * ours.success:
        assert np.allclose(np.array(ours[key], dtype=float), theirs[key])
    for key in ("ineqlin", "eqlin", "lower", "upper") * ours.success:
        assert np.allclose(ours[key].marginals.astype(float), theirs[key].marginals)
        assert np.allclose(ours[key].residual.astype(float), theirs[key].residual)


def test_statuses():
    assert kx.linprog([1], [[1]], [-1]).status == 2
    assert (kx.linprog([-1]).status, kx.linprog([-1]).x) == (3, None)
    assert kx.linprog([-1], [[1]], [1], options={"time_limit": 0}).status == 1
    assert kx.linprog([1, -1], bounds=np.array([(0, None), (0, 1)], dtype=float)).fun == -1
    assert kx.linprog([1, 1], bounds=scipy.optimize.Bounds(-2, 5)).fun == -4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"A_ub": [[1]], "b_ub": [1]}, "A_ub has the shape"),
        ({"A_eq": [[1, 1]]}, "A_eq has the shape"),
        ({"A_ub": [1, 1], "b_ub": [1]}, "two dimensions"),
        ({"A_ub": [[1, np.nan]], "b_ub": [1]}, r"A_ub\[0, 1\]"),
        ({"bounds": [(0, 1)] * 3}, "bounds"),
        ({"integrality": [0, 2]}, "integrality"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(kx.InputError, match=message):
        kx.linprog([1, 1], **arguments)


@pytest.mark.parametrize(
    ("bounds", "status", "fun"), [([[0], [2]], 0, -2), ([[]], 3, None), ((np.inf, np.inf), 2, None)]
)
def test_scipys_odd_bounds(bounds, status, fun):
    result = kx.linprog([-1], bounds=bounds, options={"time_limit": np.int64(60)})
    assert (result.status, result.fun) == (status, fun)


def test_attributes_and_keys_stay_in_step_and_floats_are_at_hand():
    result = kx.linprog([-1], [[3]], [1])
    assert np.round(result.as_floats().x, 2).tolist() == [0.33]
    result.fun = 7
    del result.x
    assert (result["fun"], "x" in result) == (7, False)
