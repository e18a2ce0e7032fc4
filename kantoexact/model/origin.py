"""How a problem was read: what the reader assumed and doubted, and the terms in which to answer."""

from collections.abc import Mapping
from typing import Any, NamedTuple, TypeVar

Read = TypeVar("Read")


class Matrix(NamedTuple):
    """Variables that the user laid out as a table. `name` says what they are, such as "shipments".

    With no rows, the variables only have these places in the answer.
    """

    name: str
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    variables: Mapping[tuple[str, str], str]


class Origin(NamedTuple):
    """`layout` is a table's, and `objective` is the user's word for what is optimised."""

    layout: str = ""
    objective: str = ""
    matrix: Matrix | None = None
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    is_from_file: bool = False  # Then it holds no symbols, and need not be searched for them.


def origin_of(problem: object) -> Origin:
    found: Origin = vars(problem).get("_origin", Origin())
    return found


def with_origin(problem: Read, **parts: Any) -> Read:
    """For a reader, on a problem that it has just built.

    The origin is no field: equality ignores it, and a copy with other data does not inherit it.
    """
    vars(problem)["_origin"] = origin_of(problem)._replace(**parts)
    return problem
