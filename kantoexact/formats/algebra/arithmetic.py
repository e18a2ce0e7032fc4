"""Linear expressions with the arithmetic that people type: brackets, quotients, and products by a number."""

import re
from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

from kantoexact.formats.draft import FLIPPED, Sides, Terms
from kantoexact.formats.literals import Literals, is_infinity_word, lower_bound, upper_bound
from kantoexact.model import limits
from kantoexact.model.errors import InputError, quoted, warn
from kantoexact.model.numbers import ONE, ZERO

DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
NAME = r"[^\W\d](?:[\w'#&@~$]|\.(?=\w)|\[[^\s\[\]<>=]*\]|\([\w,.']+\))*"
RELATIONS = {"<": "<", "<=": "<", "=<": "<", "≤": "<", ">": ">", ">=": ">", "=>": ">", "≥": ">", "=": "=", "==": "="}
_TOKEN = re.compile(rf"\.\.\.?|{DECIMAL}|{NAME}|[<>=!]=|=[<>]|<>|\*\*|\S")
_CLOSING = {"(": ")", "[": "]", "{": "}"}


class NotLinear(InputError):
    """A refusal that no other reading of the file could avoid."""


class Linear(NamedTuple):
    terms: Terms
    constant: Fraction

    def times(self, factor: Fraction) -> "Linear":
        return Linear({name: value * factor for name, value in self.terms.items()}, self.constant * factor)

    def minus(self, other: "Linear") -> "Linear":
        terms = self.terms | {name: self.terms.get(name, ZERO) - value for name, value in other.terms.items()}
        return Linear(terms, self.constant - other.constant)


def is_number(token: str) -> bool:
    return "0" <= token[:1] <= "9" or (token[:1] == "." and "0" <= token[1:2] <= "9")


def is_name(token: str) -> bool:
    return re.fullmatch(NAME, token) is not None and not is_infinity_word(token)


def tokens_of(text: str, variables: Collection[str] = ()) -> list[str]:
    """2e1 is twice e1 where that is one of the `variables`, and otherwise twenty."""
    found, tokens = _TOKEN.findall(text), []
    for k, token in enumerate(found):
        parts = re.fullmatch(r"([\d.]+)([eE])([+-]?)(\d+)", token)
        is_coefficient = is_name("".join(found[k + 1 : k + 2]))
        name = parts and (parts[2] if parts[3] else parts[2] + parts[4])
        if not parts or name not in variables or (is_coefficient and not parts[3]):
            tokens.append(token)
            is_term = {"+", "-"} & {*found[k - 1 : k + 2]} and not RELATIONS.keys() & found[max(k - 2, 0) : k]
            if parts and not parts[3] and not is_coefficient and is_term:
                warn(f"{quoted(token)} is read as a number, and not as {parts[1]} times a variable {name}")
        elif parts[3] or (k and found[k - 1] in RELATIONS):
            raise InputError(
                f"{quoted(token)} has two readings: a number with an exponent, or {parts[1]} times the variable "
                f"{name}; write the number in full, or a space before {name}"
            )
        else:
            tokens += [parts[1], parts[2] + parts[4]]
    return tokens


def expression(tokens: list[str], numbers: Literals) -> Linear:
    parser = _Parser(tokens, numbers)
    found = parser.sum(0)
    if parser.token:
        raise parser.unexpected("+ or -")
    return found


def relation(tokens: list[str], numbers: Literals) -> list[tuple[Terms, Sides]]:
    """The rows that a relation or a chain of them states, with the variables on the left."""
    places = [k for k, token in enumerate(tokens) if token in RELATIONS]
    if {"!=", "<>", "≠"} & set(tokens):
        raise NotLinear("a linear program cannot say that two things differ")
    if not places:
        expression(tokens, numbers)
        raise InputError(f"expected <=, >= or = in {quoted(' '.join(tokens))}")
    signs = [RELATIONS[tokens[k]] for k in places]
    if {"<", ">"} <= set(signs):
        raise InputError("the two relations must both be <= or both be >=")
    parts = [tokens[start + 1 : stop] for start, stop in zip([-1, *places], [*places, len(tokens)], strict=True)]
    sides = [_side(part, numbers) for part in parts]
    rows: list[tuple[Terms, Sides]] = []
    for left, sign, right in zip(sides, signs, sides[1:], strict=False):
        if not isinstance(left, Linear) or not left.terms:
            left, sign, right = right, FLIPPED[sign], left
        if not isinstance(left, Linear) or not left.terms:
            raise InputError(f"{quoted(' '.join(tokens))} compares two numbers, and has no variable")
        moved = left.minus(right) if isinstance(right, Linear) else left
        limit = -moved.constant if isinstance(right, Linear) else right
        found = Sides(lower_bound(limit) if sign != "<" else None, upper_bound(limit) if sign != ">" else None)
        if rows and rows[-1][0] == moved.terms:
            found = rows.pop()[1].narrowed(">", found.lower).narrowed("<", found.upper)
        rows.append((moved.terms, found))
    return rows


