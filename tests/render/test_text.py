import shutil
import subprocess
from fractions import Fraction

import pytest

import kantoexact as kx
from kantoexact.model.trace import METHODS
from tests.support import program, random_problem_a

NAMES = [r"\input{x} 50% $a$ #1 ~^_&", "<script>alert(1)</script> | [a](b) *c*", "[x]\x1b[2J\n"]
AWKWARD = kx.PlanningProblem.from_rates(
    [[1, 2, 4], [3, 1, 1], [1, 1, 2]], machines=NAMES, products=NAMES, name=NAMES[1]
)


def everything_about(problem):
    yield from (
        problem,
        kx.solve(problem),
        kx.compare(problem),
        kx.sensitivity(problem),
        kx.vary(problem, rate=("1", "1")),
    )
    yield from (kx.trace(problem, method=method) for method in METHODS)


def line_of(text, heading, start):
    return next(line.split() for line in text.partition(heading)[2].splitlines() if line.startswith(start))


def test_tableaux_are_laid_out_as_in_the_paper():
    first, second, third = (
        kx.to_text(kx.trace(kx.read("excavators"), method=method), digits=2) for method in METHODS[1:4]
    )
    assert line_of(first, "Tableau 1", "basic")[1:] == [
        "value",
        "z0",
        "y[1]",
        "x[1,2]",
        "x[1,3]",
        "x[2,1]",
        "x[2,2]",
        "y[2]",
        "x[3,1]",
        "x[3,2]",
        "y[3]",
    ]
    assert line_of(first, "Tableau 2", "z[3]")[:6] == ["z[3]", "136", "-1", "56", "-56", "83"]
    assert "[149]" in line_of(first, "Tableau 2", "z[3]")
    assert line_of(second, "Tableau 1", "z[2]") == ["z[2]", "0", "-1", "-56", "[-66]", "-38"]
    assert line_of(third, "Tableau 2", "λ[2]")[1] == "6.55"


def test_the_account_says_which_multiplier_rises_how_far_and_why():
    text = kx.to_text(kx.trace(kx.read("excavators")), digits=2)
    assert "the multiplier of soil 2 rises until excavator 2 earns as much on soil 2" in text
    assert line_of(text, "Event 2", "product")[-3:] == ["6.25", "10375/1584", "6.55"]
    assert "Bracket: 60.24 ≤ optimum ≤ 70.79" in text


@pytest.mark.parametrize(
    ("style", "forbidden"),
    [
        ("text", ["\x1b"]),
        ("markdown", ["<script", "](b)", " *c*"]),
        ("latex", [r"\input", "50% "]),
        ("html", ["<script"]),
    ],
)
def test_names_stay_text(style, forbidden):
    for shown in everything_about(AWKWARD):
        text = kx.to_text(shown, style)
        assert "alert(1)" in text
        assert not any(part in text for part in forbidden)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_without_packages(tmp_path):
    shown = [
        *everything_about(AWKWARD),
        kx.sensitivity(kx.read("mix")),
        kx.solve(program(["1e-20"], [[1]], upper=[-1])),
    ]
    body = "\n".join(kx.to_text(item, "latex") for item in shown)
    (tmp_path / "all.tex").write_text(f"\\documentclass{{article}}\\begin{{document}}\n{body}\n\\end{{document}}")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-no-shell-escape", "all.tex"],
        cwd=tmp_path,
        capture_output=True,
        stdin=subprocess.DEVNULL,
    )
    assert done.returncode == 0, done.stdout[-600:]


def test_notebooks_get_tables_and_short_reprs():
    for shown in everything_about(AWKWARD):
        assert "<p>Read: 3 machines" in shown._repr_html_()
        assert "<script" not in shown._repr_html_()
        assert len(repr(shown)) < 100


def test_long_tables_and_numbers_are_cut_short_only_with_a_note():
    result = kx.solve(random_problem_a(120, 2))
    assert "20 more rows" in kx.to_text(result)
    assert "more rows" not in kx.to_text(result, everything=True)
    huge = kx.solve(program([1], [[7**6000]], [Fraction(3**11000)]))
    assert "too long for a table" in kx.to_text(huge)
    assert kx.to_json(huge)["objective"] in kx.to_text(huge)
    assert len(repr(huge)) < 80
    assert len(kx.to_text(kx.parametric(huge.problem, sides={"r1": 1}), "latex")) > 10_000


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_and_fits_the_page(tmp_path):
    mix, cutting = kx.read("mix"), kx.read("cutting")
    shown = [kx.explain(cutting), kx.sensitivity(mix), kx.trace(mix, method="two-phase"), kx.trace(mix, method="dual")]
    body = "".join([kx.show(kx.read("transport"), "latex"), *(kx.to_text(each, "latex") for each in shown)])
    head = r"\documentclass{article}\setlength{\textwidth}{16cm}\begin{document}"
    (tmp_path / "page.tex").write_text(head + body + r"\end{document}")
    done = subprocess.run(["pdflatex", "-halt-on-error", "page.tex"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, r"Overfull \hbox" in done.stdout) == (0, False), done.stdout
