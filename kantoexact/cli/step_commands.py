"""trace and compare."""

from collections.abc import Callable
from typing import Any

import click

import kantoexact
from kantoexact.cli import options as shared
from kantoexact.cli.console import show, working
from kantoexact.model.errors import InputError, users_traceback, warn
from kantoexact.model.textbook import TEXTBOOK_METHODS
from kantoexact.model.trace import METHODS


def _guarded(rule: Any) -> Any:
    """A fault in the user's rule is theirs to see, with its traceback."""

    def guarded(candidates: Any) -> Any:
        function: Callable[[Any], Any] = rule
        try:
            return function(candidates)
        except kantoexact.LimitError:
            raise
        except Exception as error:
            raise InputError(f"your rule raised an exception:\n{users_traceback(error)}") from None

    return guarded if callable(rule) else rule


@click.command()
@shared.file_argument
@click.option(
    "--method",
    type=click.Choice(METHODS + TEXTBOOK_METHODS),
    help="The default is kantorovich, or simplex with --rule or --pivots.",
)
@shared.rule
@click.option("--pivots", metavar="ENTER/LEAVE,…", help="Follow your own pivots, up to the first illegal one.")
@click.option("--dictionaries", is_flag=True, help="Write a textbook method's steps as dictionaries.")
@shared.weights
@click.option("--certificate", metavar="OUT", help="Save the proof of the ending, as solve does.")
@shared.printing
@shared.reading
def trace(file: str, method: str | None, rule: Any, pivots: str | None, certificate: str | None, **options: Any) -> int:
    """Show one method step by step, each step verified."""
    shared.check_outputs(file, certificate)
    with working(options["time_limit"]):
        problem, weights = shared.read(file, options), dict(options["weights"])
        traced = kantoexact.trace(problem, method=method, rule=_guarded(rule), pivots=pivots, weights=weights)
        if options["dictionaries"] and isinstance(traced, kantoexact.Trace):
            raise InputError(f"--dictionaries goes with the methods {', '.join(TEXTBOOK_METHODS)}")
        text = shared.rendered(traced, options)
    if certificate:
        _save_ending(traced, certificate)
    show(text)
    return 1 if traced.status == "illegal" else 0


def _save_ending(traced: Any, path: str) -> None:
    from kantoexact.api.writing import certificate_text
    from kantoexact.formats.storage import write_atomically
    from kantoexact.solving.traces import final_result

    if result := final_result(traced) if isinstance(traced, kantoexact.Trace) else traced.result:
        write_atomically(path, certificate_text(result))
    else:
        warn(f"{path} is not written: the pivots do not reach an ending")


@click.command()
@shared.file_argument
@shared.rule
@click.option("--trace", "traces", metavar="TRACE", multiple=True, help="Your own trace, in JSON, to compare as well.")
@shared.weights
@shared.printing
@shared.reading
def compare(file: str, rule: Any, traces: tuple[str, ...], **options: Any) -> int:
    """Run all five methods side by side, and check that they agree."""
    with working(options["time_limit"]):
        problem = shared.read(file, options)
        comparison = kantoexact.compare(problem, rule=_guarded(rule), traces=traces, weights=dict(options["weights"]))
    show(shared.rendered(comparison, options))
    return 0 if comparison.equivalent else 1


COMMANDS = (trace, compare)
