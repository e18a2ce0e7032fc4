"""Read the CPLEX LP format. docs/formats.md lists the readings taken."""

import re
from fractions import Fraction
from itertools import repeat

from kantoexact.formats.algebra import VARIABLE_SECTIONS
from kantoexact.formats.algebra.arithmetic import DECIMAL, RELATIONS, NotLinear, is_number
from kantoexact.formats.algebra.provenance import Author, odd_name, whole_names
from kantoexact.formats.draft import FLIPPED, Draft, Sides, Terms
from kantoexact.formats.literals import Literals, lower_bound, upper_bound
from kantoexact.formats.options import Options
from kantoexact.model.errors import InputError, quoted, warn
from kantoexact.model.numbers import ONE, ZERO
from kantoexact.model.origin import with_origin
from kantoexact.model.program import LinearProgram

# Between square brackets a name may hold anything, as in ship[A-B].
_NAME = r"[^\s0-9+\-*^<>=:\[\]≤≥](?:\[[^\s\[\]]*\]|[^\s+\-*^<>=:≤≥])*"
_TOKEN = re.compile(rf"{DECIMAL}(?:\s*/\s*{DECIMAL})?|[<>=]=|=[<>]|->|{_NAME}|\S")
_LABEL = re.compile(r"\s*([^\s<>=]*[^\s<>=:]):(?=\s|$)")
_MINIMIZE = ("min", "minimize", "minimise", "minimum")
_MAXIMIZE = ("max", "maximize", "maximise", "maximum")
_SECTIONS = {
    **dict.fromkeys(["st", "st.", "s.t.", "subject to", "such that"], "rows"),
    **VARIABLE_SECTIONS,
    **dict.fromkeys(["semi", "semis", "semi - continuous"], "semi-continuous variables"),
    "sos": "special ordered sets (SOS)",
    "lazy constraints": "lazy rows",
    "user cuts": "cuts",
    "general constraints": "general constraints",
    "end": "end",
}
_FIRST_WORDS = {phrase.split()[0] for phrase in _SECTIONS}
KEYWORDS = {*_FIRST_WORDS, *_MINIMIZE, *_MAXIMIZE, "free", "inf", "infinity"}
_END = ""
_INFINITIES = ("inf", "infinity")


class NeedsArithmetic(InputError):
    """The text fits the format only if what looks like arithmetic is taken for something else."""


def read_cplex(text: str, author: Author, options: Options) -> LinearProgram:
    reader = _Reader(text, author, options)
    try:
        reader.read()
    except InputError as error:
        raise type(error)(f"line {reader.lines[min(reader.at, len(reader.lines) - 1)]}: {error}") from None
    return reader.program(options)


