"""Tell a table's layout from its evidence, and refuse one that fits none, or two."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from kantoexact.formats.options import Options
from kantoexact.formats.tables import words
from kantoexact.formats.tables.cells import clean, is_none
from kantoexact.formats.tables.grid import Grid, looks_numeric
from kantoexact.formats.tables.rates import read_rates
from kantoexact.formats.tables.words import keyword, mentions, says_only
from kantoexact.model.errors import InputError, quoted, warn
from kantoexact.model.program import Problem

Reader = Callable[[], Problem]
_MEANINGS = {
    "rates": "a row for each machine, with its output per hour",
    "times": "a row for each machine, with its time per piece",
    "constraints": "an objective, and what each variable uses or gives of each limit",
    "transport": "the cost of each route, with supplies and demands",
    "assignment": "the cost of each pairing, one to one",
}
_SIGN = re.compile(r"'?(?:[<>]=?|=[<>=]?|[≤≥≦≧⩽⩾]|at (?:least|most))(?:$|\s*[-$€£\d.])", re.IGNORECASE)
_MOST_SCRUTINISED = 500  # Past so many labels, the middle of a table and a second column of names say nothing new.
_WORDY = re.compile(r"[^\d\0.,\s-]")
_TIMES = re.compile(
    r"\b(?:time|minutes?|mins?|seconds?|secs?|hours?|hrs?|h)\b[^,;]{0,20}?"
    r"(?:\bper |/ ?|\bfor (?:each|one|a) |\bto make )"
    r"(?!hour|hr|h\b|day|week|month|year|shift|min|machine)|(?:processing|cycle|machining|unit) times?"
    r"|^(?:times?\b|minutes|seconds)|[(\[](?:min|mins|minutes|sec|seconds|s)[)\]]",
    re.IGNORECASE,
)
_NEVER_A_THING = words.PROFIT | words.MAXIMISE | words.MINIMISE | words.vocabulary("revenue rhs objective constraint")
_NOT_ALONE = (words.ANY_OBJECTIVE | words.ANY_LIMIT) - words.vocabulary("max min z right stock upper lower") | {"order"}
_NO_RATE = words.vocabulary("distance km mile sale rank ranking preference score")


class Evidence(NamedTuple):
    """A table's words, by where they stand. `inner` are those among or below its numbers."""

    titles: list[str]
    corner: str
    headings: list[str]
    labels: list[str]
    inner: list[str]
    is_ours: bool

    @property
    def has_signs(self) -> bool:
        return any(_SIGN.match(text) for text in self.inner)

    @property
    def names_machines(self) -> bool:
        return mentions(self.corner, words.MACHINE) or "machine" in map(keyword, self.headings)

    def has(self, *reserved: str) -> bool:
        """Whether any of these words stands where a table of rates reserves it."""
        columns, lines = set(map(keyword, self.headings)), set(map(keyword, self.labels))
        return any(word in (columns if word in words.COLUMN_WORDS else lines) for word in reserved)


def read_table(grid: Grid, options: Options) -> Problem:
    if options.layout:
        try:
            return _reader(options.layout, grid, options)()
        except _misfit() as reason:
            raise InputError(f"the table cannot be read with --layout {options.layout}: {reason}") from None
    evidence = _gather(grid)
    if _is_surely_planning(evidence):
        return _as_rates(grid, options, evidence)
    objection = _objection_to_rates(evidence)
    is_suggestive = objection or any(mentions(text, words.ANY_OBJECTIVE | words.ANY_LIMIT) for text in _all(evidence))
    fits, reasons = _other_readings(grid, options, evidence) if is_suggestive else ({}, {})
    if not objection and not (fits and _outweighs_rates(evidence, fits)):
        if fits and not evidence.names_machines:
            if not evidence.has("capacity") or any(mentions(text, words.KNOWN_RESOURCE) for text in evidence.labels):
                raise _undecided("it has two readings", ["rates", *fits])
            warn(f"the table is read as rates ({_MEANINGS['rates']}); it also fits {_offer(list(fits))}")
        return _as_rates(grid, options, evidence)
    has_costs = any(
        mentions(text, words.COST | words.ROUTE | words.PROFIT) for text in (*evidence.titles, evidence.corner)
    )
    if "transport" in fits and evidence.names_machines and not has_costs and not evidence.has_signs:
        raise _undecided("it has two readings", ["rates", *fits])
    is_shipping = says_only(evidence.corner, words.ROUTE | words.vocabulary("plant factory depot")) and evidence.has(
        "demand"
    )
    if is_shipping and "transport" not in fits:
        fits.pop("constraints", None)
    if len(fits) == 1:
        return fits.popitem()[1]()
    if fits:
        raise _undecided("it has two readings", list(fits))
    lacks = "".join(f"; it is not {name} because {reason}" for name, reason in reasons.items())
    raise _undecided(f"it fits no layout: {objection}{lacks}", list(_MEANINGS))


