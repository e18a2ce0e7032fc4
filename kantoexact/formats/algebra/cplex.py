"""Read the CPLEX LP format. docs/formats.md lists the readings taken."""

import re
from fractions import Fraction
from itertools import repeat

from kantoexact.formats.literals import BINARY_BOUNDS, Literals, lower_bound, refuse_or_relax, upper_bound
from kantoexact.model.errors import InputError, quoted, warn
from kantoexact.model.frozen import unused_name
from kantoexact.model.numbers import ONE, ZERO
from kantoexact.model.program import LinearProgram, Row, parsed_column

_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_TOKEN = re.compile(rf"{_DECIMAL}(?:\s*/\s*{_DECIMAL})?|[<>=]=|=[<>]|->|[^\s0-9+\-*^<>=:\[\]≤≥][^\s+\-*^<>=:≤≥]*|\S")
# Names are free enough that arithmetic which the format lacks, such as x/2 or 2(x + y), reads as a name.
_ARITHMETIC = re.compile(r"^[,;/·×]|[,;]$|/[\d.]+$|[–—·×]|^[^()]*[()][^()]*$")
_RELATIONS = {"<": "<", "<=": "<", "=<": "<", "≤": "<", ">": ">", ">=": ">", "=>": ">", "≥": ">", "=": "=", "==": "="}
_FLIPPED = {"<": ">", ">": "<", "=": "="}
_MINIMIZE = ("min", "minimize", "minimise", "minimum")
_MAXIMIZE = ("max", "maximize", "maximise", "maximum")
_SECTIONS = {
    **dict.fromkeys(["st", "st.", "s.t.", "subject to", "such that"], "rows"),
    **dict.fromkeys(["bound", "bounds"], "bounds"),
    **dict.fromkeys(["gen", "general", "generals", "int", "integer", "integers"], "integers"),
    **dict.fromkeys(["bin", "binary", "binaries"], "binaries"),
    **dict.fromkeys(["semi", "semis", "semi - continuous"], "semi-continuous variables"),
    "sos": "special ordered sets (SOS)",
    "lazy constraints": "lazy constraints",
    "user cuts": "user cuts",
    "general constraints": "general constraints",
    "end": "end",
}
_FIRST_WORDS = {phrase.split()[0] for phrase in _SECTIONS}
KEYWORDS = {*_FIRST_WORDS, *_MINIMIZE, *_MAXIMIZE, "free", "inf", "infinity"}
_END = ""


def read_lp(text: str, relax: bool = False, maximize: bool = False) -> LinearProgram:
    reader = _Reader(text)
    try:
        reader.read()
    except InputError as error:
        raise InputError(f"line {reader.lines[min(reader.at, len(reader.lines) - 1)]}: {error}") from None
    return reader.program(relax, maximize)


def _is_number(token: str) -> bool:
    return "0" <= token[:1] <= "9" or (token[:1] == "." and "0" <= token[1:2] <= "9")


def _is_name(token: str) -> bool:
    return bool(token) and token[0] not in "+-*^<>=:[]≤≥" and not _is_number(token)


