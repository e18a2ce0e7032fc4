"""Column generation for a program with many more columns than rows, such as Problem B."""

import numpy as np

from kantoexact.engine.guess.highs import DUAL, INTERIOR, PRIMAL, Highs, Settings
from kantoexact.engine.guess.hints import Guess
from kantoexact.engine.guess.scaling import Doubles, Floats, Integers

_MOST_ROUNDS = 40
_MOST_INTERIOR_ROUNDS = 4
_CROSSED: Settings = INTERIOR | {"presolve": "off"}
_ROUGH: Settings = _CROSSED | {
    "run_crossover": "off",
    "ipm_optimality_tolerance": 1e-2,
    "primal_feasibility_tolerance": 1e-3,
    "dual_feasibility_tolerance": 1e-3,
}
_GAIN = 1e-9


def sifted(doubles: Doubles) -> tuple[Guess | None, float]:
    """A basis that no column improves, and its largest number. Only columns that rest at 0 are left out."""
    n, m = doubles.width, doubles.height
    is_in = (doubles.lower[:n] != 0) | (doubles.cost < 0) & np.isfinite(doubles.upper[:n])
    if is_in.sum() > n // 4:
        return None, 0
    is_in[_best_of_each_row(doubles, doubles.cost - _gains(doubles), ~is_in)] = True
    # Duals from the interior price columns far better than a vertex's. Where no column gains, 0 is good enough.
    is_interior = bool((doubles.cost < 0).any())
    for _ in range(_MOST_INTERIOR_ROUNDS * is_interior):
        highs = Highs(_restricted(doubles, np.concatenate([np.flatnonzero(is_in), np.arange(n, n + m)])))
        if highs.run(_ROUGH) not in ("Optimal", "Unknown") or not highs.solver.getSolution().dual_valid:
            break
        reduced = doubles.cost - doubles.priced(np.asarray(highs.solver.getSolution().row_dual))
        is_in[_best_of_each_row(doubles, reduced, ~is_in)] = True
        if (~is_in & (reduced < 0)).sum() < m:
            break
    guess = None
    for _ in range(_MOST_ROUNDS):
        variables = np.concatenate([np.flatnonzero(is_in), np.arange(n, n + m)])
        highs = Highs(_restricted(doubles, variables))
        if guess:
            highs.start_at(Guess(*(np.searchsorted(variables, part).tolist() for part in guess[:2])))
        status = highs.run(PRIMAL if guess and guess.looks else _CROSSED if is_interior and not guess else DUAL)
        if (found := highs.guess()) is None or found.looks not in ("optimal", "infeasible"):
            break
        members, at_upper = variables[found.members].tolist(), variables[found.at_upper].tolist()
        guess = Guess(members, at_upper, "optimal" if status == "Optimal" else None)
        if status == "Optimal":
            reduced = doubles.cost - doubles.priced(np.asarray(highs.solver.getSolution().row_dual))
        else:
            reduced = -doubles.priced(np.asarray(highs.solver.getDualRay()[2]))
        if not (wanted := ~is_in & (reduced < -_GAIN)).any():
            return guess, highs.largest_number()
        is_in[_best_of_each_row(doubles, reduced, wanted)] = True
    return None, 0


def _gains(doubles: Doubles) -> Floats:
    """What each column is worth if every row that binds on one side is priced by the size of its entries."""
    n = doubles.width
    signs = np.isfinite(doubles.lower[n:]).astype(float) - np.isfinite(doubles.upper[n:])
    sizes = np.bincount(doubles.rows, np.abs(doubles.entries), doubles.height)
    counts = np.bincount(doubles.rows, minlength=doubles.height)
    return doubles.priced(signs * counts / np.maximum(sizes, 1e-300))


def _best_of_each_row(doubles: Doubles, reduced: Floats, is_wanted: np.typing.NDArray[np.bool_]) -> Integers:
    """The best columns of all would crowd into a few rows. The best two of each row spread over all."""
    columns = np.random.default_rng(0).permutation(np.flatnonzero(is_wanted))  # Ties would crowd too.
    columns = columns[np.argsort(reduced[columns], kind="stable")]
    none, ranks = len(columns), np.full(doubles.width, len(columns))
    ranks[columns] = np.arange(none)
    ranks, (first, second) = ranks[doubles.owners], (best := np.full((2, doubles.height), none))
    np.minimum.at(first, doubles.rows, ranks)
    np.minimum.at(second, doubles.rows, np.where(ranks == first[doubles.rows], none, ranks))
    return columns.take(best[best < none])


def _restricted(doubles: Doubles, variables: Integers) -> Doubles:
    columns = variables[: -doubles.height]
    places = np.full(doubles.width, -1)
    places[columns] = np.arange(len(columns))
    kept = places[doubles.owners] >= 0
    return Doubles(
        *(doubles.cost[columns], doubles.lower[variables], doubles.upper[variables]),
        *(places[doubles.owners[kept]], doubles.rows[kept], doubles.entries[kept]),
    )