def _misfit() -> type[InputError]:
    from kantoexact.formats.tables.sheet import Misfit

    return Misfit


def _reader(layout: str, grid: Grid, options: Options) -> Reader:
    """Raises Misfit if the layout's evidence is not there. Only the layout that is tried is imported."""
    if layout in ("rates", "times"):
        return partial(read_rates, grid, options, layout == "times")
    if layout == "constraints":
        from kantoexact.formats.tables.constraints import recognise_constraints

        return recognise_constraints(grid, options).read
    from kantoexact.formats.tables.matrices import read_matrix
    from kantoexact.formats.tables.matrix_frame import recognise_matrix

    return partial(read_matrix, recognise_matrix(grid, options, layout == "assignment"))


def _gather(grid: Grid) -> Evidence:
    above: list[list[str]] = []
    labels: list[str] = []
    inner: list[str] = []
    for k, line in enumerate(grid.lines):
        is_deep_inside = len(labels) > _MOST_SCRUTINISED < len(grid.lines) - k
        rest = "" if is_deep_inside and not inner else "".join(line.cells[1:])
        if labels and (rest.isdigit() or not _WORDY.search(rest)):
            labels.append(clean(line.cells[0]) if line.cells else "")
            continue
        if len(labels) > _MOST_SCRUTINISED and not _WORDY.search(rest, len(line.cells[1])):
            labels.append(clean(line.cells[0]))
            continue
        cells = [clean(cell) for cell in line.cells]
        texts = [cell for cell in cells if cell and not is_none(cell) and not looks_numeric(cell)]
        first = next((k for k, cell in enumerate(cells) if looks_numeric(cell) or _SIGN.match(cell)), None)
        if len(labels) == 1 and not above and first is None and texts[1:] and keyword(texts[0]) == "machine":
            labels.clear()  # That was a line above the header.
        is_header = not labels and len(texts) > 1 and keyword(texts[0]) in ("machine", "constraint") and not above[1:]
        if not labels and (first is None or is_header or (not above and sum(map(bool, cells)) < 2)):
            above += [cells] * bool(texts)
        elif first is not None or texts:
            before = [cell for cell in cells[:first] if cell] if first is not None else texts[:1]
            before = before or (texts[:1] if first == 0 and cells[1:2] == texts[:1] else [])  # After a row's number.
            labels += before or [""]
            inner += texts[len(before) :] + [cell for cell in before if _SIGN.match(cell)]
    header = max(reversed(above), key=lambda cells: sum(map(bool, cells)), default=[])
    is_ours = header[:1] == ["machine"] and "capacity" in header
    is_ours &= "value" in header or any(label in ("proportion", "price", "demand") for label in labels)
    has_corner = bool(header) and (bool(header[0]) or not any(labels))
    headings = [cell for cell in header if cell]
    start = min((k for line in grid.lines[:50] for k, cell in enumerate(line.cells[:20]) if clean(cell)), default=0)
    has_corner |= bool(header[start : start + 1] and header[start])
    titles = [cell for cells in above if cells is not header for cell in cells if cell]
    corner = headings.pop(0) if has_corner and headings else ""
    return Evidence(titles, corner, headings, list(filter(None, labels)), inner, is_ours)


def _all(evidence: Evidence) -> list[str]:
    return [*evidence.titles, evidence.corner, *evidence.headings, *evidence.labels, *evidence.inner]


def _is_surely_planning(evidence: Evidence) -> bool:
    """What we write, and what uses words that only a table of rates has, whatever its products are called."""
    has_own_words = evidence.has("proportion", "multiplier") or (evidence.has("method") and evidence.names_machines)
    has_own_words |= evidence.names_machines and _is_per_hour(evidence)
    return evidence.is_ours or (has_own_words and not evidence.has_signs)


def _is_per_hour(evidence: Evidence) -> bool:
    per_hour = (
        r"(?i)(?:output|pieces|units|parts|items|rates?)\b.{0,20}(?:per |/ ?)(?:hour|hr|h|minute|min|day|shift)\b"
    )
    return any(re.search(per_hour, text) for text in (*evidence.titles, evidence.corner))


