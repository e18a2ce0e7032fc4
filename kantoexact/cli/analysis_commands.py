"""sensitivity, vary and parametric."""

from typing import Any

import click

import kantoexact
from kantoexact.cli import options as shared
from kantoexact.cli.console import show, working
from kantoexact.model.errors import InputError, quoted

_low = click.option("--from", "low", metavar="T", help="The least t.")
_high = click.option("--to", "high", metavar="T", help="The greatest t.")
_plot = click.option("--plot", metavar="OUT", help="Draw the curve as .svg, .png, .pdf or .html.")


@click.command()
@shared.file_argument
@shared.no_guess
@click.option("--certificate", metavar="OUT", help="Save the figures, with their proof, as JSON.")
@shared.printing
@shared.reading
def sensitivity(file: str, no_guess: bool, certificate: str | None, **options: Any) -> None:
    """Give exact ranges, and what each constraint is worth."""
    from kantoexact.api.writing import certificate_text
    from kantoexact.formats.storage import write_atomically
    from kantoexact.solving.ranging import ranges_or_proof

    shared.check_outputs(file, certificate)
    with working(options["time_limit"]):
        found = ranges_or_proof(shared.read(file, options), not no_guess)
    if certificate:
        write_atomically(certificate, certificate_text(found))
    show(shared.rendered(found, options))


@click.command()
@shared.file_argument
@click.option("--rate", nargs=2, metavar="MACHINE PRODUCT", help="Vary a rate.")
@click.option("--use", nargs=2, metavar="MACHINE RESOURCE", help="Vary the use of a resource.")
@click.option("--method", metavar="METHOD", help="Whose rate or use, if several methods fit.")
@click.option("--capacity", metavar="MACHINE", help="Vary a capacity.")
@click.option("--proportion", metavar="PRODUCT", help="Vary a proportion.")
@click.option("--limit", metavar="RESOURCE", help="Vary a limit.")
@_low
@_high
@_plot
@shared.printing
@shared.reading
def vary(file: str, method: str | None, plot: str | None, **options: Any) -> None:
    """Give a plan's optimum as a formula in one datum, t."""
    shared.check_outputs(file, plot)
    data: dict[str, Any] = {
        key: options[key] or None for key in ("rate", "use", "capacity", "proportion", "limit", "low", "high")
    }
    if method and not (data["rate"] or data["use"]):
        raise InputError("--method goes with --rate or --use")
    data |= {key: (data[key][0], method, data[key][1]) for key in ("rate", "use") if method and data[key]}
    with working(options["time_limit"]):
        curve = kantoexact.vary(shared.read(file, options), **data)  # type: ignore[arg-type]
    _deliver(curve, plot, options)


@click.command()
@shared.file_argument
@click.option("--cost", nargs=2, multiple=True, metavar="COLUMN SPEED", help="Add SPEED·t to a cost. May be repeated.")
@click.option(
    "--side", nargs=2, multiple=True, metavar="ROW SPEED", help="Add SPEED·t to a row's sides. May be repeated."
)
@_low
@_high
@_plot
@shared.no_guess
@shared.printing
@shared.reading
def parametric(
    file: str, cost: Any, side: Any, low: str | None, high: str | None, plot: str | None, no_guess: bool, **options: Any
) -> None:
    """Give a linear program's optimum as its costs or sides move with t."""
    shared.check_outputs(file, plot)
    names = [name for name, _ in (*cost, *side)]
    for name in {name for name in names if names.count(name) > 1} if not (cost and side) else ():
        raise InputError(f"{quoted(name)} is given twice")
    with working(options["time_limit"]):
        program: Any = shared.read(file, options)
        curve = kantoexact.parametric(
            program, costs=dict(cost), sides=dict(side), low=low, high=high, guess=not no_guess
        )
    _deliver(curve, plot, options)


def _deliver(curve: Any, plot: str | None, options: dict[str, Any]) -> None:
    if plot:
        kantoexact.write(curve, plot)
    show(shared.rendered(curve, options))


COMMANDS = (sensitivity, vary, parametric)
