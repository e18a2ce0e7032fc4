import shutil
import subprocess
from fractions import Fraction

import highspy
import pytest
import sympy
from hypothesis import given
from sympy.abc import x, y
from sympy.solvers import simplex

import kantoexact as kx
from kantoexact.model import limits
from kantoexact.testing import linear_programs
from tests.support import TINY, program, quietly

MODEL = """Maximize
 obj: x + a_rather_long_name
Subject To
 c1: 4 x + a_rather_long_name <= 2
 c2: x + 3 a_rather_long_name <= 3.1
 c3: x + w >= 0
End
"""
LP = program([1, 1], [[3, 1], [1, 2]], upper=[1, 1], maximize=True)


def stands_for_the_optimum(cli, name):
    outcome = cli("audit", "m.lp", name, "--json")
    return (outcome.status, outcome.json["optimal"], outcome.json["vertex"]["optimal"]) == (1, False, True)


@pytest.mark.parametrize("style", [0, 1, 2, 3, 4])
def test_the_files_that_highs_writes(cli, saved, style):
    (highs := highspy.Highs()).silent()
    highs.readModel(str(saved("m.lp", MODEL)))
    highs.run()
    highs.writeSolution("m.sol", style)
    assert stands_for_the_optimum(cli, "m.sol")


@pytest.mark.parametrize(
    "command",
    [
        *(f"glpsol --lp m.lp {option} m.sol" for option in ("-o", "-w")),
        *(f"cbc m.lp {option} solve solution m.sol" for option in ("", "printingOptions all")),
    ],
)
def test_the_files_that_glpk_and_cbc_write(cli, saved, command):
    if not shutil.which(command.split()[0]):
        pytest.skip("the solver is not installed")
    saved("m.lp", MODEL)
    subprocess.run(command.split(), check=True, capture_output=True)
    assert stands_for_the_optimum(cli, "m.sol")


@pytest.mark.parametrize(
    "text",
    [
        "solution status: optimal\nobjective value: 1.2\nx  0.263636363636 \t(obj:1)\nLONG 0.945454545455 (obj:1)\n",
        "# Objective value = 1.2\nx 2.6363636363636361e-01\nLONG 9.4545454545454544e-01\nw 0\n",
        "Optimal - objective value 1.2\n      0 x   0.26363636   0\n**    1 LONG  0.94545455  0\n",
        '{"Vars": [{"VarName": "x", "X": 0.263636}, {"VarName": "LONG", "X": 0.945455}]}',
        '{"primal": {"x": "0.264", "LONG": 0.945}}',
        "[0.26, 0.95, 0]",
        "\ufeffvariable;value\r\nx;0,2636\r\nLONG;0,9455\r\n\r\n",
        "x,LONG,w\n0.2636,0.9455,0\n",
        "x = 0.2636\nLONG = 0.9455\nobjective = 1.2\n",
        "value,variable\n0.2636,x\n0.9455,LONG\n",
        ",name,value\n0,x,0.2636\n1,LONG,0.9455\n",
    ],
    ids=range(11),
)
def test_other_forms(cli, saved, text):
    saved("m.lp", MODEL)
    assert stands_for_the_optimum(cli, saved("m.sol", text.replace("LONG", "a_rather_long_name")))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x1,1\nx9,2\n", 'line 2: unknown variable "x9"'),
        ("x1,1\nx1,2\n", "two values"),
        ("x1,1\nx2,many\n", "line 2"),
        ("[1]", "1 values for the problem's 2"),
        ("[1, 2, 3]", "more values"),
        ("hello\n", "no values"),
        ('{"status": "infeasible"}', "no point"),
        ("solution status: infeasible\nno solution available\n", "no point"),
        ('{"basis": {"columns": ["x1"]}}', "has 2 members"),
        ('{"basis": {"columns": ["x1", "x1"], "rows": ["r9"]}}', "unknown row"),
    ],
)
def test_bad_solutions(saved, text, message):
    with pytest.raises(kx.InputError, match=message):
        kx.audit(LP, saved("s.txt", text))


