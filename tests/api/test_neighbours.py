"""The library leaves its caller's process and files as it found them."""

import gc
import os
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

import kantoexact as kx
from kantoexact.model.deadline import observed_by
from tests.support import program

COMMAND = [sys.executable, "-c", "from kantoexact.cli.main import main; main()"]
on_posix = pytest.mark.skipif(os.name != "posix", reason="it needs /dev/fd or a POSIX shell")


def in_python(code, folder, **environment):
    done = subprocess.run([sys.executable, "-c", code], cwd=folder, env=os.environ | environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


@on_posix
def test_a_certificate_to_standard_output_is_appended_to_the_log(saved):
    log = saved("log", "earlier\n")
    with log.open("a") as output:
        subprocess.run([*COMMAND, "solve", "mix", "--certificate", "/dev/fd/1"], stdout=output, check=True)
    assert log.read_text(encoding="utf-8").startswith('earlier\n{\n "format": "kantoexact-certificate"')
    assert "81/2" in log.read_text(encoding="utf-8").split("\n}\n")[1]


@on_posix
def test_a_closed_standard_input_is_an_error_in_words():
    done = subprocess.run(["sh", "-c", '"$@" <&-', "sh", *COMMAND, "solve", "-"], capture_output=True, text=True)
    assert (done.returncode, "standard input" in done.stderr, "Traceback" in done.stderr) == (2, True, False)


def test_threads_that_read_workbooks_leave_the_warning_filters(tmp_path):
    kx.write(kx.read("lathes"), path := tmp_path / "lathes.xlsx")
    kx.read(path)
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(kx.read, [path] * 24))) == 1
    assert warnings.filters == before


def test_the_collector_stays_on_while_another_thread_solves():
    seen = []

    def solve():
        with observed_by(lambda _: seen.append(gc.isenabled())):
            kx.solve(kx.read("mix"), guess=False)

    (thread := threading.Thread(target=solve)).start()
    thread.join()
    assert set(seen) == {True}


def test_a_report_neither_needs_nor_changes_the_users_matplotlib(tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nsvg.fonttype: none\n")
    code = "import sys, kantoexact as kx; print('<svg' in kx.report(kx.read('lathes')), 'matplotlib' in sys.modules)"
    assert in_python(code, tmp_path, MPLBACKEND="no such backend").split() == ["True", "False"]


def test_the_callers_own_highs_may_choose_its_threads_afterwards(tmp_path):
    code = """
import highspy, kantoexact as kx
kx.linprog([-1] * 80, [[1 + (i * j) % 7 for j in range(80)] for i in range(80)], [9] * 80)
kx.linprog([-5, -4], [[6, 4], [1, 2]], [23, 6], integrality=1)
own = highspy.Highs(); own.silent(); own.setOptionValue("threads", 3); own.addVar(0, 1)
print(own.run() == highspy.HighsStatus.kOk)"""
    assert in_python(code, tmp_path).strip() == "True"


def test_fuzzing_leaves_no_folder_behind(tmp_path):
    in_python("from kantoexact.testing import fuzz; fuzz(3, seed=1)", tmp_path)
    assert not list(tmp_path.iterdir())


def test_print_options_do_not_cut_a_numpy_float():
    with np.printoptions(legacy="1.13", precision=3):
        assert kx.Row("r", np.float64(0.1234567890123)).lower == Fraction("0.1234567890123")
        assert kx.Row("r", np.float32(0.1)).lower == Fraction(1, 10)


def test_float_data_give_one_warning():
    with pytest.warns(kx.InputWarning) as caught:
        kx.linprog([1 / 3, 2 / 3, 1 / 7], [[1 / 9, 2 / 7, 1 / 11]], [5 / 3])
    assert len(caught) == 1


def test_a_conflict_that_rounding_made_says_how_small_it_is():
    with pytest.warns(kx.InputWarning) as caught:
        assert kx.linprog([1], A_eq=[[1], [1]], b_eq=[0.1 + 0.2, 0.3]).status == 2
    assert "only 4.0e-17" in str(caught[-1].message)


def test_a_name_whose_value_is_zero_is_still_known():
    result = kx.solve(program([1, -1], [[1, 1]], upper=[1]))
    assert (result.primal["x1"], dict(result.primal)) == (0, {"x2": 1})
    with pytest.raises(KeyError):
        result.primal["x3"]


def test_wide_characters_keep_a_table_aligned():
    problem = kx.PlanningProblem.from_rates([[1], [1]], machines=["旋盤一号", "abcdefgh"], products=["p"])
    wide, plain = (
        next(line for line in kx.to_text(kx.solve(problem)).splitlines() if name in line and "Read" not in line)
        for name in ("旋盤一号", "abcdefgh")
    )
    assert len(wide) + 4 == len(plain)
