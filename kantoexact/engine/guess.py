"""A basis suggested by HiGHS in floating point. Nothing here is trusted."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

import highspy
import numpy as np

from kantoexact.engine.form import Rational, StandardForm, converted
from kantoexact.model.deadline import checkpoint

_Status = highspy.HighsModelStatus
_OPTIONS = {
    "output_flag": False,
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
}
# Below this many rows + entries, presolve and the interior-point method cost more than they save.
_SMALL = 8_000


class Guess(NamedTuple):
    members: list[int]
    at_upper: list[int]
    looks_optimal: bool = False
    # For a model that looks infeasible: a basic variable that cannot reach its bound.
    stuck: int | None = None
    must_rise: bool = False


def suggest_basis(form: StandardForm) -> Guess | None:
    if not form.width or not form.height:
        return None
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    entries = _floats(form.entry_values, 0, 1e14)
    lower, upper = _floats(form.lower, -math.inf, 1e300), _floats(form.upper, math.inf, 1e300)
    rows, starts = np.array(form.entry_rows, dtype=np.int32), np.array(form.starts, dtype=np.int32)
    n, m = form.width, form.height
    loaded = highs.passModel(
        *(n, m, len(entries), highspy.MatrixFormat.kColwise, highspy.ObjSense.kMinimize, 0.0),
        *(_floats(form.cost[:n], 0, 1e19), lower[:n], upper[:n], lower[n:], upper[n:]),
        *(starts, rows, entries, np.zeros(n, dtype=np.int32)),
    )
    if loaded == highspy.HighsStatus.kError:
        return None
    is_small = m + len(entries) < _SMALL
    for options in _attempts(form, is_small):
        highs.clearSolver()
        for option, value in options.items():
            highs.setOptionValue(option, value)
        _run_interruptibly(highs)
        if highs.getModelStatus() == _Status.kOptimal and highs.getBasis().valid:
            break
    basis = highs.getBasis()
    statuses = np.array(list(map(int, basis.col_status + basis.row_status)))
    members = np.flatnonzero(statuses == int(highspy.HighsBasisStatus.kBasic))
    if len(members) != m or len(statuses) != n + m:
        return None
    at_upper = np.flatnonzero(statuses == int(highspy.HighsBasisStatus.kUpper))
    guess = Guess(members.tolist(), at_upper.tolist(), highs.getModelStatus() == _Status.kOptimal)
    if highs.getModelStatus() == _Status.kInfeasible and highs.getDualRayExist()[1]:
        # The ray is a row of the basis inverse, so it meets just one basic column.
        ray = np.asarray(highs.getDualRay()[2])
        owners = np.repeat(np.arange(n), np.diff(starts))
        met = np.concatenate([np.bincount(owners, entries * ray[rows], n), -ray])[members]
        position = np.argmax(np.abs(met))
        return guess._replace(stuck=int(members[position]), must_rise=bool(met[position] < 0))
    return guess


def _attempts(form: StandardForm, is_small: bool) -> list[dict[str, Any]]:
    """The last is plain simplex, which leaves a basis even when there is no optimum."""
    iterations = 50 * (form.height + form.width) + 1000
    plain = {"presolve": "off", "solver": "simplex", "simplex_iteration_limit": iterations}
    if is_small or form.height < 100:
        return [plain]
    if form.width > 10 * form.height:
        return [{"solver": "ipm", "presolve": "off"}, plain]
    is_dense = len(form.entry_rows) > 6 * form.height
    return [{"solver": "ipm" if is_dense or form.width > 2 * form.height else "simplex"}, plain]


def _run_interruptibly(highs: Any) -> None:
    """Python handles Ctrl-C and the time limit only between its own instructions."""
    highs.HandleUserInterrupt = True
    pool = ThreadPoolExecutor(1)
    run = pool.submit(highs.run)
    try:
        while not wait([run], timeout=0.05).done:
            checkpoint()
    finally:
        if not run.done():
            highs.cancelSolve()
        pool.shutdown(wait=False)


def _nearest_float(value: Rational) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def _floats(values: list[Any], absent: float, largest: float) -> Any:
    array = np.clip(np.array(converted(values, _nearest_float), dtype=float), -largest, largest)
    array[np.isnan(array)] = absent
    return array
