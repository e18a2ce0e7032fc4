"""The answer to an integer program as JSON. A node of its tree is one short line of whole numbers."""

import re
from typing import Any

from kantoexact.formats.json.data import Node, vector_document
from kantoexact.model.errors import VerificationError, quoted
from kantoexact.model.numbers import exact_text, parse_number
from kantoexact.model.program import LinearProgram
from kantoexact.model.trees import IntegerResult, Leaf, Split

_NODE = re.compile(r"split \d{1,9} -?\d+|leaf \d+(?: \d{1,9}:-?\d+)*", re.ASCII)
_SHORT = 2**10000  # Python limits the length of what str() and int() convert.


def _text(number: int) -> str:
    return str(number) if abs(number) < _SHORT else exact_text(number)  # type: ignore[arg-type]


def _line(node: Split | Leaf) -> str:
    if isinstance(node, Split):
        return f"split {node.item} {_text(node.at)}"
    return " ".join(
        [f"leaf {_text(node.scale)}", *(f"{i}:{_text(w)}" for i, w in zip(node.rows, node.weights, strict=True))]
    )


def integer_document(result: IntegerResult, with_tree: bool) -> dict[str, Any]:
    document: dict[str, Any] = {"status": result.status}
    if result.objective is not None:
        document["objective"] = exact_text(result.objective)
    if result.objective is not None or result.status == "unbounded":
        document["primal"] = vector_document(result.primal)
    if result.status == "unbounded":
        document["ray"] = vector_document(result.ray)
    if result.status == "stopped" and result.bound is not None:
        document["bound"] = exact_text(result.bound)
    return document | ({"tree": list(map(_line, result.tree))} if with_tree and result.tree else {})


def read_integer_result(node: Node, program: LinearProgram) -> IntegerResult:
    status: Any = node["status"].text()
    if status not in ("optimal", "infeasible", "unbounded", "stopped"):
        raise VerificationError(f"the status {quoted(status)} is impossible for this problem")
    known = {
        "format",
        "version",
        "problem",
        "status",
        "objective",
        "primal",
        "ray",
        "tree",
        *["bound"] * (status == "stopped"),
    }
    for key in node.data.keys() - known:
        raise VerificationError(f"the key {quoted(key)} cannot be checked for an integer program")
    objective = node.optional_number("objective")
    bound = objective if status == "optimal" else node.optional_number("bound")
    tree = tuple(map(_read_node, node.get("tree", []).elements()))
    return IntegerResult(program, status, objective, node.vector("primal"), bound, tree, node.vector("ray"))


def _read_node(node: Node) -> Split | Leaf:
    if not _NODE.fullmatch(node.text()):
        raise node.error('expected "split ITEM AT" or "leaf SCALE ROW:WEIGHT …", in whole numbers')
    kind, *words = node.data.replace(":", " ").split()
    first, *rest = (int(word) if len(word) < 3000 else int(parse_number(word)) for word in words)
    return Split(first, *rest) if kind == "split" else Leaf(first, tuple(rest[::2]), tuple(rest[1::2]))
