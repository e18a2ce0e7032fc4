"""Files as people bring them. A model wrote most of those in data/readings, without sight of the readers."""

import csv
from fractions import Fraction

import pytest

import kantoexact as kx
from tests.support import DATA, outcome, quietly

with (DATA / "readings" / "expected.tsv").open(encoding="utf-8") as file:
    CASES = list(csv.reader(file, delimiter="\t"))[1:]


def check(path, answer, warning, recwarn, **options):
    if answer.startswith("refused: "):
        with pytest.raises(kx.InputError, match=answer.removeprefix("refused: ")):
            kx.read(path, **options)
        return
    assert str(outcome(kx.solve(kx.read(path, **options), guess=False))) == answer
    messages = [str(caught.message) for caught in recwarn if caught.category is kx.InputWarning]
    assert any(warning in message for message in messages) if warning else not messages


@pytest.mark.parametrize(("name", "layout", "answer", "warning"), CASES)
def test_files(name, layout, answer, warning, recwarn):
    check(DATA / "readings" / name, answer, warning, recwarn, layout=layout or None)


MIX = "Resource,Tables,Chairs,Available|Wood,30,20,300|Labour,5,10,110|Profit,6,8,"
SHIP = ",A,B,Supply|P,1,3,10|Q,2,9,10|Demand,8,7,"


@pytest.mark.parametrize(
    ("lines", "answer", "warning"),
    [
        (MIX.replace("Resource", "Machine").replace("Available", "Capacity"), "96", ""),
        (MIX.replace("Resource", ""), "96", ""),
        (MIX.replace("300", "≤ 300").replace("110", "≤ 110"), "96", ""),
        (MIX.replace("30,20,300", "30 kg,20 kg,300 kg"), "96", ""),
        (MIX.replace("5,10,110", "5 min,10 min,2 hours"), "102", "multiplied by 60"),
        (MIX.replace("5,10,110", "5 min,1 hour,110"), "refused: mixes units", ""),
        (MIX.replace("Profit,6,8", "Price,10,9,|Cost,4,1"), "96", '"Price" less "Cost"'),
        (MIX + "|Max,2,,", "92", ""),
        (MIX + "|Minimum order,5,,", "90", ""),
        (MIX + "|Demand,2,20,", "92", "most that can be sold"),
        (MIX + "|Min tables,1,0,5", "90", "from its words"),
        (MIX + "|Glue,1,2,", "refused: line 5.*has no limit", ""),
        (MIX + "|Margin,1,2,", "refused: could each be the objective", ""),
        (MIX.replace(",20,", ",2O,"), 'refused: line 2, column "Chairs": "2O"', ""),
        (MIX.replace("Chairs", "Tables"), "refused: two variables", ""),
        (MIX.replace("|Profit,6,8,", ""), "refused: fits no layout.*no objective.*--layout", ""),
        (
            ",Tables,Chairs,Capacity|Wood,30,20,300|Labour,5,10,110|Price,6,8,",
            "refused: two readings.*rates.*constraints",
            "",
        ),
        (",a,b,capacity|m,30,20,3|n,5,10,1|price,6,8,", "620", "--layout constraints"),
        (",x,y,,|max,3,5,,|,1,0,<=,4|,0,2,<=,12|,3,2,<=,18", "36", ""),
        (",x,y,,|Objective,3,5,,|a,1,0,>=,4|b,0,2,<=,12", "refused: which way", ""),
        (",1,2,Sign,RHS|Profit,3,5,,|a,3,2,<=,18|b,0,2,<=,12", "36", ""),
        (",Stock A,Used cars,,|Return,3,5,,|a,3,2,<=,18|b,0,2,<=,12", "36", ""),
        (",Profit,a,b|x,3,3,0|y,5,2,2|,,<=,<=|,,18,12", "36", ""),
        ("Food,Cost,Protein,Fat|Oats,2,4,1|Nuts,3,12,9|Min,,24,|Max,,,12", "9", ""),
        (
            "Ingredient,Cost,Protein,Weight|Oats,2,10%,1|Soy,5,40%,1|,,>=,=|Required,,20%,60",
            "180",
            "shares of the whole",
        ),
        (MIX.replace("Profit,6", "Profit,#N/A"), 'refused: line 4, column "Tables"', ""),
        (SHIP.replace("P,1", "P,about 1"), 'refused: line 2, column "A"', ""),
        (SHIP, "34", ""),
        (",P,Q,Demand|A,1,2,8|B,3,9,7|Supply,10,10,", "34", ""),
        (",1,2,Supply|1,1,3,10|2,2,9,10|Demand,8,7,", "34", ""),
        (SHIP.replace("P,1,3", "P,1,-"), "71", ""),
        (SHIP.replace("P,1,3", "P,1,M"), "71", ""),
        (SHIP.replace("P,1,3", "P,1,"), "71", "not allowed"),
        (SHIP.replace(",A", "Profit,A"), "74", ""),
        (SHIP.replace("8,7,", "18,7,"), "infeasible", "exceed the supplies by 5"),
        (SHIP.replace("8,7,", "8,7,15"), "34", ""),
        (SHIP.replace(",9,10", ",9,"), 'refused: "Q" has no supply', ""),
        (SHIP + "|Toll,5,", "refused: .", ""),
        ("machine,A,B,capacity|P,1,3,10|Q,2,9,10|demand,8,7,", "0", "--layout transport"),
        ("Assignment of jobs|,J,K,L|Ann,4,1,3|Bob,2,0,5", "3", ""),
        ("Product,Lathe,Press|Bolts,2,1|Nuts,1,3", "9/4", "columns are read as the machines"),
        ("Machine,Bolts (min),Nuts (min)|Lathe,2,1|Press,1,3", "refused: --layout times", ""),
        ("Machine,a,b,capacity|m,1,2,3|Required,1,2,", "refused: .*--layout|proportion", ""),
        # A table warns of what its words ask in vain.
        (",A,B,,Limit|Selected (binary),0,0,,|Profit,5,4,,|Cost,2,2,<=,3", "15/2", "is not imposed"),
        (",A,B,,Limit|Invest? (1=yes 0=no),0,0,,|Profit,5,4,,|Cost,2,2,<=,3", "15/2", "is not imposed"),
        (",A,B (free),,Limit|Profit,5,4,,|Cost,2,2,<=,3", "15/2", "be negative"),
        (",A,B,,Limit|Profit,5,4,,|Long term? (1=yes),1,1,<=,3", "15", ""),
        (",A,B,Available|Profit,5,4,|Machine (min/unit),30,30,2 hours", "20", "multiplied by 60"),
        (",A,B,Requirement|Cost,5,4,|Protein,1,1,2|Sodium limit,1,1,3", "12", "read as at least"),
        ("Basic,x1,x2|s1,1,0|s2,0,1", "1", "simplex tableau"),
    ],
)
def test_layouts(lines, answer, warning, saved, recwarn):
    check(saved("t.csv", lines.replace("|", "\n")), answer, warning, recwarn)


