"""explain, audit, dual and vertices."""

from typing import Any

import click

import kantoexact
from kantoexact.cli import options as shared
from kantoexact.cli.console import show, tell, working
from kantoexact.model import limits


@click.command()
@shared.file_argument
@shared.no_guess
@shared.printing
@shared.reading
def explain(file: str, no_guess: bool, **options: Any) -> None:
    """Write the proof out, or say which constraints conflict."""
    with working(options["time_limit"]):
        found = kantoexact.explain(shared.read(file, options), guess=not no_guess)
    show(shared.rendered(found, options))


@click.command()
@shared.file_argument
@click.argument("solution")
@shared.no_guess
@shared.printing
@shared.reading
def audit(file: str, solution: str, no_guess: bool, **options: Any) -> int:
    """Judge another solver's answer exactly.

    SOLUTION is JSON, a table of names and values, an MPS basis, or a solution file of HiGHS, GLPK, CBC, SCIP or Gurobi.
    The exit status is 0 if it is optimal, and 1 if not.
    """
    with working(options["time_limit"]):
        found = kantoexact.audit(shared.read(file, options), solution, guess=not no_guess)
    show(shared.rendered(found, options))
    return 0 if found.optimal else 1


@click.command()
@shared.file_argument
@click.argument("out")
@shared.reading
def dual(file: str, out: str, **options: Any) -> None:
    """Write the dual program, in any format that convert writes."""
    shared.check_outputs(file, out)
    with working(options["time_limit"]):
        program = kantoexact.dual(problem := shared.read(file, options))
    kantoexact.write(program, out)
    show(f"{kantoexact.to_text(problem)}\nWrote its dual to {out}.\n")


@click.command()
@shared.file_argument
@click.option(
    "--limit", type=click.IntRange(1), metavar="N", help=f"Stop after so many; {limits.VERTICES:,} by default."
)
@shared.no_guess
@shared.printing
@shared.reading
def vertices(file: str, limit: int | None, no_guess: bool, **options: Any) -> int:
    """List all optimal vertices and rays."""
    with working(options["time_limit"]):
        found = kantoexact.vertices(shared.read(file, options), limit=limit or limits.VERTICES, guess=not no_guess)
        text = shared.rendered(found, options)
    show(text)
    if limit or found.is_complete:
        return 0
    tell(f"stopped: the optima are past the limit of {limits.VERTICES:,}; --limit sets another")
    return 3


COMMANDS = (explain, audit, dual, vertices)
