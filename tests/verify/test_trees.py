"""Both checkers, on trees that are true and false."""

from dataclasses import replace
from fractions import Fraction

import pytest

import kantoexact as kx
from kantoexact.model.trees import Leaf
from tests.support import program, with_value
from tests.verify.test_certificates import verdicts


def claim(lp, integers, **parts):
    lp = replace(lp, columns=[replace(c, integer=k < integers) for k, c in enumerate(lp.columns)])
    return {"format": "kantoexact-certificate", "version": "2", "problem": kx.to_json(lp)} | parts


# The least of x1 + x2/2 + 3 with 2·x1 + x2 ≥ 3 and x2 ≤ 1/2 is 5, at x1 = 2.
MIXED = program([1, "1/2"], [[2, 1]], [3], bounds=[(0, None), (0, "1/2")], constant=3)
TREE = ["split 0 1", "leaf 0 0:1", "leaf 1"]
BEST = claim(MIXED, 1, status="optimal", objective="5", primal={"x1": "2"}, tree=TREE)
STOPPED = claim(MIXED, 1, status="stopped", bound="9/2", tree=["leaf 2 0:1"])
# The most of 2·x1/3 with 2·x1 ≤ 3 is 2/3, since the objective moves in steps.
STEPPED = claim(
    program(["2/3"], [[2]], upper=[3], maximize=True), 1, status="optimal", objective="2/3", primal={"x1": "1"}
)
ODD = claim(
    program([0, 0], [["2/3", "-2/3"]], ["1/3"], ["1/3"]), 2, status="infeasible", tree=["split 2 0", "leaf 0", "leaf 0"]
)
RAY = claim(program([-1, 0], [[1, -2]], [0], [0]), 2, status="unbounded", primal={}, ray={"x1": "2", "x2": "1"})
# 1 ≤ (x1 + x2)·2/3 ≤ 1, with x1 free. And 1 ≤ x1 ≤ 0 by three rows, where the sum is as small as it can be.
THIRDS = claim(program([0, 0], [["2/3", "2/3"]], [1], [1], [(None, None), (0, 1)]), 2, status="infeasible")
CHAIN = claim(program([0, 0], [[1, -1], [0, 1], [-1, 0]], [1, 0, 0], bounds=[(None, None)] * 2), 2, status="infeasible")
CASES = {
    "steps of two thirds": (THIRDS | {"tree": ["split 2 1", "leaf 0", "leaf 0"]}, 0),
    "a step too far": (THIRDS | {"tree": ["split 2 2", "leaf 0", "leaf 0"]}, 1),
    "a step too near": (THIRDS | {"tree": ["split 2 0", "leaf 0", "leaf 0"]}, 1),
    "a split of a free variable": (THIRDS | {"tree": ["split 0 -4", *["split 2 1", "leaf 0", "leaf 0"] * 2]}, 0),
    "three weights": (CHAIN | {"tree": ["leaf 0 0:1 1:1 2:1"]}, 0),
    "infeasible with an objective": (CHAIN | {"tree": ["leaf 0 0:1 1:1 2:1"], "objective": "0"}, 1),
    "infeasible with a bound": (CHAIN | {"tree": ["leaf 0 0:1 1:1 2:1"], "bound": "0"}, 1),
    "a maximum bounded as a minimum": (STEPPED | {"tree": ["leaf 1"]}, 1),
    "an optimum": (BEST, 0),
    "idle splits and a weight in two parts": (
        BEST | {"tree": ["split 0 1", "split 0 7", "leaf 0 0:2 0:-1", "leaf 0", "split 0 0", "leaf 0", "leaf 3"]},
        0,
    ),
    "a missing leaf": (BEST | {"tree": TREE[:2]}, 1),
    "no tree": (BEST | {"tree": []}, 1),
    "a leaf too many": (BEST | {"tree": [*TREE, "leaf 1"]}, 1),
    "a gap between two branches": (BEST | {"tree": ["split 0 1/2", *TREE[1:]]}, 2),
    "a split elsewhere": (BEST | {"tree": ["split 0 2", *TREE[1:]]}, 1),
    "a split too low": (BEST | {"tree": ["split 0 0", *TREE[1:]]}, 1),
    "a branch on a continuous variable": (BEST | {"tree": ["split 1 0", *TREE, "leaf 0"]}, 1),
    "a branch on a row with one": (BEST | {"tree": ["split 2 0", "leaf 0", *TREE]}, 1),
    "a branch on nothing": (BEST | {"tree": ["split 3 1", *TREE[1:]]}, 1),
    "a weight on nothing": (BEST | {"tree": [TREE[0], "leaf 0 1:1", TREE[2]]}, 1),
    "a weight on an infinite side": (BEST | {"tree": [TREE[0], "leaf 0 0:-1", TREE[2]]}, 1),
    "a weight of zero": (BEST | {"tree": [TREE[0], "leaf 0 0:0", TREE[2]]}, 1),
    "a case that is not empty": (BEST | {"tree": ["split 0 0", "leaf 0", *TREE]}, 1),
    "the relaxation's bound alone": (BEST | {"tree": ["leaf 2 0:1"]}, 1),
    "the relaxation's optimum": (BEST | {"objective": "9/2", "primal": {"x1": "3/2"}}, 1),
    "a point that is not feasible": (BEST | {"objective": "4", "primal": {"x1": "1"}}, 1),
    "a point that is not best": (BEST | {"objective": "21/4", "primal": {"x1": "2", "x2": "1/2"}}, 1),
    "a wrong objective": (BEST | {"objective": "4"}, 1),
    "an optimum with a ray": (BEST | {"ray": {"x1": "1"}}, 1),
    "an optimum with another bound": (BEST | {"bound": "4"}, 1),
    "no objective": (with_value(BEST, ["objective"], ...), 1),
    "version 1": (BEST | {"version": "1"}, 2),
    "a problem of version 1": (with_value(BEST, ["problem", "version"], "1"), 2),
    "both of version 1": (with_value(BEST, ["problem", "version"], "1") | {"version": "1"}, 2),
    "no integers": (with_value(BEST, ["problem", "columns", 0, "integer"], ...), 2),
    "integer in words": (with_value(BEST, ["problem", "columns", 0, "integer"], "yes"), 2),
    "a bound": (STOPPED, 0),
    "a bound and a solution": (STOPPED | {"objective": "6", "primal": {"x1": "3"}}, 0),
    "nothing": (claim(MIXED, 1, status="stopped"), 0),
    "too good a bound": (STOPPED | {"bound": "4.51"}, 1),
    "a point with no objective": (STOPPED | {"primal": {"x1": "3"}}, 1),
    "a tree with no bound": (with_value(STOPPED, ["bound"], ...), 1),
    "a stop with a ray": (STOPPED | {"ray": {"x1": "1"}}, 1),
    "a rounded bound": (STEPPED | {"tree": ["leaf 3 0:-1"]}, 0),
    "a bound a step short": (STEPPED | {"tree": ["leaf 9 0:-4"]}, 1),
    "a split on a row": (ODD, 0),
    "the wrong split on a row": (ODD | {"tree": ["split 2 1", "leaf 0", "leaf 0"]}, 1),
    "infeasible by a bound": (claim(MIXED, 1, status="infeasible", tree=TREE), 1),
    "infeasible with a point": (ODD | {"primal": {"x1": "1"}}, 1),
    "infeasible with a ray": (ODD | {"ray": {"x1": "1"}}, 1),
    "a ray": (RAY, 0),
    "a ray that is not whole": (RAY | {"ray": {"x1": "1", "x2": "1/2"}}, 1),
    "a start that is not whole": (RAY | {"primal": {"x1": "1", "x2": "1/2"}}, 1),
    "no ray": (RAY | {"ray": {}}, 1),
    "a ray with a tree": (RAY | {"tree": ["leaf 1"]}, 1),
    "a ray with an objective": (RAY | {"objective": "0"}, 1),
}


@pytest.mark.parametrize("name", CASES)
def test_both_give_the_verdict(name):
    document, status = CASES[name]
    assert verdicts(document) == [status, status]


def test_claims_in_memory():
    best, relaxed = kx.check(BEST), kx.solve(MIXED)
    split, _, last = best.tree
    for false in (
        replace(relaxed, problem=best.problem),
        replace(best, bound=Fraction(4)),
        replace(kx.check(ODD), bound=Fraction(0)),
        replace(kx.check(RAY), bound=Fraction(0)),
        replace(best, tree=(split._replace(item=-3), *best.tree[1:])),
        *(
            replace(best, tree=(split, leaf, last))
            for leaf in (Leaf(-1, (0,), (1,)), Leaf(0, (-1,), (1,)), Leaf(0, (0,), ()))
        ),
    ):
        with pytest.raises(kx.VerificationError):
            kx.check(false)
    with pytest.raises(kx.VerificationError, match="--whole"):
        kx.check(best, MIXED)
    with pytest.raises(kx.VerificationError, match="a real number, and in the file an integer"):
        kx.check(relaxed, best.problem)