def _objection_to_rates(evidence: Evidence) -> str | None:
    if evidence.has_signs:
        return "a sign has no place among rates"
    corner, named = evidence.corner, evidence.names_machines
    is_turned = all(mentions(heading, words.MACHINE) for heading in evidence.headings) and mentions(
        corner, words.ACTIVITY
    )
    if not (named or is_turned) and says_only(
        corner, words.RESOURCE | words.ACTIVITY | words.ROUTE | _NOT_ALONE - {"capacity"}
    ):
        return f"its rows are headed {quoted(corner)}, and are no machines"
    if not named and mentions(corner, _NO_RATE) and not evidence.has("capacity"):
        return f"{quoted(corner)} is no output"
    capacities = [
        text for text in evidence.headings if words.is_capacity(text) and not mentions(text, words.vocabulary("supply"))
    ]
    # Under a heading for machines, the other headings are products, whatever they are called.
    suspects = [text for text in evidence.headings if keyword(text) not in words.COLUMN_WORDS and not named]
    suspects += [text for text in evidence.labels if keyword(text) not in (*words.LINE_WORDS, "capacity") or not named]
    for text in suspects:
        is_reserved = keyword(text) in words.LINE_WORDS and text in evidence.labels
        is_hours = text in capacities and mentions(text, words.TIME)
        if not is_reserved and not is_hours and (mentions(text, _NEVER_A_THING) or says_only(text, _NOT_ALONE)):
            return f"{quoted(text)} is no machine or product"
    has_costs = evidence.has("cost", "price", "value") or any(
        mentions(text, words.COST) and "hour" in text.lower() for text in evidence.headings
    )
    if evidence.has("demand") and not has_costs and not named:
        return "as rates it would have demands and no costs"
    if mentions(" ".join([*evidence.titles, corner]), words.ASSIGNMENT) and not evidence.has("capacity"):
        return "it speaks of an assignment"
    return None


def _other_readings(grid: Grid, options: Options, evidence: Evidence) -> tuple[dict[str, Reader], dict[str, str]]:
    fits, reasons = {}, {}
    is_assignment = any(mentions(text, words.ASSIGNMENT) for text in (*evidence.titles, evidence.corner))
    for layout in ("constraints", "assignment" if is_assignment else "transport"):
        try:
            fits[layout] = _reader(layout, grid, options)
        except _misfit() as reason:
            reasons["a constraint table" if layout == "constraints" else f"a matrix for {layout}"] = str(reason)
    if (
        len(fits) == 2 and not any(mentions(text, words.ANY_OBJECTIVE) for text in evidence.labels + evidence.headings)
    ) or (len(fits) == 2 and any(mentions(text, words.ROUTE | words.ASSIGNMENT) for text in _all(evidence))):
        del fits["constraints"]
    return fits, reasons


def _outweighs_rates(evidence: Evidence, fits: dict[str, Reader]) -> bool:
    """Whether a table that could be one of rates has more to say for the other layout that it fits."""
    if "constraints" not in fits:
        # As rates, demands with no costs would leave nothing to optimise.
        is_documented = keyword(evidence.corner) == "machine" and evidence.has("capacity")
        return not is_documented and not evidence.has("cost", "price", "value")
    is_documented = evidence.has("price", "demand", "limit")
    if evidence.names_machines:
        if is_documented and evidence.has("price") and not evidence.has("capacity"):
            raise _undecided("it has two readings", ["rates", *fits])
        return not is_documented
    return not is_documented or any(mentions(text, words.KNOWN_RESOURCE) for text in evidence.headings)


def _as_rates(grid: Grid, options: Options, evidence: Evidence) -> Problem:
    products = [
        text for text in evidence.headings if not words.is_capacity(text) and keyword(text) not in words.COLUMN_WORDS
    ]
    timed = next((text for text in (evidence.corner, *evidence.titles, *products) if _TIMES.search(text)), None)
    if timed and not _is_per_hour(evidence) and not evidence.has("duration"):
        is_one_product = (
            timed in products and evidence.names_machines and sum(map(bool, map(_TIMES.search, products))) == 1
        )
        if not (evidence.is_ours or is_one_product):
            raise _undecided(f"{quoted(timed)} suggests that its cells are times", ["times", "rates", "assignment"])
        warn(f"{quoted(timed)} suggests times, and the cells are read as rates; see {_offer(['times'])}")
    first = next((line.cells for line in grid.lines if any(map(looks_numeric, line.cells))), [])
    is_money = all(re.search("[$€£]", cell) for cell in first if looks_numeric(cell)) and not evidence.has("cost")
    is_money &= not evidence.names_machines
    is_bare = not evidence.has("capacity", "method", *words.LINE_WORDS) and not _is_per_hour(evidence)
    if first and is_bare and is_money:
        raise _undecided("its cells are money, and no output", ["assignment", "rates"])
    if is_bare and products and all(mentions(text, words.TASK) for text in products):
        warn(f"the cells are read as outputs per hour; for jobs to be shared out, see {_offer(['assignment'])}")
    return read_rates(grid, options, False)


def _offer(layouts: list[str]) -> str:
    return "; ".join(f"--layout {layout} ({_MEANINGS[layout]})" for layout in layouts)


def _undecided(reason: str, layouts: list[str]) -> InputError:
    return InputError(f"the table is not read, because {reason}. Say what it holds: {_offer(layouts)}")
