"""A statement of typed algebra as its clauses, with shorthands such as 0 <= x, y <= 1 written out."""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

from kantoexact.formats.algebra.arithmetic import NAME
from kantoexact.formats.algebra.declarations import SAYING, declared_kind
from kantoexact.formats.algebra.statements import Statement
from kantoexact.model.errors import InputError, located, quoted, warn

_NAMES = rf"{NAME}(?:\s*,\s*(?:{NAME}|\.\.\.?))*"
_LIMIT = r"[-+]?[\d.][\d./]*"
_START = r"(?:^|(?<=[,:)])|(?<=\sand))\s*"
_BETWEEN = re.compile(
    rf"{_START}({_LIMIT})\s*([<>])=?\s*({_NAMES})\s*\2=?\s*({_LIMIT})(?=\s*(?:$|,|\s\(|\s[^\W\d]{{3}}))"
)
_WITHIN = re.compile(
    rf"{_START}({_NAMES})\s*(?:∈|\sin\b)\s*(?:\[\s*({_LIMIT})\s*,\s*({_LIMIT})\s*\]|\{{([-\d\s,.]+)\}})"
)
_BRACKETED = re.compile(r"(?<=\d),?\s*[(\[]([^()\[\]<>=]+)[)\]]$")
_WHERE = re.compile(r"(?<=\d),?\s+(?:with|where)\s+(.*)")
_ATTACHED = re.compile(rf"(?i)(.*[<>=].*?[\d∀∃])\s+({SAYING})\s*([∀∃]?)")


class Clause(NamedTuple):
    """An `attached` one follows a relation with nothing between, as in x >= 0 integer."""

    text: str
    is_attached: bool = False


def written_out(statement: Statement) -> Statement:
    def between(found: re.Match[str]) -> str:
        first, sign, names, last = found.groups()
        if "," not in names:
            return found[0]
        if names.count(",") == 1:
            warn(f"{statement.place}: both {first} and {last} are read as limits on each of {names}")
        return f" {names} {'<' if sign == '>' else '>'}= {first}, {names} {sign}= {last}"

    text = _WHERE.sub(_as_clause, _BRACKETED.sub(_as_clause, statement.text))
    with located(statement.place):
        return statement._replace(text=_WITHIN.sub(_within, _BETWEEN.sub(between, text)).strip())


def _as_clause(found: re.Match[str]) -> str:
    """Words after a row that make variables whole. Any others name it."""
    kinds, names = declared_kind(found[1].rpartition(",")[2].strip()) or ([], [])
    if not {"integer", "binary"} & set(kinds):
        return found[0]
    return f", {found[1]}" if names else f" {found[1]}"


def _within(found: re.Match[str]) -> str:
    """An interval, or a run of whole numbers. {0, 1} is a kind of its own."""
    names, low, high, listed = found.groups()
    if listed is None:
        return f" {names} >= {low}, {names} <= {high}"
    spelled = re.sub(r",?\.{2,},?", "…", "".join(listed.split()))
    runs = [run.split(",") for run in spelled.split("…")]
    if runs == [["0", "1"]]:
        return found[0]
    is_whole = re.fullmatch(r"-?\d{1,99}(?:[,…]-?\d{1,99})*…?", spelled)
    if not is_whole or any(int(b) != int(a) + 1 for run in runs for a, b in pairwise(run)):
        raise InputError(f"a set must be a run of whole numbers such as {{0, 1, 2}}, not {quoted(f'{{{listed}}}')}")
    return f" {names} >= {runs[0][0]}" + f", {names} <= {runs[-1][-1]}" * bool(runs[-1][-1]) + f", {names} integer"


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
