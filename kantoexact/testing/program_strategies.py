"""Hypothesis strategies for small linear programs that are degenerate on purpose, of any status."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import Any

from hypothesis import strategies as st

from kantoexact.model.errors import unknown
from kantoexact.model.program import Column, LinearProgram, Row

Draw = Callable[[Sequence[Any]], Any]
STATUSES = ("optimal", "infeasible", "unbounded")
# Every number is exact in a double too, so a floating-point solver is given the very same program.
_PALETTES: list[Any] = [[1, 0, 2, -1], [1, 2, 3, -1, 0, -2, 4], [1, -1, 0], [1, 2, 3, 5, Fraction(1, 2), -3, 0]]
_GAPS: list[Any] = [0, 1, 0, 2, 3]
_SOMETIMES: list[Any] = [False, False, False, True]


def linear_programs(
    status: str | None = None, *, max_rows: int = 4, max_columns: int = 4
) -> st.SearchStrategy[LinearProgram]:
    """With equations, ranges, repeated rows, free, fixed and bounded variables, and many rows through one point.

    `status` is "optimal", "infeasible" or "unbounded", and is built in rather than found by solving.
    """
    if status not in (None, *STATUSES):
        raise unknown("status", status, STATUSES)
    statuses = [status] if status else ["optimal", "optimal", "optimal", "unbounded", "infeasible"]

    @st.composite
    def programs(draw: Callable[[st.SearchStrategy[Any]], Any]) -> LinearProgram:
        # Hypothesis's own draws shrink well, but lean to programs whose start is optimal. Most follow a seed instead.
        seed = draw(st.integers(0, 2**32))
        choose: Draw = Random(seed).choice if seed % 4 else lambda options: draw(st.sampled_from(options))
        return _program(choose, choose(statuses), max_rows, max_columns)

    return programs()


def _sides(draw: Draw, value: Fraction, slope: Fraction, kinds: str) -> tuple[Fraction | None, Fraction | None]:
    """Sides that hold the value, often with no room, and leave open the way in which a ray moves it."""
    kind = draw(kinds)
    lower = value - (0 if kind == "=" else draw(_GAPS)) if kind in ">=r" and slope >= 0 else None
    upper = value + (0 if kind == "=" else draw(_GAPS)) if kind in "<=r" and slope <= 0 else None
    return lower, upper


def _program(draw: Draw, status: str, max_rows: int, max_columns: int) -> LinearProgram:
    width = draw([size for size in range(1, max_columns + 1) for _ in range(size)])
    height = draw([size for size in range(max_rows + 1) for _ in range(size or 1)])
    entry = list(map(Fraction, draw(_PALETTES)))
    point = [Fraction(draw(_GAPS)) for _ in range(width)]
    ray = [Fraction(draw(_GAPS) or not j) * (status == "unbounded") for j in range(width)]
    matrix: list[list[Fraction]] = []
    for _ in range(height - (status == "infeasible" and height > 0)):
        if matrix and draw(_SOMETIMES):
            first, second, factor = draw(matrix), draw(matrix), draw(entry)
            matrix.append([a + factor * b for a, b in zip(first, second, strict=True)])
        else:
            matrix.append([draw(entry) for _ in range(width)])

    def dot(row: list[Fraction], vector: list[Fraction]) -> Fraction:
        return sum(map(Fraction.__mul__, row, vector), Fraction(0))

    sides = [_sides(draw, dot(row, point), dot(row, ray), "<<<>=r") for row in matrix]
    bounds = [
        _sides(draw, value, slope, "f><r=") if draw(_SOMETIMES) else (Fraction(0), None)
        for value, slope in zip(point, ray, strict=True)
    ]
    # Weights on finite sides alone add up to costs under which the point cannot be improved without end.
    units = [[Fraction(j == k) for j in range(width)] for k in range(width)]
    limits = [
        (row, side, sign)
        for row, pair in zip(matrix + units, sides + bounds, strict=True)
        for side, sign in zip(pair, (1, -1), strict=True)
    ]
    # A weight on x ≥ 0 favours the start, and so shortens the chain.
    weighted = [
        (row, side, sign * (0 if side == 0 and row in units and not draw(_SOMETIMES) else draw([1, 2, 1, 3, 0])))
        for row, side, sign in limits
        if side is not None
    ]
    costs = [sum((weight * row[j] for row, _, weight in weighted), Fraction(0)) for j in range(width)]
    if status == "unbounded":
        costs = [draw(entry) for _ in range(width)]
        costs[0] -= max(0, int(dot(costs, ray)) + 1)
    elif status == "infeasible":
        matrix.append(costs)
        sides.append((None, sum((weight * side for _, side, weight in weighted), Fraction(-1))))
        costs = [draw(entry) for _ in range(width)]
    rows = [Row(f"r{i}", *pair) for i, pair in enumerate(sides, 1)]
    columns = [
        Column(
            f"x{j + 1}", costs[j], {r.name: row[j] for r, row in zip(rows, matrix, strict=True) if row[j]}, *bounds[j]
        )
        for j in range(width)
    ]
    if draw([False, True]):
        return LinearProgram([replace(column, cost=-column.cost) for column in columns], rows, maximize=True)
    return LinearProgram(columns, rows)