def _side(tokens: list[str], numbers: Literals) -> Linear | int:
    """An expression, or the integer ±1 for ±∞."""
    is_single = len(tokens) == 1 or (len(tokens) == 2 and tokens[0] in "+-")
    if is_single and (is_number(tokens[-1]) or is_infinity_word(tokens[-1])):
        value = numbers.extended("".join(tokens))
        return value if isinstance(value, int) else Linear({}, value)
    return expression(tokens, numbers)


class _Parser:
    def __init__(self, tokens: list[str], numbers: Literals) -> None:
        self.tokens, self.at, self.numbers = [*tokens, "", ""], 0, numbers

    @property
    def token(self) -> str:
        return self.tokens[self.at]

    def take(self, *wanted: str) -> str:
        token = self.token if self.token in wanted else ""
        self.at += bool(token)
        return token

    def unexpected(self, what: str) -> InputError:
        after = f" after {quoted(self.tokens[self.at - 1])}" if self.at else ""
        return InputError(f"expected {what}{after}, not {quoted(self.token) if self.token else 'the end of that side'}")

    def sum(self, depth: int) -> Linear:
        if depth > limits.BRACKET_DEPTH:
            raise InputError(f"the brackets are nested past the limit of {limits.BRACKET_DEPTH} levels")
        terms: Terms = {}
        constant = ZERO
        while True:
            part = self._product(depth)
            constant += part.constant
            for name, value in part.terms.items():
                terms[name] = terms.get(name, ZERO) + value
            if self.token not in ("+", "-"):
                return Linear(terms, constant)

    def _product(self, depth: int) -> Linear:
        left = self._factor(depth)
        while True:
            operator = self.take("*", "/")
            follows_name = is_name(self.tokens[self.at - 1])
            if not operator and not (self.token in _CLOSING or (is_name(self.token) and not follows_name)):
                return left
            right = self._factor(depth)
            if not (operator or left.terms or right.terms):
                raise InputError("a number in brackets follows another; write * if they are to be multiplied")
            if right.terms and (left.terms or operator == "/"):
                kind = "a quotient of variables" if operator == "/" else "quadratic terms"
                raise NotLinear(f"the model has {kind}, so it is not a linear program")
            if operator == "/" and not right.constant:
                raise InputError("there is a division by zero")
            if operator == "/":
                left = left.times(1 / right.constant)
            else:
                left = right.times(left.constant) if right.terms else left.times(right.constant)

    def _factor(self, depth: int) -> Linear:
        sign = ONE
        while found := self.take("+", "-"):
            sign = -sign if found == "-" else sign
        token = self.token
        if opening := self.take(*_CLOSING):
            value = self.sum(depth + 1)
            if not self.take(_CLOSING[opening]):
                raise self.unexpected(quoted(_CLOSING[opening]))
        elif is_number(token) or is_name(token):
            self.at += 1
            value = Linear({}, self.numbers[token]) if is_number(token) else Linear({token: ONE}, ZERO)
            value = value.times(ONE / 100) if is_number(token) and self.take("%") else value
        else:
            raise self.unexpected("a number or a variable")
        return (self._power(value, depth) if self.take("^", "**") else value).times(sign)

    def _power(self, base: Linear, depth: int) -> Linear:
        exponent = self._factor(depth + 1) if depth < limits.BRACKET_DEPTH else base
        if base.terms or exponent.terms:
            raise NotLinear("the model has quadratic terms or powers, so it is not a linear program")
        bits = max(base.constant.numerator.bit_length(), base.constant.denominator.bit_length())
        is_small = abs(exponent.constant) * bits <= 4 * limits.EXPONENT
        if exponent.constant.denominator != 1 or not is_small or not (base.constant or exponent.constant > 0):
            raise InputError("a power must be of a number, with a small whole exponent")
        return Linear({}, base.constant ** int(exponent.constant))
