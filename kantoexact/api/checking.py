"""`check` and `compare`: claims from anywhere, put to the verifier."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from kantoexact.api.reading import shown_path
from kantoexact.formats.decoding import decode
from kantoexact.formats.json.answers import read_certificate
from kantoexact.formats.json.data import Node, parse_json
from kantoexact.formats.json.traces import read_trace
from kantoexact.formats.json.witnesses import RANGES_FORMAT, figures_of, read_ranges
from kantoexact.formats.storage import read_bytes
from kantoexact.model import limits
from kantoexact.model.analyses import Curve, PlanSensitivity, Sensitivity
from kantoexact.model.deadline import limited_to
from kantoexact.model.errors import InputError, VerificationError, located, quoted
from kantoexact.model.frozen import unused_name
from kantoexact.model.notation import owners, start_multipliers
from kantoexact.model.planning import PlanningProblem
from kantoexact.model.program import Problem
from kantoexact.model.results import Result
from kantoexact.model.standard import Standard, is_in_proportions
from kantoexact.model.textbook import TextbookTrace
from kantoexact.model.trace import METHODS, Candidate, Comparison, Trace
from kantoexact.model.trees import IntegerResult
from kantoexact.solving.guards import collector_paused, require_linear, require_no_integers, require_numeric
from kantoexact.solving.traces import Weights, compare_with, traceable, verified
from kantoexact.verify.identity import require_same_problem
from kantoexact.verify.results import verify_result
from kantoexact.verify.sensitivity import replayed, verify_sensitivity
from kantoexact.verify.shapes import require_shape

Saved: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]
Claim: TypeAlias = Result | IntegerResult | Trace | TextbookTrace | Sensitivity | PlanSensitivity


def check(
    claim: Saved | Claim | Curve, problem: Problem | None = None, *, time_limit: float | None = None
) -> Claim | Curve:
    """Verify a certificate, a trace or a set of ranges without solving, and return what it holds.

    The claim is a file, its JSON as a dict, or anything that the package returns with a proof. With `problem`, it
    must also be about that problem. A false claim raises VerificationError, and a malformed one InputError.
    """
    if problem is not None:
        require_numeric(problem)
    with limited_to(time_limit), collector_paused():
        if isinstance(claim, Curve):
            if problem is not None:
                raise InputError("a curve is about its own problem, with t in it; check it alone")
            from kantoexact.symbolic.proof import verify_curve

            require_no_integers(claim.problem)
            verify_curve(claim)
            return claim
        held = _load(claim, problem)
        if isinstance(held, Trace | TextbookTrace):
            traceable(held.problem)
            verified(held)
        elif isinstance(held, Sensitivity | PlanSensitivity):
            require_linear(held.solution.problem)
            verify_sensitivity(held)
        else:
            verify_result(held)
    return held


def problem_of(claim: Claim) -> Problem:
    return claim.solution.problem if isinstance(claim, Sensitivity | PlanSensitivity) else claim.problem


def _numbering(problem: Problem) -> object:
    if not isinstance(problem, PlanningProblem) or not is_in_proportions(problem):
        return (standard := Standard(problem)).variables, standard.slacks
    return list(owners(problem).items()), start_multipliers(problem)


def _load(source: Saved | Claim, problem: Problem | None) -> Claim:
    """The claim, well formed and about the problem if one is given, but not yet verified."""
    if isinstance(source, Claim):
        require_shape(source)
        require_numeric(problem_of(source))
        if problem is not None:
            require_same_problem(problem_of(source), problem)
        return source
    if isinstance(source, Mapping):
        return _read_claim(dict(source), problem)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a certificate or a trace, not {quoted(source)}")
    with located(shown_path(os.fspath(source))):
        return _read_claim(parse_json(decode(read_bytes(os.fspath(source)))), problem)


def _read_ranges(node: Node, problem: Problem | None) -> Sensitivity | PlanSensitivity:
    solution, witnesses, figures = read_ranges(node)
    require_linear(solution.problem)
    if problem is not None:
        require_same_problem(solution.problem, problem)
    found = replayed(solution, witnesses)
    for key, value in (figures_of(found) | dict.fromkeys(figures.keys() - figures_of(found).keys(), ...)).items():
        if figures.get(key) != value:
            raise VerificationError(f"the witnesses do not give what {quoted(key)} claims")
    return found


def _read_claim(data: Any, problem: Problem | None) -> Claim:
    node = Node(data, most_digits=limits.CERTIFICATE_DIGITS)
    if node.get("format", "").data == RANGES_FORMAT:
        return _read_ranges(node, problem)
    if "events" not in node and "stands" not in node:
        result = read_certificate(node, problem)
        if problem is not None:
            require_same_problem(result.problem, problem)
        return result
    if problem is not None and "problem" in node:
        # Its variables are numbered as in its own problem, which may list things in another order.
        traced = read_trace(node)
        require_same_problem(traced.problem, problem)
        return traced
    return read_trace(node, problem)


def compare(
    problem: Problem,
    *,
    rule: str | Callable[[Sequence[Candidate]], Candidate] = "kantorovich",
    traces: Iterable[Saved | Trace] = (),
    time_limit: float | None = None,
    weights: Weights = None,
) -> Comparison:
    """Run the five methods, check every step of each, and find their first divergence if they have one.

    `rule` is the simplex method's entering rule. `traces` are your own, to be held to the same test.
    `weights` replace 1 in a linear program's second objective.
    """
    others: dict[str, Trace] = {}
    for source in [traces] if isinstance(traces, str | os.PathLike | Mapping | Trace) else traces:
        own = _load(source, problem)
        if not isinstance(own, Trace):
            raise InputError("expected a trace of one of the five methods, with its chain of events")
        if _numbering(own.problem) != _numbering(traceable(problem)):
            raise InputError(
                "the trace's problem has another order or other start multipliers, so its chain cannot be compared"
            )
        others[unused_name(f"your {own.method}" if own.method in METHODS else own.method, others)] = own
    with limited_to(time_limit):
        return compare_with(problem, rule, others, weights)
