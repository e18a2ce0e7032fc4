"""The audit that ends the build refuses whatever rests on an assumption."""

import re
import subprocess

import pytest

from tests.formal.coq import DEVELOPMENT, coqc, needs_coq

PROVED = "Theorem plain : True. Proof. exact I. Qed.\n"
USES_IT = "\nTheorem absurd : False. Proof. exact gap. Qed.\n"


@needs_coq
@pytest.mark.parametrize(
    ("source", "status"),
    [
        (PROVED, 0),
        (PROVED + "Axiom gap : False." + USES_IT, 1),
        (PROVED + "Lemma gap : False. Admitted." + USES_IT, 1),
        ("Unset Guard Checking. Fixpoint f (k : nat) : False := f k. Definition gap := f 0." + USES_IT, 1),
        ("Definition nothing := 0.\n", 1),
    ],
    ids=["proved", "axiom", "admitted", "endless", "no theorem"],
)
def test_the_audit(source, status, tmp_path):
    (path := tmp_path / "Theorems.v").write_text(source)
    assert coqc(path, "-R", ".", "Kantorovich").returncode == 0
    done = subprocess.run(["sh", DEVELOPMENT / "audit.sh", path.name], cwd=tmp_path, capture_output=True)
    assert done.returncode == status


def test_every_statement_has_its_theorem():
    stated = re.findall(r"^Definition (\w+) : Prop", (DEVELOPMENT / "Statements.v").read_text(), re.MULTILINE)
    proved = re.findall(r"^Theorem \w+ : Statements\.(\w+)\.$", (DEVELOPMENT / "Theorems.v").read_text(), re.MULTILINE)
    assert sorted(stated) == sorted(proved) != []
