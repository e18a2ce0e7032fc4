"""JSON as data: numbers kept as text, and every fault given with its place."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping
from fractions import Fraction
from typing import Any

from kantoexact.model import limits
from kantoexact.model.errors import InputError, quoted, unknown
from kantoexact.model.frozen import FrozenDict
from kantoexact.model.numbers import exact, exact_text, parse_number

VERSION = "1"


class _WithRepeat(dict[str, Any]):
    repeated: str


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(plain := dict(pairs)) == len(pairs):
        return plain
    faulty, seen = _WithRepeat(plain), set()
    for key, _ in pairs:
        if key in seen:
            faulty.repeated = key
        seen.add(key)
    return faulty


def parse_json(text: str) -> Any:
    try:
        data = json.loads(text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not JSON: {error.msg}") from None
    except RecursionError:
        raise _too_deep() from None
    _inspect(data, ())
    return data


def _too_deep() -> InputError:
    return InputError(f"the JSON is nested past the limit of {limits.JSON_DEPTH} levels")


def _inspect(data: Any, path: tuple[str | int, ...]) -> None:
    if isinstance(data, _WithRepeat):
        raise Node(data, path).error(f"the key {quoted(data.repeated)} is repeated")
    if isinstance(data, (dict, list)):
        if len(path) >= limits.JSON_DEPTH:
            raise _too_deep()
        for key, item in data.items() if isinstance(data, dict) else enumerate(data):
            if type(item) is not str:
                _inspect(item, (*path, key))


def json_text(document: Any, ascii_only: bool = False) -> str:
    return json.dumps(document, indent=1, ensure_ascii=ascii_only) + "\n"


def vector_document(vector: Mapping[str, Fraction], text: Callable[[Any], str] = exact_text) -> dict[str, str]:
    return {name: text(value) for name, value in vector.items()}


def bound_document(value: Fraction | None) -> str | None:
    return None if value is None else exact_text(value)


class Node:
    """A value in a document, which knows where it is."""

    def __init__(
        self,
        data: Any,
        path: tuple[str | int, ...] = (),
        numbers: dict[str, Fraction] | None = None,
        most_digits: int = limits.NUMBER_DIGITS,
    ) -> None:
        self.data, self._path, self._most_digits = data, path, most_digits
        self._numbers = {} if numbers is None else numbers

    def error(self, cause: object) -> InputError:
        place = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in self._path)
        return InputError(f"{place.removeprefix('.') or 'the top level'}: {cause}")

    def _child(self, key: str | int, data: Any) -> "Node":
        return Node(data, (*self._path, key), self._numbers, self._most_digits)

    def _expect(self, kind: type, description: str) -> Any:
        if not isinstance(self.data, kind):
            found = {"dict": "an object", "list": "a list"}.get(type(self.data).__name__)
            raise self.error(f"expected {description}, not {found or json.dumps(self.data, default=str)[:60]}")
        return self.data

    def allow(self, keys: Collection[str]) -> None:
        for key in self._expect(dict, "an object"):
            if key not in keys:
                raise self.error(unknown("key", key, keys))

    def check_format(self, name: str, known: str = VERSION) -> None:
        if (found := self.get("format", name).text()) != name:
            raise self["format"].error(f"expected {quoted(name)}, not {quoted(found)}")
        if str(version := self.get("version", known).data) != known:
            raise self["version"].error(f"version {quoted(version)} is not one that this release reads")

    def __contains__(self, key: str) -> bool:
        return self._expect(dict, "an object").get(key) is not None

    def __getitem__(self, key: str) -> "Node":
        if key not in self:
            raise self.error(f"the key {quoted(key)} is missing")
        return self._child(key, self.data[key])

    def get(self, key: str, default: Any) -> "Node":
        return self[key] if key in self else self._child(key, default)

    def elements(self) -> Iterator["Node"]:
        return (self._child(k, item) for k, item in enumerate(self._expect(list, "a list")))

    def members(self) -> Iterator[tuple[str, "Node"]]:
        return ((k, self._child(k, item)) for k, item in self._expect(dict, "an object").items())

    def flag(self) -> bool:
        return bool(self._expect(bool, "true or false"))

    def text(self) -> str:
        text: str = self._expect(str, "text")
        if not text.isascii() and any("\ud800" <= c <= "\udfff" for c in text):
            raise self.error("the text holds half of a surrogate pair")
        return text

    def among(self, words: Collection[str]) -> Any:
        if self.text() not in words:
            raise self.error(unknown(str(self._path[-1]), self.data, words))
        return self.data

    def number(self) -> Fraction:
        """From text or, in a document built in Python, from any number."""
        if self.data is None or isinstance(self.data, dict | list | bool):
            self._expect(str, "a number")
        try:
            if not isinstance(self.data, str):
                return exact(self.data)
            if self.data not in self._numbers:
                self._numbers[self.data] = parse_number(self.data, self._most_digits)
        except InputError as error:
            raise self.error(error) from None
        return self._numbers[self.data]

    def optional_number(self, key: str) -> Fraction | None:
        return self[key].number() if key in self else None

    def vector(self, key: str) -> FrozenDict[str, Fraction]:
        data = self.data.get(key)
        if type(data) is dict:
            try:  # Most numbers have been met before.
                return FrozenDict({name: self._numbers[text] for name, text in data.items()})
            except (KeyError, TypeError):
                pass
        return FrozenDict({name: node.number() for name, node in self.get(key, {}).members()})
