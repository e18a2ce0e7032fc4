"""A constraint table's row that says which variables are integers."""

import re

from kantoexact.formats.tables.sheet import Sheet
from kantoexact.model.errors import InputError, quoted

_KINDS = {
    "integer": r"int|integers?|whole(?: numbers?)?|general|gin|ganzzahlig",
    "binary": r"bin|binary|bool(?:ean)?",
    "": r"cont|continuous|real|float",
}
_YES, _NO = ("1", "x", "y", "yes", "true", "✓"), ("", "0", "n", "no", "false", "-", "–")


def _kind(text: str) -> str | None:
    plain = text.lower().strip(" ?:")
    return next((kind for kind, words in _KINDS.items() if re.fullmatch(words, plain)), None)


def kinds_in(sheet: Sheet, row: int, variables: list[int]) -> dict[int, str] | None:
    """By column, "integer" or "binary". Each cell names a kind, or says yes or no to the row's label."""
    cells = sheet.rows[row]
    named = next(filter(None, (_kind(cell.text) for c, cell in cells.items() if c < variables[0])), None)
    texts = {c: cells[c].text.strip("\0 ").lower() if c in cells else "" for c in variables}
    if any(cell.sign or (cell.is_numeric and c > variables[-1]) for c, cell in cells.items()):
        return None
    if not (named and any(texts.values())) and not any(map(_kind, texts.values())):
        return None
    kinds = {c: named if text in _YES else "" if text in _NO else _kind(text) for c, text in texts.items()}
    for c in (c for c, kind in kinds.items() if kind is None):
        raise InputError(
            f"{sheet.place(row, c)}: expected integer, binary, continuous, yes or no, not {quoted(texts[c])}"
        )
    return {c: kind for c, kind in kinds.items() if kind}