@pytest.mark.parametrize(
    "word", ["profit", "RHS", "supply", "available", "hours", "price tag", "max", "<=", "minutes per part"]
)
def test_products_and_machines_may_have_any_name_in_what_we_write(word, tmp_path):
    problem = kx.PlanningProblem.from_rates([[1, 2], [3, 1]], products=["a", word], machines=[word, "m"], name=word)
    kx.write(problem, tmp_path / "t.csv")
    assert kx.solve(quietly(kx.read, tmp_path / "t.csv")).objective == Fraction(9, 4)


def test_times_are_converted_to_the_unit_of_the_capacity(saved):
    path = saved("t.csv", "Minutes per part,Bolts,Nuts,Hours available\nLathe,2,1,1\nPress,1,-,1\n")
    assert kx.solve(kx.read(path, layout="times")).objective == 60


def test_a_layout_that_is_asked_for_and_does_not_fit(saved):
    with pytest.raises(kx.InputError, match=r"--layout transport.*no supply"):
        kx.read(saved("t.csv", "machine,a\nm,1\n"), layout="transport")
    assert kx.solve(kx.read(saved("t.csv", "4,1\n2,0\n"), layout="assignment", maximize=True)).objective == 4


WYNDOR = "max 3x + 5y|x <= 4|2y <= 12|3x + 2y <= 18"


