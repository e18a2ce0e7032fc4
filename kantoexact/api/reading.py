"""`read`: a problem from a file, standard input or the examples that ship with the package."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from kantoexact.formats.sources import Options, parse_problem
from kantoexact.formats.storage import STANDARD_STREAM, read_bytes
from kantoexact.model.errors import InputError, located, quoted
from kantoexact.model.program import Problem
from kantoexact.solving.guards import collector_paused

_EXAMPLES = Path(__file__).parent.parent / "examples"


def examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_EXAMPLES.glob("*.*"))}


def shown_path(path: str) -> str:
    return "standard input" if path == STANDARD_STREAM else path


def read(
    source: str | os.PathLike[str] | Mapping[str, Any],
    *,
    format: Literal["json", "table", "xlsx", "mps", "lp"] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    header: bool | None = None,
    names: bool | None = None,
    relax: bool = False,
    maximize: bool = False,
) -> Problem:
    """Read a file, "-" for standard input, the name of an example, or a problem's JSON as a dict.

    The format, the encoding and a table's layout are detected. Where a file has two readings, an
    InputError or InputWarning names the option that settles it: the workbook's `sheet`, the `decimal`
    mark, or whether a table has a `header` row and a column of machines' `names`. `relax` drops
    integrality, and `maximize` overrides a linear program's sense.
    """
    if isinstance(source, Mapping):
        from kantoexact.formats.json.data import Node
        from kantoexact.formats.json.problems import read_problem

        return read_problem(Node(dict(source)))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or a dict, not {quoted(source)}")
    given = path = os.fspath(source)
    with located(shown_path(given)), collector_paused():
        if path != STANDARD_STREAM and not os.path.exists(path):
            if path not in examples():
                hint = "" if Path(path).suffix else f", nor an example of that name ({', '.join(examples())})"
                raise InputError(f"there is no such file{hint}")
            path = str(examples()[path])
        options = Options(
            format, encoding, None if sheet is None else str(sheet), decimal, header, names, relax, maximize
        )
        return parse_problem(read_bytes(path), path, options)