def test_the_verdicts(saved):
    best = {"x1": Fraction(1, 5), "x2": Fraction(2, 5)}
    assert kx.audit(LP, best).optimal
    over, under = (kx.audit(LP, best | {"x1": best["x1"] + change}) for change in (TINY, -TINY))
    assert (over.feasible, over.gap, over.given.violations[0]) == (False, -TINY, (("row", "r1", "upper"), 3 * TINY))
    assert (under.feasible, under.optimal, under.gap, under.optimum) == (True, False, TINY, Fraction(3, 5))
    other = kx.audit(LP, {"x1": "0.333333"})
    assert (other.vertex.point, other.vertex.feasible, other.vertex.optimal) == ({"x1": Fraction(1, 3)}, True, False)
    assert kx.audit(LP, ["0.101", "0.102"]).vertex is None
    assert kx.audit(LP, {"basis": {"columns": ["x1", "x2"]}}).optimal
    assert kx.audit(LP, saved("b.bas", "NAME b\n XU x1 r1\nENDATA\n")).gap == Fraction(4, 15)
    assert "infeasible, so no answer" in kx.to_text(kx.audit(program([1], [[1]], upper=[-1]), [0]))


@pytest.mark.parametrize("name", ["lathes", "articles", "mix"])
@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_our_own_answers_are_optimal(tmp_path, name, suffix):
    kx.write(result := kx.solve(problem := kx.read(name)), path := tmp_path / f"plan.{suffix}")
    assert kx.audit(problem, result).optimal
    assert kx.audit(problem, path).optimal


@given(linear_programs("optimal"))
def test_an_optimal_vertex_in_doubles_stands_for_itself(lp):
    found = kx.vertices(lp)
    audit = quietly(kx.audit, lp, {name: float(value) for name, value in found.vertices[0].items()})
    assert audit.optimal or found.rays or audit.vertex.point == found.vertices[0]


def test_a_certificate_need_not_hold_its_problem(cli, saved):
    saved("answer.json", cli("solve", "mix", "--json").out)
    assert [cli("check", "answer.json", *file).status for file in (["mix"], ["lathes"], [])] == [0, 1, 2]


@pytest.mark.parametrize(
    ("objective", "constraints"),
    [
        (x, [2 * x - 3 * y >= -1, sympy.Eq(x + 3 * y, 2), x <= 2 * y]),
        (x / 3 + 2, [x >= -2, -2 * x >= -3, x <= 5]),
        (2 * (x - y) + 4 * x, [x >= 0, y >= 0, x + y <= 1, True]),
        (x, [x <= 3]),
        (x, [x <= 0, x + y >= 1, y <= 0]),
    ],
)
@pytest.mark.parametrize("name", ["lpmin", "lpmax"])
def test_lpmin_and_lpmax_return_what_sympys_do(name, objective, constraints):
    found = []
    for module in (kx, simplex):
        try:
            found.append(getattr(module, name)(objective, constraints))
        except (simplex.InfeasibleLPError, simplex.UnboundedLPError) as error:
            found.append(type(error))
    assert found[0] == found[1]


@pytest.mark.parametrize(
    ("objective", "constraint"),
    [
        (x * y, x >= 0),
        (x, x > 0),
        (x, sympy.sqrt(2) * x <= 1),
        (x, x + 1),
        (sympy.Symbol("e", even=True), x >= 0),
        ("exit()", x >= 0),
    ],
)
def test_what_is_not_a_linear_program(objective, constraint):
    with pytest.raises(kx.InputError):
        kx.lpmin(objective, [constraint])


def test_a_program_from_sympy_keeps_names_assumptions_and_decimals():
    a, twin = sympy.Symbol("a", nonnegative=True), sympy.Dummy("a")
    lp = kx.LinearProgram.from_sympy(a + 0.1 * twin, {"floor": twin >= 2, "sign": a >= 0})
    assert ([row.name for row in lp.rows], kx.solve(lp).objective) == (["floor"], Fraction(1, 5))
    assert kx.linprog([-1, -1], A=[[1, 2]], b=[4], bounds={0: (0, 1)}).fun == Fraction(-5, 2)


def test_what_a_solvers_file_may_hide(cli, saved):
    assert kx.audit(program([1], [[3]], [10**6]), [333333]).vertex.optimal
    with pytest.warns(kx.InputWarning, match="itself says .Integer infeasible"):
        kx.audit(LP, saved("s.sol", "Integer infeasible - objective value 1\n 0 x1 1 0\n"))
    (highs := highspy.Highs()).silent()
    highs.readModel(str(saved("m.lp", MODEL)))
    highs.run()
    highs.writeBasis("m.bas")
    assert cli("audit", "m.lp", "m.bas").status == 0


def test_a_point_that_breaks_a_limit_is_refused_even_if_the_solve_stops(monkeypatch):
    monkeypatch.setattr(limits, "TREE_NODES", 0)
    assert "not known" in kx.to_text(found := kx.audit(kx.read("mix", whole=True), [9, 9, 9]))
    assert (found.feasible, found.optimum) == (False, None)
    with pytest.raises(kx.LimitError):
        kx.audit(kx.read("mix", whole=True), [0, 0, 0])