class _Reader:
    def __init__(self, text: str, author: Author, options: Options) -> None:
        titled = re.search(r"^\\ *(?:Problem name *:(.*)|\*(.*)\*\\ *$)", text[:2000], re.MULTILINE)
        self.draft = Draft((titled[1] or titled[2] or "").strip() if titled else "")
        self.author, self.numbers = author, Literals(options.infinity)
        if hidden := re.search(r"^\\\* constant term = (\S+)", text, re.MULTILINE):
            warn(f"the constant term {hidden[1]} stands only in a comment, and is not added")
        text = re.sub(r"\\.*", "", text).replace("−", "-")
        self.source, self.whole = text.split("\n"), whole_names(text, author)
        self.tokens: list[str] = []
        self.lines: list[int] = []
        for number, line in enumerate(self.source, 1):
            found = self._tokens_of(line)
            self.tokens += found
            self.lines += repeat(number, len(found))
        self.tokens += [_END] * 4
        self.lines += [self.lines[-1] if self.lines else 1] * 4
        self.at, self.section, self.objective = 0, "", ""
        self.exponents: list[str] = []

    def _tokens_of(self, line: str) -> list[str]:
        label = _LABEL.match(line) if ":" in line else None
        tokens, rest = ([label[1], ":"], line[label.end() :]) if label else ([], line)
        if not self.whole:
            return tokens + _TOKEN.findall(rest)
        return tokens + [t for word in rest.split() for t in ([word] if word in self.whole else _TOKEN.findall(word))]

    def _is_number(self, token: str) -> bool:
        return is_number(token) and token not in self.whole

    def _is_name(self, token: str) -> bool:
        return token in self.whole or (bool(token) and token[0] not in "+-*^<>=:[]≤≥" and not is_number(token))

    def read(self) -> None:
        sense = self.tokens[0].lower()
        if sense not in _MINIMIZE + _MAXIMIZE:
            raise self._expected("Minimize or Maximize")
        self.draft.maximize, self.at = sense in _MAXIMIZE, 2 if self.tokens[1] == ":" else 1
        if "".join(self.tokens[1:4]).lower() == "multi-objectives":
            raise NotLinear("the model has several objectives, so it is not one linear program")
        self.objective = self._label() or ""
        self.draft.costs, self.draft.constant = self._expression()
        while self.section != "end":
            if heading := self._heading():
                self.section, self.at = heading[0], self.at + heading[1]
                self._question_empty_kind()
                # Gurobi says how lazy the rows are.
                self.at += self.section == "lazy rows" and self.lines[self.at] == self.lines[self.at - 1]
            elif self.tokens[self.at] == _END:
                raise InputError("there is no End, so the file may be cut short")
            else:
                self._statement()
        if self.tokens[self.at] != _END:
            raise self._expected("nothing after End")

    def _question_empty_kind(self) -> None:
        """Solvers write empty sections. A person who ends a line in "integer" means its variable."""
        if self.section in ("integer", "binary") and self._heading():
            word, line = self.tokens[self.at - 1], self.lines[self.at - 1]
            if line == self.lines[self.at - 2] and not self._keyword(self.at - 2):
                raise NeedsArithmetic(f"{quoted(word)} ends a line, and no variable follows it")
            if self.author == "a person" and word.lower().startswith("int"):
                warn(f"line {line}: no variable follows {quoted(word)}, so it makes none whole")

    def _statement(self) -> None:
        if self.section in ("rows", "lazy rows"):
            self.draft.add_row(*self._row())
        elif self.section == "cuts":
            self._row()
            warn("the user cuts are left out, since they are no part of the model")
        elif self.section == "bounds":
            self._bound()
        elif self.section in ("integer", "binary"):
            self.draft.make_integer(self._variable(), self.section == "binary")
        elif not self.section:
            raise self._expected("+, - or Subject To")
        else:
            raise NotLinear(f"the model has {self.section}, so it is not a linear program")

    def _expected(self, what: str) -> InputError:
        token = self.tokens[self.at]
        if (token == "[" and "^" in self.tokens[self.at :]) or self.tokens[self.at : self.at + 3 : 2] == ["[", "*"]:
            return NotLinear("the model has quadratic terms, so it is not a linear program")
        if token == "->" and self.section:
            return NotLinear("the model has indicator constraints, so it is not a linear program")
        if token in ("[", "^") or (token == "*" and not is_number(self.tokens[self.at + 1])):
            return InputError("the model has quadratic terms, so it is not a linear program")
        return InputError(f"expected {what}, not {quoted(token) if token else 'the end of the file'}")

    def _keyword(self, at: int) -> tuple[str, int] | None:
        if self.tokens[at].lower() in _FIRST_WORDS:
            for length in (3, 2, 1):
                if section := _SECTIONS.get(" ".join(self.tokens[at : at + length]).lower()):
                    return section, length
        return None

    def _heading(self) -> tuple[str, int] | None:
        """The section that starts here, and its heading's length. A keyword used as a name is none."""
        at, tokens, lines = self.at, self.tokens, self.lines
        if not (found := self._keyword(at)):
            return None
        section, length = found
        following, is_last = tokens[at + length], lines[at + length] != lines[at]
        if following == ":" and not is_last:
            is_alone = lines[at + length + 1] != lines[at] and section != "end"
            return (section, length + 1) if length > 1 or (is_alone and not self.draft.rows) else None
        if length > 1 or (section == "end" and following == _END):
            return found
        is_signed = following in ("+", "-")
        is_used = not is_last and (following in RELATIONS or following.lower() == "free")
        is_used |= is_signed and (
            section not in ("rows", "bounds") or (bool(self.section) and not is_last and self._is_row_ahead())
        )
        if not self.section:  # In the objective.
            is_used |= (self._keyword(at + 1) or [""])[0] == "rows" or (
                tokens[at - 1] == ":" and lines[at - 1] == lines[at] and at > 2
            )
        elif self.section in ("integer", "binary") and tokens[at] in self.draft.variables:
            is_used |= self.source[lines[at] - 1][:1].isspace() or not tokens[0].islower()
        return None if is_used or (section == "rows" and self.section) else found

    def _is_row_ahead(self) -> bool:
        """Whether "bound + x <= 3" stands here, and not "Bounds -3 <= x"."""
        return (
            self._is_name(self.tokens[self.at + 2]) and self.tokens[self.at + 2].lower() not in _INFINITIES
        ) or self._is_name(self.tokens[self.at + 3])

    def _has_label(self) -> bool:
        return self.tokens[self.at + 1] == ":"

    def _label(self) -> str | None:
        if not self._has_label() or self._heading():
            return None
        self.at += 2
        return self.tokens[self.at - 2]

    def _variable(self) -> str:
        name = self.tokens[self.at]
        if not self._is_name(name) or self._has_label():
            raise self._expected("a variable")
        if self.section != "cuts":
            self.draft.variables[name] = None
        self.at += 1
        return name

    def _sign(self) -> int:
        """The product of any signs here, or 0 if there are none."""
        sign = 0
        while (token := self.tokens[self.at]) in ("+", "-"):
            sign = (sign or 1) * (1 if token == "+" else -1)
            self.at += 1
        return sign

    def _expression(self) -> tuple[Terms, Fraction]:
        terms: Terms = {}
        constant, is_first = ZERO, True
        while True:
            sign, token = self._sign(), self.tokens[self.at]
            is_term = self._is_number(token) or (self._is_name(token) and not self._has_label() and not self._heading())
            if not sign and not (is_first and is_term):
                return terms, constant
            is_first, coefficient = False, ONE if sign >= 0 else self.numbers["-1"]
            if self._is_number(token):
                coefficient = self.numbers[token if sign >= 0 else "-" + token]
                if "e" in token or "E" in token or token[-1] == ".":
                    self._question_number(token)
                self.at += 1
                if self.tokens[self.at] == "*":
                    self.at += 1
                elif not self._is_name(self.tokens[self.at]) or self._has_label() or self._ends_expression():
                    constant += coefficient
                    continue
            name = self._variable()
            terms[name] = terms[name] + coefficient if name in terms else coefficient

    def _question_number(self, token: str) -> None:
        """In what a person typed, 2e1 may be twice e1, and "2." at the start of a line its number."""
        if self.author == "a person" and token[-1] == "." and self.lines[self.at] != self.lines[self.at - 1]:
            raise NeedsArithmetic(f"{quoted(token)} may be the row's number")
        is_coefficient = self._is_name(self.tokens[self.at + 1]) and not self._keyword(self.at + 1)
        if self.author == "a person" and token[-1] != "." and not is_coefficient:
            raise NeedsArithmetic(f"{quoted(token)} may be a multiple of a variable")
        if self.author != "us" and (not is_coefficient or re.search("[+-]", token)):
            self.exponents.append(token)

    def _ends_expression(self) -> bool:
        heading = self._heading()
        return heading is not None and (self.lines[self.at] != self.lines[self.at - 1] or heading[1] > 1)

    def _relation(self) -> str:
        relation = RELATIONS.get(self.tokens[self.at])
        if relation is None:
            raise self._expected("+, -, <=, >= or =")
        self.at += 1
        return relation

    def _limit(self) -> Fraction | int:
        sign, token = self._sign(), self.tokens[self.at]
        if not self._is_number(token) and token.lower() not in _INFINITIES:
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
        is_infinity = token.lower() in _INFINITIES and (
            token not in self.draft.variables or self.tokens[start] != token
        )
        if following in RELATIONS and (self._is_number(token) or is_infinity):
            value = self._limit()
            return [(FLIPPED[self._relation()], value)]
        return []

    def _trailing_limit(self, limits: list[tuple[str, Fraction | int]]) -> None:
        if not limits or self.tokens[self.at] in RELATIONS:
            limits.append((self._relation(), self._limit()))
        if len(limits) == 2 and {limits[0][0], limits[1][0]} != {"<", ">"}:
            self.at -= 1
            raise InputError("the two relations must both be <= or both be >=")

    def _row(self) -> tuple[str | None, Terms, Sides]:
        name = self._label()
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
        return name, terms, Sides(lower, upper)

    def _bound(self) -> None:
        limits = self._leading_limit()
        name = self._variable()
        if not limits and self.tokens[self.at].lower() == "free":
            if self.draft.upper.get(name) is not None:
                warn(
                    f"line {self.lines[self.at]}: {quoted(name)} is made free, which drops its upper bound, as in "
                    "HiGHS and GLPK; CBC, Gurobi and SCIP keep the upper bound"
                )
            self.draft.lower[name] = self.draft.upper[name] = None
            self.at += 1
            return
        self._trailing_limit(limits)
        self.at -= 1
        for relation, limit in limits:
            if relation != "<":
                self.draft.lower[name] = lower_bound(limit)
            if relation != ">":
                self.draft.upper[name] = upper_bound(limit)
        self.at += 1

    def program(self, options: Options) -> LinearProgram:
        draft = self.draft
        for token in self.exponents:
            if re.sub(r"^[\d.]+|[+-].*", "", token) in draft.variables and self.author != "Gurobi":
                raise NeedsArithmetic(f"{quoted(token)} may be a multiple of a variable")
        if odd := odd_name(draft.variables, self.author):
            if odd[1]:
                raise NeedsArithmetic(f"{quoted(odd[0])} is arithmetic, and no name")
            warn(f"{quoted(odd[0])} is read as the name of one variable")
        draft.maximize |= options.maximize
        if self.author != "us":
            draft.question_rows()
        is_named = not re.fullmatch(r"(?i)obj(?:row|ective)?[\d_]*", self.objective)
        return with_origin(draft.program(), objective=self.objective * is_named)
