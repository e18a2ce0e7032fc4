"""What typed algebra says of variables one by one: x1, x2 >= 0, x3 free, all integer."""

import re

from kantoexact.formats.algebra.arithmetic import NAME
from kantoexact.formats.algebra.statements import Statement
from kantoexact.formats.draft import Draft, Sides
from kantoexact.model.errors import InputError, assume, located, quoted, warn
from kantoexact.model.numbers import ONE, ZERO

_KINDS = {
    "free": r"free(?: in sign| variables?)?|unrestricted(?: in sign)?|u\.?r\.?s\.?|unbounded|unconstrained|(?:∈|in) R",
    "nonnegative": r"non-? ?negative|(?:∈|in) R_?\+",
    "nonpositive": r"non-? ?positive",
    "binary": r"bin|binary|(?:∈|in) ?\{ ?0 ?, ?1 ?\}|= ?0 or 1",
    "integer": r"int|gin|integer[- ]valued|integers?|integral|whole(?: numbers?)?|ganzzahlig|(?:∈|in) [ZN]_?\+?",
    "continuous": r"continuous|real",
}
_KIND = "|".join(f"(?:{pattern})" for pattern in _KINDS.values())
_FILLER = r"(?:(?:is|are|must be)\s+)?(?:(?:all|both|an?)\s+)?"
SAYING = rf"{_FILLER}(?:(?:{_KIND})\s*)+(?:only)?"
_AFTER = re.compile(
    rf"(?:all (?=\w+ ))?(?:(all(?: \w+)? variables|variables|{NAME})(?:\s+|(?=[∈=])))??"
    rf"{_FILLER}((?:(?:{_KIND})\s*)+)(?:only)?[∀ ]*",
    re.IGNORECASE,
)
_BEFORE = re.compile(rf"(free|int|gin|integer|bin|binary)\s+({NAME}(?:[ ,]+{NAME})*)", re.IGNORECASE)


def declared_kind(clause: str) -> tuple[list[str], list[str]] | None:
    """The kinds that the clause declares, and the variables that it names."""
    if found := _AFTER.fullmatch(clause):
        said, names = found[2], ["all" if "variables" in found[1].lower() else found[1]] if found[1] else []
    elif found := _BEFORE.fullmatch(clause):
        # LINDO's INT is 0 or 1.
        said, names = "binary" if found[1] == "INT" else found[1], re.findall(NAME, found[2])
    else:
        return None
    kinds = [kind for kind, pattern in _KINDS.items() if re.search(rf"(?<![\w-])(?:{pattern})(?![\w+])", said, re.I)]
    return kinds, names


class Declarations:
    """They are applied last, when x_j can stand for every x."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._kinds: list[tuple[list[str], str, str]] = []
        self._limits: list[tuple[list[str], Sides, Statement, bool]] = []
        self._last: list[str] = []
        self.named: set[str] = set()

    def add(self, names: list[str], kind: str, place: str) -> None:
        self._last = list(names or ["all"])
        self._kinds.append((self._last, kind, place))

    def add_to_earlier(self, kind: str, statement: Statement) -> None:
        """A kind on a line of its own is about the variables of the signs or bounds above it, or else about all."""
        signed = [name for names, said, _ in self._kinds if said == "nonnegative" for name in names]
        names = list(dict.fromkeys(signed + [name for names, *_ in self._limits for name in names]))
        assume(f"{quoted(statement.text)} is about {', '.join(names) or 'every variable'}.")
        self.add(names, kind, statement.place)

    def limit(self, names: list[str], sides: Sides, statement: Statement, is_bound: bool, is_sign: bool) -> None:
        if is_sign and not is_bound:
            self.add(names, "nonnegative" if sides.upper is None else "nonpositive", statement.place)
        else:
            self._last = list(names)
            self._limits.append((self._last, sides, statement, is_bound))

    def repeat_last(self, names: list[str], text: str) -> bool:
        """Names may follow too, as in "free x, y" and "0 <= x, y"."""
        if not self._last or not (_BEFORE.fullmatch(text) or re.match(rf"0\s*<=?\s*{NAME}\s*,", text)):
            return False
        self._last += names
        return True

    def apply(self) -> None:
        draft = self._draft
        signs: dict[str, set[str]] = {}
        for names, sides, statement, is_bound in self._limits:
            with located(statement.place):
                meant = self._meant(names)
            for name in meant:
                if not is_bound:
                    draft.add_row(statement.label and f"{statement.label} {name}", {name: ONE}, sides)
                    continue
                if sides.lower is not None or re.search(r"(?i)-\s*(?:inf|∞|1e)", statement.text):
                    draft.lower[name] = sides.lower
                if sides.upper is not None:
                    draft.upper[name] = sides.upper
        # What is said of a variable by name overrides what is said of all.
        for names, kind, place in sorted(self._kinds, key=lambda declared: declared[0] == ["all"]):
            with located(place):
                meant = self._meant(names)
            for name in meant:
                if kind in ("integer", "binary"):
                    draft.make_integer(name, kind == "binary")
                elif kind != "continuous" and (name in names or name not in signs):
                    signs.setdefault(name, set()).add(kind)
        self._apply_signs(signs)

    def _apply_signs(self, signs: dict[str, set[str]]) -> None:
        draft = self._draft
        for name, kinds in signs.items():
            if "nonnegative" in kinds:
                draft.narrow(name, ">", ZERO)
            else:
                draft.lower.setdefault(name, None)
            if "nonpositive" in kinds:
                draft.narrow(name, "<", ZERO)
            if kinds == {"nonpositive"}:
                warn(f"{name} <= 0 is read as its sign, in place of the default {name} >= 0")
        given = {*draft.lower, *draft.binaries}
        silent = [name for name in draft.variables if name not in given and not self._is_floored(name)]
        if silent and any("nonnegative" in kinds for kinds in signs.values()):
            warn(
                f"the sign of {quoted(silent[0])} is not given, as others' are, and it is taken to be at least 0; "
                f'declare "{silent[0]} free" if it may be negative'
            )

    def _is_floored(self, name: str) -> bool:
        return any(
            list(terms) == [name] and terms[name] > 0 and sides.lower is not None
            for _, terms, sides in self._draft.rows
        )

    def _meant(self, names: list[str]) -> list[str]:
        variables, meant = self._draft.variables, []
        for k, name in enumerate(names):
            if name.startswith(".."):
                meant += _between("".join(names[k - 1 : k]), "".join(names[k + 1 : k + 2]), list(variables))
            elif name in variables:
                meant.append(name)
            elif name.lower() == "all":
                meant += variables
            else:
                stem = re.sub(r"_?[\[(]?[ijkn](?:[,_]?[jk])?[\])]?$", "", name) or name
                family = [other for other in variables if re.match(rf"{re.escape(stem)}(?:[_\d\[(]|[A-Z]\d?$)", other)]
                meant += family or [name]
        self._draft.declare(meant)
        self.named.update(meant if names != ["all"] else ())
        return list(dict.fromkeys(meant))


def _between(first: str, last: str, variables: list[str]) -> list[str]:
    ends = [re.fullmatch(r"(\D+)(\d{1,9})", name) for name in (first, last)]
    if not ends[0] or not ends[1] or ends[0][1] != ends[1][1]:
        raise InputError("the dots must stand between two variables such as x1 and x5")
    numbered = (re.fullmatch(rf"{re.escape(ends[0][1])}(\d{{1,9}})", name) for name in variables)
    return [found[0] for found in numbered if found and int(ends[0][2]) < int(found[1]) < int(ends[1][2])]
