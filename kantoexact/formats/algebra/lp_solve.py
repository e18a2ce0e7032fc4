"""Read lp_solve's LP format, in which statements end with semicolons."""

import re
from collections.abc import Iterator

from kantoexact.formats.algebra import SENSE
from kantoexact.formats.algebra.arithmetic import NAME, RELATIONS, NotLinear, expression, is_name, relation, tokens_of
from kantoexact.formats.algebra.typography import without_block_comments
from kantoexact.formats.draft import Draft, Sides
from kantoexact.formats.literals import Literals
from kantoexact.formats.options import Options
from kantoexact.model.errors import InputError, located, quoted, warn
from kantoexact.model.program import LinearProgram

_DECLARATION = re.compile(r"(int|bin|free|sec|sin|sos[12]?)\s+(?=[^\W\d])(?:([^<>=:]*)|(?s:.*:.*))", re.IGNORECASE)
# What people type and lp_solve does not have: "x >= 0 integer;", "integer x;" and "x, y >= 0;".
_TYPED = re.compile(
    r"(?i)\w\s+\(?(?:int|integers?|binary)\)?\s*;|;\s*(?:integer|binary)\s+[^<>=:;]+;|;\s*\w+(?:\s*,\s*\w+)+\s*[<>≤≥]"
)
_SIGNS = str.maketrans({"≤": "<=", "≥": ">=", "−": "-"})


def _without_comments(text: str) -> str:
    return re.sub(r"//.*", "", without_block_comments(text))


def is_lp_solve(text: str) -> bool:
    code = _without_comments(text).strip()
    is_headed = re.match(rf"(?i){SENSE}\s*:", code) or (
        text.lstrip().startswith("/*") and not re.match(rf"(?i){SENSE}\b", code)
    )
    has_keyword = re.search(r"(?im)^\s*(?:subject to|such that|s\.t\.|st\b(?!\s*[:<>=+-]))|\bsubject to\b", code)
    return bool(is_headed) and ";" in code and not has_keyword and not _TYPED.search(code)


def _statements(text: str) -> Iterator[tuple[str, str]]:
    line, (*parts, rest) = 1, _without_comments(text).translate(_SIGNS).split(";")
    for part in parts:
        yield f"line {line + part[: len(part) - len(part.lstrip())].count(chr(10))}", part.strip()
        line += part.count("\n")
    if rest.strip():
        raise InputError(
            f"line {line + rest.rstrip().count(chr(10))}: there is no semicolon, so the file may be cut short"
        )


def read_lp_solve(text: str, options: Options) -> LinearProgram:
    draft, numbers, statements = Draft(), Literals(options.infinity), _statements(text)
    place, objective = next(statements)
    with located(place):
        sense = re.match(rf"(?i)({SENSE})\s*:", objective)
        if not sense:
            warn(f"{place}: the objective has no max: or min:, and is minimised, as lp_solve does")
        draft.maximize = options.maximize or bool(sense and sense[1].lower().startswith("max"))
        draft.costs, draft.constant = expression(_tokens(objective[sense.end() if sense else 0 :]) or ["0"], numbers)
        draft.declare(draft.costs)
    for place, statement in statements:
        with located(place):
            if declaration := _DECLARATION.fullmatch(statement):
                _declare(draft, declaration[1].lower(), re.findall(NAME, declaration[2] or ""))
            elif statement:
                _constrain(draft, statement, numbers)
    draft.question_rows()
    return draft.program()


def _tokens(text: str) -> list[str]:
    """Terms with nothing between them are added."""
    tokens: list[str] = []
    for token in tokens_of(text):
        tokens += ["+"] * (bool(tokens) and is_name(tokens[-1]) and (is_name(token) or token[0].isdigit()))
        tokens.append(token)
    return tokens


def _declare(draft: Draft, kind: str, names: list[str]) -> None:
    if kind not in ("int", "bin", "free"):
        what = "special ordered sets (SOS)" if kind.startswith("sos") else "semi-continuous variables"
        raise NotLinear(f"the model has {what}, so it is not a linear program")
    draft.declare(names)
    for name in names:
        if kind == "free":
            draft.lower[name] = None
        else:
            draft.make_integer(name, kind == "bin")


def _constrain(draft: Draft, statement: str, numbers: Literals) -> None:
    label, _, text = (part.strip() for part in statement.rpartition(":"))
    tokens = _tokens(text)
    if label and tokens and tokens[0] in RELATIONS:
        _add_side(draft, label, relation(["x", *tokens], numbers)[0][1])
        return
    rows = relation(tokens, numbers)
    signs = {RELATIONS[token] for token in tokens if token in RELATIONS}
    for terms, sides in rows:
        draft.declare(terms)
        # With no label, an inequality on one variable is a bound, and replaces the default.
        if label or sum(map(is_name, tokens)) > 1 or signs == {"="} or not all(terms.values()):
            draft.add_row(label or None, terms, sides)
            continue
        ((name, entry),) = terms.items()
        is_ranged, is_first = sum(token in RELATIONS for token in tokens) > 1, is_name(_first_operand(tokens))
        has_lower = is_ranged or (signs == {">"}) == is_first
        for is_lower, is_given, side in (
            (True, has_lower, sides.lower),
            (False, is_ranged or not has_lower, sides.upper),
        ):
            if is_given:
                bounds = draft.lower if is_lower == (entry > 0) else draft.upper
                bounds[name] = None if side is None else side / entry


def _first_operand(tokens: list[str]) -> str:
    """The variable, if it stands before the relation."""
    return next(token for token in tokens if is_name(token) or token in RELATIONS)


def _add_side(draft: Draft, label: str, sides: Sides) -> None:
    """`wood: >= 2;` gives a row that is already there its other side."""
    for k, (name, terms, old) in enumerate(draft.rows):
        if (name or f"R{k + 1}") == label:
            draft.rows[k] = name, terms, Sides(*(a if b is None else b for a, b in zip(old, sides, strict=True)))
            return
    raise InputError(f"there is no row {quoted(label)} to which this side could belong")
