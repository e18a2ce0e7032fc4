"""Shorthands of typed algebra, such as 0 <= x, y <= 1, written out in the forms that the reader knows."""

import re
from collections.abc import Collection
from itertools import pairwise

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
_QUANTIFIER = re.compile(
    r"[,\s]*(?:\(\s*)?(?:\bfor\s+(?:all|each|every)\b[^<>]*|(?:\bfor\s+|(?<=[,(\s]))[ijk]\s*(?:=|∈|in\b)[^<>]*(?:,|\.\.)[^<>]*)$",
    re.IGNORECASE,
)
_MOST_INDICES = 10_000
_ZERO_ONE = r"(?:0 ?[-/] ?1|0, 1|[({] ?0 ?, ?1 ?[)}])"
_REWORDINGS = [
    (r"\s*(?<![<>=])=\s*0, ?1, ?2,(?: ?\d,)* ?\.\.\.?$", " >= 0 integer"),
    (rf"\s*(?<![<>=])=\s*{_ZERO_ONE}(?=$|\s*[,∀])", " binary"),
    (rf"(,\s*{NAME})\s*=\s*0,1$", r"\1 binary"),  # For one variable, it may be a decimal comma.
    (rf"^({_NAMES})\s*=\s*(?=(?!bin$|real$|int$){SAYING}$)", r"\1 "),
    (r"∈\s*\(\s*-\s*∞\s*,\s*\+?∞\s*\)", " free"),
    (rf"\s(?:(?:is|are|must be)\s+)?between\s+({_LIMIT})\s+and\s+({_LIMIT})", r" ∈ [\1, \2]"),
    (r"%\s+of\s+", "% "),
    (r"(?<=[<>=] )(\d{1,3})((?: \d{3})+)$", lambda amount: amount[0].replace(" ", "")),
    (rf"^\(({SAYING})\)$", r"\1"),
    (r"^\[([^\W\d]\w*)\]\s+(?=\w)", r"\1: "),  # These three are LINGO's.
    (r"^@gin\((.*)\)$", r"\1 integer"),
    (r"^@(bin|free)\((.*)\)$", r"\2 \1"),
]


def reworded(statement: Statement, variables: Collection[str]) -> Statement:
    """Before decimal commas are read."""
    text = _without_quantifier(statement.text, variables)
    for pattern, replacement in _REWORDINGS:
        text = re.sub(pattern, replacement, text, flags=re.IGNORECASE)  # type: ignore[call-overload]
    return statement._replace(text=text)


def _without_quantifier(text: str, variables: Collection[str]) -> str:
    """A run of indices becomes a list of the variables. Otherwise ∀ stands for every index, and ∃ for some."""
    if not (found := _QUANTIFIER.search(text)):
        return text
    rest, run = text[: found.start()], re.fullmatch(r"\D*?\b([ijk])\s*(?:=|∈|in)[\s{]*([\d\s,.]+)[})\s]*", found[0])
    if run and (ends := _ends_of_run(run[2])) and ends[1] and int(ends[1]) - int(ends[0]) < _MOST_INDICES:
        indexed = [name for name in re.finditer(NAME, rest) if re.fullmatch(rf"[^\W\d]_?{run[1]}", name[0])]
        for joint in ("", "_") if len(indexed) == 1 and not re.search(r"\w\s*[-+*]|\d[^\W\d]", rest) else ():
            names = [f"{indexed[0][0][0]}{joint}{k}" for k in range(int(ends[0]), int(ends[1]) + 1)]
            if names and all(name in variables for name in names):
                return rest[: indexed[0].start()] + ", ".join(names) + rest[indexed[0].end() :]
    return rest + (" ∃" if re.search(r"\d", found[0]) else " ∀")


def _ends_of_run(listed: str) -> tuple[str, str] | None:
    """Of 0, 1, 2 or 1, ..., 6, or with no last of 1, 2, ..."""
    spelled = re.sub(r",?\.{2,},?", "…", "".join(listed.split()))
    runs = [run.split(",") for run in spelled.split("…")]
    is_whole = re.fullmatch(r"-?\d{1,99}(?:[,…]-?\d{1,99})*…?", spelled)
    if not is_whole or any(int(b) != int(a) + 1 for run in runs for a, b in pairwise(run)):
        return None
    return runs[0][0], runs[-1][-1]


def written_out(statement: Statement) -> Statement:
    def between(found: re.Match[str]) -> str:
        first, sign, names, last = found.groups()
        if "," not in names:
            return found[0]
        if names.count(",") == 1:
            warn(f"{statement.place}: both {first} and {last} are read as limits on each of {names}")
        return f" {names} {'<' if sign == '>' else '>'}= {first}, {names} {sign}= {last}"

    text = _WHERE.sub(_as_clause, _BRACKETED.sub(_as_clause, statement.text))
    text = _BETWEEN.sub(between, text)
    if re.search(r"(?:∈|\sin)\s*[\[{]", text):  # The search would be slow on a long list that ends otherwise.
        with located(statement.place):
            text = _WITHIN.sub(_within, text)
    return statement._replace(text=text.strip())


def _as_clause(found: re.Match[str]) -> str:
    """Words after a row that make variables whole. Any others name it."""
    kinds, names = declared_kind(found[1].rpartition(",")[2].strip()) or ([], [])
    if not {"integer", "binary"} & set(kinds):
        return found[0]
    return f", {found[1]}" if names else f" {found[1]}"


def _within(found: re.Match[str]) -> str:
    """An interval, or a run of whole numbers."""
    names, low, high, listed = found.groups()
    if listed is None:
        return f" {names} >= {low}, {names} <= {high}"
    if not (ends := _ends_of_run(listed)):
        raise InputError(f"a set must be a run of whole numbers such as {{0, 1, 2}}, not {quoted(f'{{{listed}}}')}")
    if ends == ("0", "1"):
        return f" {names} binary"
    return f" {names} >= {ends[0]}" + f", {names} <= {ends[1]}" * bool(ends[1]) + f", {names} integer"
