"""A statement of typed algebra as its clauses."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from kantoexact.formats.algebra.declarations import SAYING

_ATTACHED = re.compile(rf"(?i)(.*[<>=].*?[\d∀∃])\s+({SAYING})\s*([∀∃]?)")


class Clause(NamedTuple):
    """An `attached` one follows a relation with nothing between, as in x >= 0 integer."""

    text: str
    is_attached: bool = False


def clauses_of(text: str, variables: Collection[str]) -> Iterator[Clause]:
    """The parts between commas and "and", outside brackets. In x <= 3 bin, a variable called bin stays one."""
    parts, depth, start = [], 0, 0
    for mark in re.finditer(r"[(\[{]|[)\]}]|,|\s(?:and|&|AND)\s", text):
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        if not depth and mark[0] not in ")]}":
            parts.append(text[start : mark.start()])
            start = mark.end()
    for part in filter(None, map(str.strip, (*parts, text[start:]))):
        if (found := _ATTACHED.fullmatch(part)) and found[2] not in variables:
            yield from (Clause(f"{found[1]} {found[3]}".strip()), Clause(found[2], is_attached=True))
        else:
            yield Clause(part)
