"""An MPS file as sections, and their lines as fields."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from kantoexact.model.errors import InputError

ROW_SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS")
_SECTIONS = ("NAME", "OBJSENSE", "OBJSENCE", "OBJNAME", *ROW_SECTIONS, "COLUMNS", "RHS", "RANGES", "BOUNDS")
NOT_LINEAR = {
    **dict.fromkeys(["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"], "quadratic terms"),
    **dict.fromkeys(["SOS", "SETS"], "special ordered sets (SOS)"),
    "CSECTION": "conic constraints",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "a piecewise-linear objective",
}
_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_GAPS = ((0, 1), (3, 4), (12, 14), (22, 24), (36, 39), (47, 49))
_WORDS = "|".join([*_SECTIONS, *NOT_LINEAR, "ENDATA"])
_UNINDENTED = re.compile(r"\n([^\s*][^\n]*)")
_INDENTED_HEADER = re.compile(rf"^[ \t]+(?=(?:{_WORDS})[ \t]*$|NAME\b)", re.MULTILINE | re.IGNORECASE)

_CHUNK = 2**16  # Characters. The lines of a whole section would take several times the file's memory.

Records = Iterable[list[str]]


def sections(text: str) -> Iterator[tuple[int, str, str]]:
    """(line, header, body), from what stands before any header. Data may start in column 1, and a header must."""
    text = "\n" + text
    if "\nROWS" not in text:
        text = _INDENTED_HEADER.sub("", text)
    line, header, start = 0, "", 0
    for match in _UNINDENTED.finditer(text):
        keyword, *words = match[1].upper().split()
        takes_words = keyword in ("NAME", "QSECTION", "QCMATRIX", "CSECTION") or keyword[:3] == "OBJ"
        is_bare = not words or words[0][0] in "$*" or (keyword == "RHS" and len(words) == 1)
        is_known = keyword in _SECTIONS or keyword in NOT_LINEAR or keyword == "ENDATA"
        if is_known and (takes_words or is_bare):
            yield line, header, text[start : match.start()]
            line, header, start = line + text.count("\n", start, match.end()), match[1], match.end()
    yield line, header, text[start:]


def lines_of(body: str) -> Iterator[str]:
    """Those after the header's own. A comment is an empty line."""

    def chunks() -> Iterator[list[str]]:
        start = 0
        while start < len(body):
            stop = end if (end := body.find("\n", start + _CHUNK)) > 0 else len(body)
            lines = (chunk := body[start:stop]).split("\n")[1:]
            yield ["" if line[:1] == "*" else line for line in lines] if "*" in chunk else lines
            start = stop

    return chain.from_iterable(chunks())


def free_fields(section: str, lines: Iterable[str]) -> Records:
    return map(str.split, lines)


def fixed_fields(section: str, lines: Iterable[str]) -> Records:
    name = ""
    for whole_line in lines:
        line = whole_line
        for start in (14, 39):
            if line[start : start + 1] == "$":
                line = line[:start]
        if not line.strip() or "'MARKER'" in line:
            yield line.split()
            continue
        # Columns 73 to 80 may hold a card's sequence number.
        if "\t" in line or any(line[a:b].strip() for a, b in (*_GAPS, (61, 72))):
            raise InputError("the fields are in neither free nor fixed format")
        kind, given, *rest = (line[a:b].strip() for a, b in _FIELDS)
        name = given or name or ("" if section in (*ROW_SECTIONS, "COLUMNS") else "set")
        yield [field for field in (kind, name, *rest) if field]


def without_comment(fields: list[str], starts: Iterable[int]) -> list[str]:
    for start in starts:
        if start < len(fields) and fields[start][0] in "$*":
            return fields[:start]
    return fields