@pytest.mark.parametrize(
    ("lines", "answer", "warning"),
    [
        (WYNDOR, "36", ""),
        ("Maximise profit P = 3x + 5y subject to x ≤ 4, 2y ≤ 12 and 3x + 2y ≤ 18; x, y ≥ 0.", "36", ""),
        ("z = 3x + 5y → max|1. x <= 4|2. 2y <= 12|3. 3x + 2y <= 18", "36", ""),
        ("max 3x + 5y|st|1. x <= 4|2. 2y <= 12|3. 3x + 2y <= 18|end", "36", ""),
        ("max f(x, y) = 3*x + y*5|s.t. x/2 <= 2 (wood)|2(y - 1) <= 10 hours|y <= 9 - 1½x (4.3)", "36", ""),
        ("Maximize| 3 x|  + 5 y|Subject to:| a) 18 >= 3x|  + 2y| b) 0 <= y <= 6", "36", ""),
        ("max 3x₁ + 5x₂|x1 <= 4|2x2 <= 12|3x1 + 2x2 <= 18|x_j >= 0, j = 1, 2", "36", ""),
        ("min x1 + x2 + x3|x1 + x2 + x3 >= -3|x1, ..., x3 free", "-3", ""),
        ("min x + y|x + y >= -3|x >= 0, y unrestricted in sign", "-3", ""),
        ("min x + y|x + y >= -3|x >= 0, y <= 0", "-3", "read as its sign"),
        ("min x + y|st|x + y >= -3|y <= 0|end", "0", "still holds"),
        ("min x + y|x + y >= -3|x >= 0", "0", 'declare "y free"'),
        ("max x|x <= 12,000", "12000", ""),
        ("max x|x <= 1,200", "refused: line 2: the comma.*--decimal", ""),
        ("max x + y|x<=4,2y<=12", "refused: line 2: the comma", ""),
        ("max x|x <= 3 million", "refused: in full", ""),
        ("max x|(2) x <= 3", "refused: two readings", ""),
        ("max 2d + 2e+3f|d + e + f <= 1", "refused: two readings", ""),
        ("max x + e3|x + e3 <= 1e3", "refused: two readings", ""),
        ("max x|st|x² <= 4|end", "refused: quadratic", ""),
        ("max x + y|x/y <= 4", "refused: quotient", ""),
        ("max x + y|x + y <= 4|xy <= 1", "4", "not as a product"),
        ("max x|x <= 4/0", "refused: line 2.*zero", ""),
        ("max x|" + "(" * 99 + "x" + ")" * 99 + " <= 1", "refused: past the limit", ""),
        ("max x|x <= 9^9^9", "refused: small whole exponent", ""),
        ("max Z = x|Z <= 4", "refused: names the objective", ""),
        (WYNDOR + "|min x", "refused: second objective", ""),
        ("min: x + y; c: x + y >= -9; x >= -5; -2 y <= 6;", "-8", ""),
        ("/* c */ min: x; c: x >= -5; // a row", "0", "idle"),
        ("max: x; c: x - y <= 1; c: >= -1; y <= 2; free y;", "3", ""),
        ("max: x; x <= 4; sec x;", "refused: semi-continuous", ""),
        ("max: x; c: x <= 4; d: x <= 3", "refused: cut short", ""),
        ("\\Problem name: p|Maximize| p: 3 x1 + 5 x2|Subject To| a: (3/2)x1 + x2 <= 9|End", "45", ""),
        (
            "\\Problem name: |Maximize| obj: + 1 a + 1 b + 3 a,b|Subject To| r: + 1 a + 1 b + 1 a,b <= 1|Bounds|End",
            "3",
            "",
        ),
        # No dialect drops a typed integer in silence.
        ("Maximize|3x + 2y|Subject To|2x + 2y <= 9|Bounds|y <= 4|x <= 10 integer|End", "13", ""),
        ("Maximize|3x + 2y|Subject To|2x + 2y <= 9|Integer|End", "27/2", "makes none whole"),
        ("Maximize|3x + 2y|Subject To|2x + 2y <= 9|Generals|Binaries|End", "27/2", ""),
        ("max: 3x + 2y;|2x + 2y <= 9;|x <= 10 int;", "13", ""),
        ("max: 3x + 2y;|2x + 2y <= 9;|x, y >= 0;|integer x, y;", "12", ""),
        ("max 3x1 + 2x2|2x1 + 2x2 <= 9|xj is an integer, for j = 1, 2.", "12", ""),
        ("max 3x_1 + 2x_2 + x_3|2x_1 + 2x_2 + x_3 <= 5|x_j = 0 or 1 (j = 1, ..., 2)", "6", ""),
        ("max 3x1 + 2x2|2x1 + 2x2 <= 9|x_i \\in \\{0,1\\}", "5", ""),
        *(
            (f"max 3x1 + 2x2|2x1 + 2x2 <= 9|xj >= 0    {indices}", "27/2", "")
            for indices in ("for j = 1, 2", "(j = 1, ..., n)", "j = 1, 2", ", j = 1, 2")
        ),
        ("MAX = 3*x + 2*y;|2*x + 2*y <= 9;|@BIN(x);", "10", ""),
        ("Let x and y be whole numbers.|max 3x + 2y|2x + 2y <= 9", "27/2", "only words"),
    ],
)
def test_algebra(lines, answer, warning, saved, recwarn):
    check(saved("model.lp", lines.replace("|", "\n")), answer, warning, recwarn)


