"""Explanations, audits and sets of optima as JSON."""

from typing import Any

from kantoexact.formats.json.answers import result_document
from kantoexact.formats.json.data import bound_document, vector_document
from kantoexact.formats.json.trees import integer_document
from kantoexact.model.findings import Audit, Explanation, Finding, Judgement
from kantoexact.model.numbers import exact_text
from kantoexact.model.results import Optimal
from kantoexact.model.trees import IntegerResult


def finding_document(found: Finding) -> dict[str, Any]:
    if isinstance(found, Explanation):
        return _explanation(found)
    head: dict[str, Any] = {"status": found.solution.status}
    if isinstance(found, Audit):
        vertex = found.vertex and _judgement(found.vertex) | {"primal": vector_document(found.vertex.point)}
        return _judgement(found.given) | head | {"optimum": bound_document(found.optimum), "vertex": vertex}
    if isinstance(found.solution, Optimal):
        head["objective"] = exact_text(found.solution.objective)
    vertices, rays = (list(map(vector_document, vectors)) for vectors in (found.vertices, found.rays))
    return head | {"vertices": vertices, "rays": rays, "complete": found.is_complete}


def _explanation(found: Explanation) -> dict[str, Any]:
    solution = found.solution
    document = integer_document(solution, True) if isinstance(solution, IntegerResult) else result_document(solution)
    if found.conflict:
        rows, bounds = ({m.limit.name: 0 for m in found.conflict if m.limit.kind == kind} for kind in ("row", "column"))
        members = [limit._asdict() | {"witness": vector_document(witness)} for limit, witness in found.conflict]
        document["conflict"] = {"rows": list(rows), "bounds": list(bounds), "members": members}
    if found.repair:
        total, changes, point = found.repair
        document["repair"] = {
            "total": exact_text(total),
            "changes": vector_document(changes),
            "primal": vector_document(point),
        }
    return document


def _judgement(judged: Judgement) -> dict[str, Any]:
    return {
        "feasible": judged.feasible,
        "optimal": judged.optimal,
        "objective": exact_text(judged.objective),
        "gap": bound_document(judged.gap),
        "violations": [limit._asdict() | {"amount": exact_text(amount)} for limit, amount in judged.violations],
    }
