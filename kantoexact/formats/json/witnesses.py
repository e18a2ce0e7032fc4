"""The certificate of a set of ranges: the optimum's own, the figures, and the witnesses that give them."""

from typing import Any

from kantoexact.formats.json.analyses import sensitivity_document
from kantoexact.formats.json.answers import certificate_document, read_certificate, result_document
from kantoexact.formats.json.data import VERSION, Node, vector_document
from kantoexact.model.analyses import PlanSensitivity, Sensitivity, Witness
from kantoexact.model.errors import VerificationError
from kantoexact.model.results import Optimal, OptimalPlan

RANGES_FORMAT = "kantoexact-ranges"


def figures_of(found: Sensitivity | PlanSensitivity) -> dict[str, Any]:
    solved = result_document(found.solution)
    return {key: value for key, value in sensitivity_document(found).items() if key not in solved}


def ranges_document(found: Sensitivity | PlanSensitivity) -> dict[str, Any]:
    witnesses = [
        {"ends" if w.ends else "slope": vector_document(w.vector)}
        | ({} if w.start is None else {"start": vector_document(w.start)})
        for w in found.witnesses
    ]
    header = {"format": RANGES_FORMAT, "version": VERSION}
    return header | {
        "figures": figures_of(found),
        "witnesses": witnesses,
        "optimum": certificate_document(found.solution),
    }


def read_ranges(node: Node) -> tuple[Optimal | OptimalPlan, tuple[Witness, ...], Any]:
    """The optimum, the witnesses and the figures that are claimed, none of them verified."""
    node.check_format(RANGES_FORMAT)
    node.allow(("format", "version", "figures", "witnesses", "optimum"))
    solution = read_certificate(node["optimum"])
    if not isinstance(solution, Optimal | OptimalPlan):
        raise VerificationError("ranges are those of an optimum")
    return (
        solution,
        tuple(map(_read_witness, node["witnesses"].elements())),
        {k: part.data for k, part in node["figures"].members()},
    )


def _read_witness(node: Node) -> Witness:
    node.allow(("ends",) if "ends" in node else ("slope", "start"))
    start = node.vector("start") if "start" in node else None
    return Witness(node.vector("ends" if "ends" in node else "slope"), start, "ends" in node)
