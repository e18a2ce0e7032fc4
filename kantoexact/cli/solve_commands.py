"""show, solve, check, checker, convert, report and examples."""

import gc
from typing import Any

import click

import kantoexact
from kantoexact.cli import options as shared
from kantoexact.cli.console import left_to_exit, show, working
from kantoexact.model.errors import InputError, located, warn
from kantoexact.model.frozen import counted
from kantoexact.model.trace import METHODS
from kantoexact.solving.guards import require_linear


@click.command("show")
@shared.file_argument
@shared.style
@shared.everything
@shared.reading
def show_model(file: str, **options: Any) -> None:
    """Print the model as it was read, in words and algebra."""
    with working(options["time_limit"]):
        text = kantoexact.show(shared.read(file, options), options["style"], everything=options["everything"])
    show(text)


@click.command()
@shared.file_argument
@click.option(
    "--method",
    type=click.Choice(["auto", "forest", "engine", *METHODS]),
    default="auto",
    help="The default is the fastest that fits.",
)
@shared.no_guess
@click.option("--certificate", metavar="OUT", help="Save the proof, with the problem, as JSON.")
@click.option("--vipr", metavar="OUT", help="Save the proof in the VIPR format.")
@click.option("--coq", metavar="OUT.v", help="Save the problem and its answer as a theorem that coqc checks.")
@click.option("--plan", metavar="OUT", help="Save the solution as .csv, .tsv or .xlsx.")
@click.option("--start", metavar="CERTIFICATE", help="Begin from the saved optimum of a similar problem.")
@click.option("--basis", is_flag=True, help="Also name a linear program's basic variables.")
@shared.printing
@shared.reading
def solve(
    file: str,
    method: str,
    no_guess: bool,
    certificate: str | None,
    vipr: str | None,
    coq: str | None,
    plan: str | None,
    **options: Any,
) -> None:
    """Solve exactly, and verify the answer."""
    from kantoexact.formats.storage import suffix_of, write_atomically

    shared.check_outputs(file, certificate, vipr, coq, plan)
    if plan and suffix_of(plan) not in (".csv", ".tsv", ".xlsx"):
        raise InputError(f"{plan}: the plan's file must end in .csv, .tsv or .xlsx")
    with working(options["time_limit"]):
        left_to_exit[:] = [problem := shared.read(file, options)]
        if coq:
            from kantoexact.formats.solutions.coq import require_size, warn_of_file_name

            require_linear(problem)
            require_size(problem)
            warn_of_file_name(coq)
        start: Any = kantoexact.check(options["start"]) if options["start"] else None
        try:
            result, stop = kantoexact.solve(problem, method=method, guess=not no_guess, start=start), None
        except (kantoexact.LimitError, KeyboardInterrupt) as error:
            if not hasattr(error, "best"):
                raise
            result, stop = error.best, error
        gc.freeze()  # The collector would otherwise scan the whole model as soon as it resumes.
    if vipr and result.status in ("unbounded", "stopped"):
        what = "a search that was stopped" if stop else "unboundedness"
        warn(f"{vipr} is not written: VIPR cannot state {what}; --certificate saves that proof as JSON")
        vipr = None
    if vipr and isinstance(problem, kantoexact.LinearProgram) and problem.constant:
        warn(f"VIPR has no constant in its objective, so {vipr} claims the optimum without it")
    if plan and getattr(result, "objective", None) is None:
        warn(f"{plan} is not written: " + ("no solution was found" if stop else f"the problem is {result.status}"))
        plan = None
    for path, suffix in ((certificate, ".json"), (vipr, ".vipr"), (plan, suffix_of(plan or "")), (coq, ".v")):
        if path:
            from kantoexact.api.writing import content

            with located(path):
                data = content(result, suffix)
            write_atomically(path, data)
    basis = getattr(result, "basis", None) if options["basis"] else None
    if options["basis"] and basis is None:
        warn("only the optimum of a linear program, as the engine finds it, has a basis to name")
    text = shared.rendered(result, options, {"basis": basis._asdict()} if basis else {})
    if basis and not options["as_json"]:
        from kantoexact.render.solutions import basis_blocks

        text += "\n" + shared.styled(basis_blocks(basis), options)
    show(text)
    if stop:
        raise stop


@click.command()
@click.argument("certificate")
@click.argument("file", required=False)
@shared.reading
def check(certificate: str, file: str | None, **options: Any) -> None:
    """Verify a certificate or a trace without solving.

    With FILE, also verify that it is about that problem.
    """
    from kantoexact.render.blocks import Detail
    from kantoexact.render.solutions import verdict
    from kantoexact.render.traces import checks_made, outcome

    with working(options["time_limit"]):
        claim = kantoexact.check(certificate, shared.read(file, options) if file else None)
    if isinstance(claim, kantoexact.Sensitivity | kantoexact.PlanSensitivity):
        lines, claim = (
            [kantoexact.to_text(claim.solution.problem) + "\nEvery range and rate is verified."],
            claim.solution,
        )
    else:
        lines = [kantoexact.to_text(claim.problem).rstrip()]
    if isinstance(claim, kantoexact.Trace):
        summary = outcome(claim, Detail()).replace("Optimal, verified", "Trace verified")
        lines.append(f"{summary}\n\nChecked: {checks_made(claim)}.")
    elif isinstance(claim, kantoexact.TextbookTrace):
        lines.append(f"Trace verified: {claim.status} after {counted(len(claim.pivots), 'pivot')}.")
    elif isinstance(claim, kantoexact.IntegerResult):
        from kantoexact.render.integers import integer_verdict

        lines.append(integer_verdict(claim, Detail()))
    elif not isinstance(claim, kantoexact.Curve):
        lines.append(verdict(claim, Detail()))
    lines += [f"It is about the problem in {file}."] * bool(file)
    show("\n\n".join(lines) + "\n")


@click.command()
def checker() -> None:
    """Print the standalone certificate checker, to read and run on its own."""
    from pathlib import Path

    from kantoexact.verify import checker as source

    show(Path(source.__file__).read_text(encoding="utf-8"))


@click.command()
@shared.file_argument
@click.argument("out")
@shared.reading
def convert(file: str, out: str, **options: Any) -> None:
    """Convert a problem to .json, .mps, .lp, .csv, .tsv or .xlsx, never rounding."""
    shared.check_outputs(file, out)
    with working(options["time_limit"]):
        problem = shared.read(file, options)
    kantoexact.write(problem, out)
    show(f"{kantoexact.to_text(problem)}\nWrote {out}.\n")


@click.command()
@shared.file_argument
@click.option("-o", "--output", metavar="OUT.html", required=True, help="The page to write.")
@shared.no_guess
@shared.digits
@shared.reading
def report(file: str, output: str, no_guess: bool, digits: int | None, **options: Any) -> None:
    """Write one self-contained HTML page about a problem."""
    from kantoexact.formats.storage import write_atomically

    shared.check_outputs(file, output)
    with working(options["time_limit"]):
        problem = shared.read(file, options)
        page = kantoexact.report(problem, digits=digits, guess=not no_guess)
    write_atomically(output, page)
    show(f"{kantoexact.to_text(problem)}\nWrote {output}.\n")


@click.command()
def examples() -> None:
    """List the examples, whose names can stand for FILE."""
    from tabulate import tabulate

    from kantoexact.api.reading import examples as shipped

    rows = [(name, kantoexact.read(path).name) for name, path in shipped().items()]
    show(tabulate(rows, tablefmt="plain") + "\n")


COMMANDS = (show_model, solve, check, checker, convert, report, examples)
