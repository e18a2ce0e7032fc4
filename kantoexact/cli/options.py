"""Options that several commands share."""

import importlib
import os
import sys
from collections.abc import Callable
from typing import Any

import click

import kantoexact
from kantoexact.cli import console
from kantoexact.formats.options import FORMATS, LAYOUTS
from kantoexact.model.errors import InputError, quoted
from kantoexact.model.program import Problem
from kantoexact.model.trace import RULES

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
_READING = ("encoding", "sheet", "decimal", "header", "names", "relax", "maximize", "layout", "infinity", "whole")


def _group(*decorators: Decorator) -> Decorator:
    def apply(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def users_function(reference: str) -> Callable[..., Any]:
    module, _, name = reference.rpartition(":")
    if module.endswith(".py"):
        folder, module = os.path.split(module.removesuffix(".py"))
        sys.path.insert(0, folder)
    sys.path.insert(0, "")
    try:
        function: Callable[..., Any] = getattr(importlib.import_module(module), name)
    except Exception as error:  # Whatever the user's module raises as it loads.
        raise InputError(f"{quoted(reference)} is not a MODULE:FUNCTION that can be loaded: {error}") from None
    if not callable(function):
        raise InputError(f"{quoted(reference)} is not a function")
    return function


file_argument = click.argument("file")
no_guess = click.option("--no-guess", is_flag=True, help="Use no floating point at all.")
rule = click.option(
    "--rule",
    default=RULES[0],
    metavar="RULE",
    callback=lambda context, option, name: users_function(name) if ":" in name else name,
    help="The simplex method's: kantorovich, dantzig, bland, lexicographic, or MODULE:FUNCTION.",
)
weights = click.option(
    "--weight",
    "weights",
    nargs=2,
    multiple=True,
    metavar="NAME NUMBER",
    help="In an LP's second objective; 1 by default.",
)
digits = click.option(
    "--digits", type=click.IntRange(0, 1000), metavar="N", help="Decimal places; tableaux are exact without it."
)
reading = _group(
    click.option(
        "--time-limit", type=click.FloatRange(0), metavar="SECONDS", help="Stop with status 3 after this long."
    ),
    click.option(
        "--input-format",
        type=click.Choice(FORMATS),
        help="If the name and contents do not tell.",
    ),
    click.option("--layout", type=click.Choice(LAYOUTS), help="What a table holds, if its words do not tell."),
    click.option("--infinity", metavar="NUMBER", help="A bound or side this large is infinite."),
    click.option("--encoding", metavar="NAME", help="The file's text encoding, such as cp1251."),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet, by name or number."),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark."),
    click.option("--header/--no-header", default=None, help="Whether the table starts with a header row."),
    click.option("--names/--no-names", default=None, help="Whether the first column names the machines."),
    click.option("--relax", is_flag=True, help="Drop integrality."),
    click.option("--whole", is_flag=True, help="Ask for whole hours and articles, or whole variables."),
    click.option("--maximize", is_flag=True, help="Maximise a linear program, whatever its file says."),
)
style = click.option(
    "--format", "style", type=click.Choice(["text", "markdown", "latex"]), default="text", help="How to print it."
)
everything = click.option("--all", "everything", is_flag=True, help="Cut no table or number short.")
printing = _group(click.option("--json", "as_json", is_flag=True, help="Print JSON."), style, digits, everything)


def read(file: str, options: dict[str, Any]) -> Problem:
    return kantoexact.read(file, format=options["input_format"], **{key: options[key] for key in _READING})


def styled(blocks: Any, options: dict[str, Any]) -> str:
    from kantoexact.render.blocks import Detail
    from kantoexact.render.styles import style_named

    return style_named(options["style"])(Detail(options["digits"], options["everything"])).document(blocks)


def rendered(shown: Any, options: dict[str, Any], more_keys: dict[str, Any] | None = None) -> str:
    if not options["as_json"]:
        return kantoexact.to_text(
            shown,
            options["style"],
            digits=options["digits"],
            everything=options["everything"],
            dictionaries=options.get("dictionaries", False),
        )
    given = console.warnings_given()
    return as_json(kantoexact.to_json(shown) | (more_keys or {}) | ({"warnings": given} if given else {}))


def as_json(document: Any) -> str:
    from kantoexact.formats.json.data import json_text

    return json_text(document, ascii_only=sys.stdout is None or not console.can_print("λ語", sys.stdout))


def check_outputs(file: str, *outputs: str | None) -> None:
    """Before any work: no output may replace the input or another output, or lack its folder."""
    from kantoexact.formats.storage import open_descriptor

    def is_stream(path: str) -> bool:
        return open_descriptor(path) is not None

    taken = {os.path.realpath(file)}
    for path in (path for path in outputs if path is not None):
        if path in ("", "-"):
            raise InputError(f'"{path}" is not the name of a file to write')
        real = os.path.realpath(path)
        if real in taken and not (real.startswith("/dev/") or (is_stream(path) and real != os.path.realpath(file))):
            raise InputError(f"{path}: this file is the input or another output, and would be lost")
        if not is_stream(path) and not os.path.isdir(os.path.dirname(real)):
            raise InputError(f"{path}: cannot be written: its folder does not exist")
        taken.add(real)