@pytest.mark.parametrize(
    ("lines", "answer", "warning"),
    [
        ("x >= 0, y >= 0 and integer", "12", "each of x, y"),
        ("x >= 0, y >= 0, both integer", "12", ""),
        ("x >= 0, y >= 0 are integers", "12", ""),
        ("x >= 0, y >= 0 integer", "27/2", "y alone"),
        ("x >= 0 integer, y >= 0 continuous", "13", ""),
        ("0 <= x <= 3 integer|0 <= y <= 4 integer", "11", ""),
        *((f"x, y ≥ 0 {words}", "12", "") for words in ("integer", "(integers)", "and whole", "(x, y integer)")),
        ("x, y >= 0 where x is an integer", "13", ""),
        ("x + y <= 4 integer", "refused: follows a constraint", ""),
        ("x + y <= 5 (has to be an integer)", "27/2", "only words"),
        ("x + y < 4|x, y integer", "12", "x < 5 would mean"),
        ("x >= 0, y binary", "27/2", ""),
        ("x + bin <= 4|y <= 3 bin|bin, x, y >= 0", "51/4", ""),
        ("0 <= x, y <= 1", "5", "on each of x, y"),
        ("3 >= x, y >= 2 and integer", "10", "on each of x, y"),
        ("1 <= x, y <= 2x", "27/2", ""),
        ("x, y ∈ {0, 1, 2}", "10", ""),
        ("x, y in {1, ..., 3}", "11", ""),
        ("x, y ∈ [0, 1.5]", "15/2", ""),
        ("x ∈ {0, 2, 4}", "refused: a run of whole numbers", ""),
        *((f"x, y ≥ 0|{words}", "12", "") for words in ("integer", "and integer", "(all integer)")),
        *((f"x, y = {words}", "5", "") for words in ("0/1", "0-1", "0,1", "{0, 1}", "binary")),
        ("x, y = 0, 1, 2, ...", "12", ""),
        ("x = 0,1", "91/10", "decimal comma"),
        ("@GIN(x); @FREE(y); [low] x + y >= -9; x <= 11/2", "14", ""),
        ("x between 1 and 2", "11", ""),
        ("x <= 40% of (x + y)", "54/5", ""),
        ("x <= 2   -x + y <= 0", "10", ""),
        ("x <= 4 per day", "13", ""),
        ("1- x <= 2|2- y <= 2", "10", ""),
        ("1 - x <= 0|2 - y <= 0", "23/2", ""),
        ("x <= 2 - wood", "11", 'word or a slip: "wood"'),
        ("- x + y <= 2 (or 0)", "27/2", "always holds"),
        ("x, y >= 0  # must be whole numbers", "27/2", "only words"),
        ("x >= 0 (y can be negative)", "27/2", "lets a variable be negative"),
        ("1000x <= $1,200", "51/5", ""),
    ],
)
def test_what_is_said_of_variables_after_their_limits(lines, answer, warning, saved, recwarn):
    check(saved("model.txt", f"max 3x + 2y|2x + 2y <= 9|{lines}".replace("|", "\n")), answer, warning, recwarn)


def test_typed_algebra_with_long_lines_is_no_table(saved):
    names = [f"x{k}" for k in range(1500)]
    text = f"max {' + '.join(names)}\n{' + '.join(names)} <= 9\n0 <= {', '.join(names)} <= 5 integer"
    read = kx.read(saved("model.txt", text))
    assert (sum(column.integer for column in read.columns), len(read.rows)) == (1500, 1501)
