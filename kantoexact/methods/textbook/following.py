"""Follow a user's own pivots through the two phases, as far as they are legal."""

import re
from collections.abc import Iterable, Sequence

from kantoexact.methods.textbook.board import GOAL, SHORTFALL, Board
from kantoexact.methods.textbook.two_phase import clean_up, ratios
from kantoexact.model.errors import InputError, quoted, unknown
from kantoexact.model.numbers import brief, fraction
from kantoexact.model.results import Result
from kantoexact.model.textbook import Illegal, Stage
from kantoexact.model.trace import Pivot

Pivots = str | Iterable[Sequence[str]]


def follow(board: Board, pivots: Pivots) -> tuple[Result | None, Illegal | None]:
    stage: Stage = "phase 1" if board.artificials else "phase 2"
    board.record(stage)
    for number, (entering, leaving) in enumerate(_numbered(board, pivots), 1):
        if stage != "phase 2" and not board.values()[SHORTFALL]:
            stage = "clean-up" if leaving in board.artificials else _begin_phase_2(board)
        if reason := _fault(board, stage, entering, leaving):
            return None, Illegal(number, Pivot(board.names[entering], board.names[leaving]), reason)
        board.tableau.pivot(entering, leaving)
        board.record(stage)
    if stage != "phase 2" and not board.values()[SHORTFALL]:
        stage = _begin_phase_2(board)
    losses = board.tableau.row(GOAL if stage == "phase 2" else SHORTFALL)
    improving = [k for k in board.entrants if losses[k] < 0]
    if not improving:
        return board.optimal() if stage == "phase 2" else board.infeasible(board.multipliers(SHORTFALL)), None
    endless = next((k for k in improving if not ratios(board, k)), None)
    return None if endless is None else board.standard.unbounded(board.point(), board.direction(endless)), None


def _begin_phase_2(board: Board) -> Stage:
    clean_up(board)
    board.record("phase 2")
    return "phase 2"


def _fault(board: Board, stage: Stage, entering: int, leaving: int) -> str | None:
    tableau, comes, goes = board.tableau, board.names[entering], board.names[leaving]
    if entering in tableau.basic:
        return f"{comes} is basic already"
    if leaving not in tableau.basic:
        return f"{goes} is not basic, so it cannot leave"
    if entering in board.artificials:
        return f"{comes} is artificial, and does not come back"
    entry, losses = tableau.column(entering)[leaving], tableau.row(GOAL if stage == "phase 2" else SHORTFALL)
    if not entry:
        return f"the entry of {comes} in the row of {goes} is 0"
    if stage == "clean-up":
        return None
    is_optimal = all(losses[k] >= 0 for k in board.entrants)
    if losses[entering] > 0 or not (losses[entering] or is_optimal):
        change = f"worsens it by {brief(fraction(losses[entering]))}" if losses[entering] else "leaves it as it is"
        return f"{comes} does not improve the objective: each unit {change}"
    if entry < 0:
        return f"the entry of {comes} in the row of {goes} is {brief(fraction(entry))}, and a pivot must be positive"
    found = ratios(board, entering)
    if found[leaving] > found[first := min(found, key=found.__getitem__)]:
        theirs, least = (brief(fraction(found[k])) for k in (leaving, first))
        return f"the ratio of {goes} is {theirs}, and the least is {least}, so {board.names[first]} would turn negative"
    return None


def _numbered(board: Board, pivots: Pivots) -> list[tuple[int, int]]:
    """s1, s2, … also name the slacks, and an equation its artificial variable, unless those names are in use."""
    numbers = {f"s{row}": k for row, k in enumerate(board.slacks, 1)}
    numbers |= {name[2:-1]: k for k, name in enumerate(board.names) if name.startswith("a[")}
    numbers |= {name: k for k, name in enumerate(board.names)}
    pairs = _split(pivots, numbers) if isinstance(pivots, str) else [tuple(pair) for pair in pivots]
    for pair in pairs:
        if len(pair) != 2:
            raise InputError(f"a pivot is an entering and a leaving variable, as x1/wood, not {quoted('/'.join(pair))}")
        for name in pair:
            if name not in numbers:
                raise unknown("variable", name, board.names)
    return [(numbers[entering], numbers[leaving]) for entering, leaving in pairs]


def _split(text: str, names: Iterable[str]) -> list[tuple[str, ...]]:
    """Names such as x[1,2] hold commas and slashes of their own."""
    name = "|".join([*map(re.escape, sorted(names, key=len, reverse=True)), "[^,/]*?"])
    pairs = re.findall(rf"\s*({name})\s*(?:/\s*({name})\s*)?(?:,|$)", text)
    if sum(len("".join("".join(pair).split())) + bool(pair[1]) for pair in pairs) < len(re.sub(r"[\s,]", "", text)):
        raise InputError(f"expected pivots as ENTER/LEAVE, parted by commas, not {quoted(text)}")
    return [tuple(filter(None, pair)) for pair in pairs if any(pair)]
