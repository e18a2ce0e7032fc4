"""The dual simplex method, and the search for the dual feasible basis that it and the primal-dual method need."""

from fractions import Fraction

from kantoexact.methods.system import Scalar, rational
from kantoexact.methods.textbook.board import GOAL, Board
from kantoexact.model.results import Result
from kantoexact.model.textbook import Stage


def run(board: Board, rule: str) -> Result:
    ray = find_dual_start(board)
    if ray is not None:
        # No multipliers are feasible, so the program is unbounded if it is feasible at all.
        board.price(GOAL, {})
    if proof := _descend(board, "dual" if ray is None else "no costs", rule):
        return proof
    return board.optimal() if ray is None else board.standard.unbounded(board.point(), ray)


def find_dual_start(board: Board) -> list[Fraction] | None:
    """Primal pivots under Bland's rule, with every side taken as 0. They end with no loss negative, or with a ray."""
    tableau, is_first = board.tableau, True
    while (entering := next((k for k in board.entrants if tableau.row(GOAL)[k] < 0), None)) is not None:
        if is_first:
            board.record("dual start")
        column, is_first = tableau.column(entering), False
        blocking = [k for k in tableau.basic if column[k] > 0 or (column[k] and k in board.artificials)]
        if not blocking:
            return board.direction(entering)
        tableau.pivot(entering, min(blocking, key=lambda k: (k not in board.artificials, k)))
        board.record("dual start")
    return None


def ratios(board: Board, leaving: int) -> dict[int, Scalar]:
    """What it costs to bring the leaving variable to 0, for each unit, through each column that can."""
    row, losses, value = board.tableau.row(leaving), board.tableau.row(GOAL), board.values()[leaving]
    return {k: losses[k] / abs(row[k]) for k in board.entrants if row[k] * value > 0}


def _descend(board: Board, stage: Stage, rule: str) -> Result | None:
    """Pivot until the basis is feasible, or return the proof that none is."""
    tableau = board.tableau
    seen, is_cycling = {frozenset(tableau.basic)}, False
    board.record(stage)
    while True:
        values = board.values()
        wrong = sorted(k for k in tableau.basic if values[k] < 0 or (values[k] and k in board.artificials))
        if not wrong:
            return None
        leaving = wrong[0] if is_cycling or rule == "bland" else max(wrong, key=lambda k: abs(values[k]))
        if not (found := ratios(board, leaving)):
            row, sign = tableau.row(leaving), -1 if values[leaving] > 0 else 1
            return board.infeasible([sign * row.get(k, rational(k == leaving)) for k in board.slacks])
        entering = min(found, key=found.__getitem__)
        tableau.pivot(entering, leaving)
        board.record(stage)
        if found[entering]:
            seen, is_cycling = set(), False
        is_cycling |= frozenset(tableau.basic) in seen
        seen.add(frozenset(tableau.basic))
