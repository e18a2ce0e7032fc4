"""Running coqc, and evaluating the Coq definitions on problems in the common form."""

import json
import re
import shutil
import subprocess
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import pytest

from tests.support import ROOT

DEVELOPMENT = ROOT / "proofs" / "coq"
# In the order of Report.v.
METHODS = ("kantorovich", "objective-parametric", "rhs-parametric", "dual", "simplex")
KINDS = ("start", "start multipliers", "leave", "enter", "optimal", "unbounded")

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="coqc is not installed")
needs_development = pytest.mark.skipif(
    not (shutil.which("coqc") and (DEVELOPMENT / "Report.vo").exists()), reason="`make formal` has not been run"
)


class Form(NamedTuple):
    """Maximise z0 subject to matrix·v + a·z0 = b and v ≥ 0. `basis` holds indices into `names`, from 0."""

    matrix: Sequence[Sequence[Fraction]]
    a: Sequence[Fraction]
    b: Sequence[Fraction]
    d: Sequence[Fraction]
    basis: Sequence[int]
    first_z0: Fraction
    names: Sequence[str]


class Line(NamedTuple):
    """One line of a run.

    kind                variable   value   vector
    start               None       z0      the plan: every variable, slacks too
    start multipliers   None       None    y, by row
    leave               its name   z0      the plan
    enter               its name   μ       y
    optimal             None       None    the direction of y, scaled to a·y = 1
    unbounded           None       None    the direction of the plan, for each unit of z0
    """

    kind: str
    variable: str | None
    value: Fraction | None
    vector: tuple[Fraction, ...]


def coqc(path, *flags):
    command = ["coqc", "-q", "-noglob", *flags, path.name]
    return subprocess.run(command, cwd=path.parent, capture_output=True, encoding="utf-8", timeout=300)


def term(value):
    """A rational, or nested lists of them."""
    if isinstance(value, int | Fraction):
        return f"({value.numerator} # {value.denominator})"
    return f"[{'; '.join(map(term, value))}]"


def indices(values):
    return f"[{'; '.join(map(str, values))}]%nat"


def evaluate(expressions, folder, development=DEVELOPMENT):
    """The value of each, which must be nested lists of integers."""
    lines = ["From Kantorovich Require Import Report.", "Open Scope Z_scope.", "Set Printing Depth 1000000."]
    path = folder / "Cases.v"
    path.write_text("\n".join([*lines, *(f"Eval vm_compute in {expression}." for expression in expressions), ""]))
    done = coqc(path, "-R", str(development), "Kantorovich")
    assert done.returncode == 0, done.stderr
    values = [json.loads(value.replace(";", ",")) for value in re.findall(r"=([^:]*):", done.stdout)]
    assert len(values) == len(expressions)
    return values


def fractions(numbers):
    return tuple(Fraction(p, q) for p, q in zip(numbers[::2], numbers[1::2], strict=True))


def coq_runs(forms, folder, development=DEVELOPMENT):
    """For each form, the lines of each method's run. Coq must find that each start meets the hypothesis."""
    calls = [
        f"report (problem_of {' '.join(map(term, (f.matrix, f.a, f.b, f.d, f.first_z0)))}) {indices(f.basis)}"
        for f in forms
    ]
    runs = []
    for form, (is_good, *by_method) in zip(forms, evaluate(calls, folder, development), strict=True):
        assert is_good == [[1]], f"not a good start: {form}"
        runs.append({m: [_line(form, *line) for line in run] for m, run in zip(METHODS, by_method, strict=True)})
    return runs


def _line(form, code, variable, *numbers):
    kind, values = KINDS[code], fractions(numbers)
    name = form.names[variable] if kind in ("leave", "enter") else None
    return Line(kind, name, values[0], values[1:]) if name or kind == "start" else Line(kind, None, None, values)


def assert_tied(cases, folder, development=DEVELOPMENT):
    """Each case is a Form, and {method: its lines in Python}. They must be Coq's, one by one."""
    runs = coq_runs([form for form, _ in cases], folder, development)
    for number, ((form, in_python), in_coq) in enumerate(zip(cases, runs, strict=True)):
        assert in_python.keys() == in_coq.keys()
        for method, lines in in_python.items():
            for step, (ours, theirs) in enumerate(zip([*lines, None], [*in_coq[method], None], strict=False)):
                assert ours == theirs, f"{method} departs at line {step} of case {number}: {ours}, {theirs}, {form}"
