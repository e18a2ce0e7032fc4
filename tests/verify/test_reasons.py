"""Saved claims, true and tampered with in every place, keep their verdicts and the reasons given for them.

tests/data/claims.jsonl holds each true claim with a digest of those reasons. After a deliberate change to a reason,
`python -m tests.verify.test_reasons` writes the digests anew. It never changes how many tamperings may pass.
"""

import hashlib
import json
import re
from fractions import Fraction

import pytest

import kantoexact as kx
from kantoexact.formats.json.data import Node
from kantoexact.formats.json.traces import read_trace
from kantoexact.verify import checker
from kantoexact.verify.steps import violations
from kantoexact.verify.textbook import textbook_violations
from tests.support import DATA, places_in, quietly, with_value

PATH = DATA / "claims.jsonl"
CLAIMS = [json.loads(line) for line in PATH.read_text(encoding="utf-8").splitlines()]
WORDS = ["phase 1", "clean-up", "phase 2", "dual start", "dual", "no costs", "primal-dual"]
CHOICES = {"stage": WORDS, "rule": ["kantorovich", "dantzig", "bland", "lexicographic", "given", "custom"]}


def value_at(document, place):
    for key in place:
        document = document[key]
    return document


def tamperings(document):
    values = {place: value_at(document, place) for place in places_in(document)}
    kinds = ("basis", "start_basis", "variable", "enter", "leave")
    names = sorted({v for place, v in values.items() if isinstance(v, str) and set(place[-2:]) & set(kinds)})
    for place, value in values.items():
        if place[0] in ("format", "version") or (place[0] == "problem" and "certificate" not in document["format"]):
            continue
        yield with_value(document, place, ...)
        if isinstance(value, dict) and place[0] != "problem":
            yield with_value(document, (*place, "stranger"), "1")
        elif isinstance(value, str) and re.fullmatch(r"-?\d+(/\d+)?", value):
            number = Fraction(value)
            for other in sorted({number + Fraction(1, 2), number - 1, -number} - {number}):
                yield with_value(document, place, str(other))
        elif isinstance(value, str):
            others = CHOICES.get(place[-1], names if value in names else [])
            yield from (with_value(document, place, other) for other in others if other != value)


def reason(document, original):
    """The empty text if the claim is accepted."""
    try:
        if "trace" in original["format"]:
            trace = read_trace(Node(document))
            if found := list(violations(trace) if isinstance(trace, kx.Trace) else textbook_violations(trace)):
                return repr(found)
        problem = kx.read(original["problem"]) if "certificate" in original["format"] else None
        kx.check(document, problem)
    except kx.VerificationError as error:
        return f"{error} {standalone(document) if 'certificate' in original['format'] else ''}"
    except kx.InputError:
        return "malformed"
    return ""


def standalone(document):
    try:
        checker.check_certificate(json.loads(json.dumps(document)))
    except (checker.Refused, ValueError) as error:
        return str(error)
    return "accepted"


def findings(claim):
    reasons = [quietly(reason, document, claim) for document in tamperings(claim)]
    return reasons.count(""), hashlib.sha256("\n".join(reasons).encode()).hexdigest()[:16]


@pytest.mark.parametrize("saved", CLAIMS, ids=lambda saved: saved["name"])
def test_a_true_claim_is_accepted(saved):
    assert quietly(reason, saved["claim"], saved["claim"]) == ""


@pytest.mark.parametrize("saved", [saved for saved in CLAIMS if "reasons" in saved], ids=lambda saved: saved["name"])
def test_tamperings_keep_their_verdicts_and_reasons(saved):
    assert findings(saved["claim"]) == (saved["harmless"], saved["reasons"])


if __name__ == "__main__":
    for saved in CLAIMS:
        if "reasons" in saved:
            harmless, saved["reasons"] = findings(saved["claim"])
            saved.setdefault("harmless", harmless)
    PATH.write_text("".join(json.dumps(saved, ensure_ascii=False) + "\n" for saved in CLAIMS), encoding="utf-8")
