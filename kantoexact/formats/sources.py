"""Tell a file's format, and read the problem in it."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from kantoexact.formats.decoding import decode
from kantoexact.model.errors import InputError, located, quoted, unknown, warn
from kantoexact.model.planning import PlanningProblem
from kantoexact.model.program import Problem

FORMATS = ("json", "table", "xlsx", "mps", "lp")
DECIMAL_MARKS = {"point": ".", "comma": ","}
_BY_SUFFIX = {".json": "json", ".csv": "table", ".tsv": "table", ".mps": "mps", ".lp": "lp"}
_SIGNS = {
    "json": r"\A\s*(?:{|\[[\s\d\"{\[\]])",
    "mps": r"^[ \t]*ROWS[ \t]*$",
    "lp": r"\A(?:\\[^\n]*\n|\s)*(?:min|max)(?:imi[sz]e|imum)?[\s:](?:(?s:.*)\b(?:end|st|subject to)\b|[^,;\t]*\Z)",
}


@dataclass(frozen=True)
class Options:
    """What settles a file that has more than one reading. `kantoexact.read` describes them."""

    format: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    header: bool | None = None
    names: bool | None = None
    relax: bool = False
    maximize: bool = False


def suffix_of(path: str) -> str:
    return Path(path.lower().removesuffix(".gz")).suffix


def parse_problem(data: bytes, path: str, options: Options) -> Problem:
    if options.format not in (None, *FORMATS):
        raise unknown("format", options.format, FORMATS)
    if options.decimal not in (None, *DECIMAL_MARKS):
        raise unknown("decimal mark", options.decimal, DECIMAL_MARKS)
    if data[:4] == b"\xd0\xcf\x11\xe0" or suffix_of(path) in (".ods", ".numbers"):
        raise InputError("this kind of workbook cannot be read; save it as xlsx or CSV, without a password")
    problem = (
        _parse_workbook(data, options)
        if data[:4] == b"PK\x03\x04" or options.format == "xlsx"
        else _parse_text(data, path, options)
    )
    if options.maximize and isinstance(problem, PlanningProblem):
        raise InputError("--maximize is for linear programs; a planning problem has its own goal")
    return problem


def _parse_text(data: bytes, path: str, options: Options) -> Problem:
    # Each reader is imported only when it is needed, since start-up is much of a small solve's time.
    text = decode(data, options.encoding)
    if not text or text.isspace():
        raise InputError("the file is empty")
    if options.sheet:
        raise InputError("--sheet is for xlsx workbooks, and this is a text file")
    sniffed = (name for name, sign in _SIGNS.items() if re.search(sign, text[:100_000], re.MULTILINE | re.IGNORECASE))
    kind = options.format or _BY_SUFFIX.get(suffix_of(path)) or next(sniffed, "table")
    if kind == "mps":
        from kantoexact.formats.mps.reader import read_mps

        return read_mps(text, options.relax, options.maximize)
    if kind == "lp":
        from kantoexact.formats.algebra.cplex import read_lp

        return read_lp(text, options.relax, options.maximize)
    if kind == "table":
        from kantoexact.formats.tables.grid import text_grid
        from kantoexact.formats.tables.rates import read_table

        return read_table(text_grid(text), DECIMAL_MARKS.get(options.decimal or ""), options.header, options.names)
    from kantoexact.formats.json.data import Node, parse_json
    from kantoexact.formats.json.problems import read_problem

    node = Node(parse_json(text))
    is_saved_answer = node.get("format", "").data in ("kantoexact-certificate", "kantoexact-trace")
    problem = read_problem(node["problem"] if is_saved_answer else node)
    return replace(problem, maximize=True) if options.maximize and not isinstance(problem, PlanningProblem) else problem


def _parse_workbook(data: bytes, options: Options) -> Problem:
    """Without --sheet, the first sheet that holds numbers."""
    from kantoexact.formats.tables.grid import looks_numeric
    from kantoexact.formats.tables.rates import read_table
    from kantoexact.formats.tables.workbook import sheet_grids

    grids = sheet_grids(data, options.sheet)
    if not grids:
        raise InputError("the workbook is empty")
    numeric = [
        t for t, grid in grids.items() if sum(looks_numeric(c) for line in grid.lines[:100] for c in line.cells) > 1
    ]
    title, *others = numeric or grids
    if others:
        warn(f"sheet {quoted(title)} is read, and not {', '.join(map(quoted, others))}; --sheet picks another")
    with located(f"sheet {quoted(title)}"):
        return read_table(grids[title], DECIMAL_MARKS.get(options.decimal or ""), options.header, options.names)
