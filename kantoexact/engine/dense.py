"""Exact solves with a dense nucleus that doubles cannot invert, by FLINT."""

from flint import fmpq_mat, fmpz_mat, nmod_mat
from gmpy2 import lcm, mpq

from kantoexact.engine.form import ZERO, Sparse
from kantoexact.model.deadline import checkpoint

_PRIME = 2**61 - 1


class Dense:
    """Each row is scaled to integers. `is_regular` may miss a regular matrix, and never passes a singular one."""

    def __init__(self, matrix: dict[int, Sparse], row_scales: dict[int, int]) -> None:
        self._columns, self._row_scales = list(matrix), row_scales
        self._matrix = fmpz_mat(
            [[int(entries.get(row, ZERO) * scale) for entries in matrix.values()] for row, scale in row_scales.items()]
        )
        self.is_regular = nmod_mat(self._matrix, _PRIME).rank() == len(matrix)

    def solve(self, sides: Sparse) -> tuple[Sparse, int]:
        x, scale = _solved(self._matrix, [sides.get(row, ZERO) * scale for row, scale in self._row_scales.items()])
        return {k: mpq(v) for k, v in zip(self._columns, x, strict=True) if v}, scale

    def solve_transposed(self, sides: Sparse) -> tuple[Sparse, int]:
        y, scale = _solved(self._matrix.transpose(), [sides.get(k, ZERO) for k in self._columns])
        return {row: mpq(v * factor) for (row, factor), v in zip(self._row_scales.items(), y, strict=True) if v}, scale


def _solved(matrix: fmpz_mat, sides: list[mpq]) -> tuple[list[int], int]:
    checkpoint()
    common = lcm(1, *(side.denominator for side in sides))
    solution = fmpq_mat(matrix).solve(fmpq_mat([[int(side * common)] for side in sides]))
    numerators, denominator = solution.numer_denom()
    return list(map(int, numerators.entries())), int(denominator) * int(common)