class _Reader:
    def __init__(self, text: str) -> None:
        titled = re.search(r"^\\ *(?:Problem name *:(.*)|\*(.*)\*\\ *$)", text[:2000], re.MULTILINE)
        self.name = (titled[1] or titled[2] or "").strip() if titled else ""
        self.tokens: list[str] = []
        self.lines: list[int] = []
        self.hidden_constant = re.search(r"^\\\* constant term = (\S+)", text, re.MULTILINE)
        text = re.sub(r"\\.*", "", text).replace("−", "-")
        for number, line in enumerate(text.split("\n"), 1):
            found = _TOKEN.findall(line)
            self.tokens += found
            self.lines += repeat(number, len(found))
        self.tokens += [_END] * 4
        self.lines += [self.lines[-1] if self.lines else 1] * 4
        self.at, self.numbers = 0, Literals()
        self.rows: list[tuple[str | None, dict[str, Fraction], Fraction | None, Fraction | None]] = []
        self.row_names: set[str] = set()
        self.columns: dict[str, dict[str, Fraction]] = {}
        self.lower: dict[str, Fraction | None] = {}
        self.upper: dict[str, Fraction | None] = {}
        self.binaries: list[str] = []
        self.integer_line = 0

    def read(self) -> None:
        sense = self.tokens[0].lower()
        if sense not in _MINIMIZE + _MAXIMIZE:
            raise self._expected("Minimize or Maximize")
        self.maximize, self.at = sense in _MAXIMIZE, 2 if self.tokens[1] == ":" else 1
        self._label()
        self.costs, self.constant = self._expression()
        section = None
        while section != "end":
            if heading := self._heading():
                section, self.at = heading[0], self.at + heading[1]
            elif self.tokens[self.at] == _END:
                raise InputError("there is no End, so the file may be cut short")
            elif section == "rows":
                self._row()
            elif section == "bounds":
                self._bound()
            elif section in ("integers", "binaries"):
                self.integer_line = self.integer_line or self.lines[self.at]
                name = self._variable()
                self.binaries += [name] * (section == "binaries")
            elif section is None:
                raise self._expected("+, - or Subject To")
            else:
                raise InputError(f"the model has {section}, so it is not a linear program")
        if self.tokens[self.at] != _END:
            raise self._expected("nothing after End")

    def _expected(self, what: str) -> InputError:
        token = self.tokens[self.at]
        if token == "*" and _is_number(self.tokens[self.at + 1]):
            return InputError("a coefficient must stand before its variable")
        if token in ("[", "^", "*"):
            return InputError("the model has quadratic terms, so it is not a linear program")
        if token == "->":
            return InputError("the model has indicator constraints, so it is not a linear program")
        return InputError(f"expected {what}, not {quoted(token) if token else 'the end of the file'}")

    def _heading(self) -> tuple[str, int] | None:
        """The section that starts here, and its heading's length. A keyword used as a name is none."""
        at, tokens = self.at, self.tokens
        if tokens[at].lower() not in _FIRST_WORDS:
            return None
        for length in (3, 2, 1):
            phrase = " ".join(tokens[at : at + length]).lower()
            if phrase in _SECTIONS:
                following, is_last = tokens[at + length], self.lines[at + length] != self.lines[at]
                if following == ":" and not is_last:
                    is_alone = self.lines[at + length + 1] != self.lines[at] and phrase != "end"
                    return (_SECTIONS[phrase], length + 1) if length > 1 or (is_alone and not self.rows) else None
                is_used = following in _RELATIONS or following.lower() == "free"
                is_used |= following in ("+", "-") and _SECTIONS[phrase] not in ("rows", "bounds")
                return None if is_used and not is_last else (_SECTIONS[phrase], length)
        return None

    def _has_label(self) -> bool:
        return self.tokens[self.at + 1] == ":"

    def _label(self) -> str | None:
        if not self._has_label() or self._heading():
            return None
        self.at += 2
        return self.tokens[self.at - 2]

    def _variable(self) -> str:
        name = self.tokens[self.at]
        if not _is_name(name) or self._has_label():
            raise self._expected("a variable")
        self.columns.setdefault(name, {})
        self.at += 1
        return name

    def _sign(self) -> int:
        """The product of any signs here, or 0 if there are none."""
        sign = 0
        while (token := self.tokens[self.at]) in ("+", "-"):
            sign = (sign or 1) * (1 if token == "+" else -1)
            self.at += 1
        return sign

    def _expression(self) -> tuple[dict[str, Fraction], Fraction]:
        terms: dict[str, Fraction] = {}
        constant, is_first = ZERO, True
        while True:
            sign, token = self._sign(), self.tokens[self.at]
            is_term = _is_number(token) or (_is_name(token) and not self._has_label() and not self._heading())
            if not sign and not (is_first and is_term):
                return terms, constant
            is_first, coefficient = False, ONE if sign >= 0 else self.numbers["-1"]
            if _is_number(token):
                coefficient = self.numbers[token if sign >= 0 else "-" + token]
                self.at += 1
                if self.tokens[self.at] == "*":
                    self.at += 1
                elif not _is_name(self.tokens[self.at]) or self._has_label() or self._ends_expression():
                    constant += coefficient
                    continue
            name = self._variable()
            terms[name] = terms[name] + coefficient if name in terms else coefficient

    def _ends_expression(self) -> bool:
        heading = self._heading()
        return heading is not None and (self.lines[self.at] != self.lines[self.at - 1] or heading[1] > 1)

    def _relation(self) -> str:
        relation = _RELATIONS.get(self.tokens[self.at])
        if relation is None:
            raise self._expected("+, -, <=, >= or =")
        self.at += 1
        return relation

    def _limit(self) -> Fraction | int:
        sign, token = self._sign(), self.tokens[self.at]
        if not _is_number(token) and token.lower() not in ("inf", "infinity"):
            raise self._expected("a number")
        value = self.numbers.extended(token if sign >= 0 else "-" + token)
        self.at += 1
        return value

    def _leading_limit(self) -> list[tuple[str, Fraction | int]]:
        """The `5 <=` of `5 <= x`, as a relation on what follows."""
        start = self.at
        self._sign()
        token, following = self.tokens[self.at : self.at + 2]
        self.at = start
        if following in _RELATIONS and (_is_number(token) or token.lower() in ("inf", "infinity")):
            value = self._limit()
            return [(_FLIPPED[self._relation()], value)]
        return []

    def _trailing_limit(self, limits: list[tuple[str, Fraction | int]]) -> None:
        if not limits or self.tokens[self.at] in _RELATIONS:
            limits.append((self._relation(), self._limit()))
        if len(limits) == 2 and {limits[0][0], limits[1][0]} != {"<", ">"}:
            self.at -= 1
            raise InputError("the two relations must both be <= or both be >=")

    def _row(self) -> None:
        name = self._label()
        if name in self.row_names:
            raise InputError(f"there are two rows named {quoted(name)}")
        if name:
            self.row_names.add(name)
        limits = self._leading_limit()
        terms, constant = self._expression()
        self._trailing_limit(limits)
        is_same_line = self.lines[self.at] == self.lines[self.at - 1] and self.tokens[self.at] != _END
        if is_same_line and not self._has_label() and not self._heading():
            raise self._expected("the row to end after its right-hand side, which is one number")
        lower = upper = None
        for relation, limit in limits:
            side = limit if isinstance(limit, int) or not constant else limit - constant
            lower = lower_bound(side) if relation != "<" else lower
            upper = upper_bound(side) if relation != ">" else upper
        self.rows.append((name, terms, lower, upper))

    def _bound(self) -> None:
        limits = self._leading_limit()
        name = self._variable()
        if not limits and self.tokens[self.at].lower() == "free":
            self.lower[name] = self.upper[name] = None
            self.at += 1
            return
        self._trailing_limit(limits)
        self.at -= 1
        for relation, limit in limits:
            if relation != "<":
                self.lower[name] = lower_bound(limit)
            if relation != ">":
                self.upper[name] = upper_bound(limit)
        self.at += 1

    def _warn_of_doubts(self) -> None:
        if self.hidden_constant:
            warn(f"the constant term {self.hidden_constant[1]} stands only in a comment, and is not added")
        if odd := next(filter(_ARITHMETIC.search, self.columns), None):
            warn(f"{quoted(odd)} is read as the name of one variable")
        used = set(self.costs).union(*(terms for _, terms, _, _ in self.rows))
        if unused := next((name for name in self.columns if name not in used), None):
            warn(f"{quoted(unused)} is in neither the objective nor any row")

    def program(self, relax: bool, maximize: bool) -> LinearProgram:
        if self.integer_line:
            refuse_or_relax(f"line {self.integer_line}", relax)
        for name in self.binaries:
            low, high = self.lower.get(name), self.upper.get(name)
            self.lower[name] = BINARY_BOUNDS[0] if low is None else max(low, BINARY_BOUNDS[0])
            self.upper[name] = BINARY_BOUNDS[1] if high is None else min(high, BINARY_BOUNDS[1])
        for name, bound in self.upper.items():
            if bound is not None and bound < 0 and name not in self.lower:
                warn(f"{quoted(name)} has a negative upper bound, and its lower bound stays at 0")
                break
        self._warn_of_doubts()
        rows = []
        for number, (label, terms, lower, upper) in enumerate(self.rows, 1):
            name = label or unused_name(f"R{number}", self.row_names)
            rows.append(Row(name, lower, upper))
            for column, entry in terms.items():
                self.columns[column][name] = entry
        columns = [
            parsed_column(name, self.costs.get(name, ZERO), entries, self.lower.get(name, ZERO), self.upper.get(name))
            for name, entries in self.columns.items()
        ]
        return LinearProgram(columns, rows, maximize=maximize or self.maximize, constant=self.constant, name=self.name)
