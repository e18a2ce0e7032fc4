"""How far an optimum stays one as sides or costs move.

The engine proposes only a direction for the solution. The range is derived here, from the conditions
of optimality, so it is right and as wide as that direction allows.
"""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from kantoexact.model.analyses import Interval, Question, Witness
from kantoexact.model.errors import VerificationError
from kantoexact.model.frozen import FrozenDict
from kantoexact.model.numbers import ZERO
from kantoexact.model.program import LinearProgram, entries_by_row, items
from kantoexact.model.results import Optimal, Vector
from kantoexact.verify.arithmetic import dot, excess, inner, require_known, scaled
from kantoexact.verify.programs import (
    Ratio,
    contradiction,
    costs_of,
    rates_at,
    values_at,
    verify_program,
    verify_ray,
)

# By row, how fast its lower and its upper side move.
SideMoves = Mapping[str, tuple[Fraction, Fraction]]


class Stretch(NamedTuple):
    """Over the interval of t, `solution` stays optimal if `slope`·t is added to its primal or its dual.

    It is the primal when sides move, and the dual when costs do.
    """

    solution: Optimal
    slope: Vector = FrozenDict()
    interval: Interval = Interval(ZERO, ZERO)


def both_sides(direction: Vector, sign: int) -> SideMoves:
    return {row: (sign * speed, sign * speed) for row, speed in direction.items()}


class Matrix:
    """A program's entries by row and by column. Items are numbered columns first, then rows."""

    def __init__(self, program: LinearProgram) -> None:
        self.program, self.items = program, items(program)
        self.columns = {column.name: (k, column.entries) for k, column in enumerate(program.columns)}
        by_row = entries_by_row(program).items()
        self.rows = {name: (k, entries) for k, (name, entries) in enumerate(by_row, len(program.columns))}


def _product(
    vector: Vector, own: Mapping[str, tuple[int, Vector]], others: Mapping[str, tuple[int, Vector]], sign: int
) -> dict[int, Ratio]:
    """By item: the vector itself, and sign times its product with the matrix."""
    require_known("the name", vector, own)
    integers, scale = scaled(vector)
    result = {own[name][0]: (integer, scale) for name, integer in integers.items()}
    for name in {name for key in integers for name in own[key][1]}:
        k, entries = others[name]
        numerator, denominator = dot(entries, integers)
        result[k] = sign * numerator, denominator * scale
    return result


def _minus(ratio: Ratio, value: Fraction) -> Ratio:
    return (excess(*ratio, value), ratio[1] * value.denominator) if value else ratio


def _where_nonnegative(lines: list[tuple[Ratio, Ratio]]) -> Interval:
    """The t for which every constant + t·slope is at least 0, given that the constants are."""
    low = _least([(n, slope_scale, d, slope) for (n, d), (slope, slope_scale) in lines if slope > 0])
    high = _least([(n, slope_scale, d, -slope) for (n, d), (slope, slope_scale) in lines if slope < 0])
    return Interval(None if low is None else -low, high)


def _least(quotients: list[tuple[int, int, int, int]]) -> Fraction | None:
    """The least a·b/(c·d). Bit lengths fix each within a factor of 4, so few need multiplying out."""
    if not quotients or not all(a for a, _, _, _ in quotients):
        return ZERO if quotients else None
    sizes = [a.bit_length() + b.bit_length() - c.bit_length() - d.bit_length() for a, b, c, d in quotients]
    ceiling, least = min(sizes) + 4, (1, 0)
    for size, (a, b, c, d) in zip(sizes, quotients, strict=True):
        if size <= ceiling and a * b * least[1] < least[0] * c * d:
            least = a * b, c * d
    return Fraction(*least)


class Optimum:
    """A verified optimum, with each item's distance from its bounds and its rate."""

    def __init__(self, matrix: Matrix, solution: Optimal) -> None:
        self.matrix, self.solution = matrix, solution
        self._sense = -1 if matrix.program.maximize else 1
        self.values = values_at(matrix.program, solution.primal)
        self.rates = rates_at(matrix.program, solution.dual)

    @cached_property
    def _gaps(self) -> list[tuple[Ratio | None, Ratio | None]]:
        """value − lower and value − upper."""
        return [
            (None if i.lower is None else _minus(value, i.lower), None if i.upper is None else _minus(value, i.upper))
            for i, value in zip(self.matrix.items, self.values, strict=True)
        ]

    def stretch(self, question: Question, witness: Witness) -> Stretch | Vector:
        """What the witness proves: a stretch of optima, or else its own vector, if there is none for any t > 0."""
        if witness.ends:
            if question.sides:
                verify_infeasible_beyond(self.matrix.program, question.sides, witness.vector)
            else:
                verify_unbounded_beyond(self.matrix.program, question.costs, witness.vector)
            return witness.vector
        optimum = self
        if witness.start is not None:
            other = (
                replace(self.solution, dual=witness.start, basis=None)
                if question.sides
                else replace(self.solution, primal=witness.start, basis=None)
            )
            verify_program(other)
            optimum = Optimum(self.matrix, other)
        if question.sides:
            interval = optimum.side_interval(question.sides, witness.vector)
        else:
            interval = optimum.cost_interval(question.costs, witness.vector)
        if question.must_reach and interval.high == 0:
            raise VerificationError("the witness says nothing beyond the present value")
        return Stretch(optimum.solution, witness.vector, interval)

    def side_interval(self, moves: SideMoves, slope: Vector) -> Interval:
        """The t for which primal + t·slope is optimal, with the same duals, once the sides have moved by t."""
        matrix = self.matrix
        speeds = _product(slope, matrix.columns, matrix.rows, 1)
        moving = {matrix.rows[name][0]: move for name, move in moves.items()}
        lines = []
        for k in speeds.keys() | moving.keys():
            for sign, gap, move in zip((1, -1), self._gaps[k], moving.get(k, (ZERO, ZERO)), strict=True):
                if gap is not None:
                    n, d = _minus(speeds.get(k, (0, 1)), move)
                    if n and self.rates[k][0] * self._sense * sign > 0:
                        raise VerificationError("the solution leaves a bound on which its duals rest")
                    lines.append(((sign * gap[0], gap[1]), (sign * n, d)))
        return _where_nonnegative(lines)

    def cost_interval(self, direction: Vector, slope: Vector) -> Interval:
        """The t for which dual + t·slope proves the same primal optimal, once the costs have moved by t."""
        matrix = self.matrix
        speeds = _product(slope, matrix.rows, matrix.columns, -1)
        for name, move in direction.items():
            k = matrix.columns[name][0]
            speeds[k] = _minus(speeds.get(k, (0, 1)), -move)
        lines = []
        for k, (n, d) in speeds.items():
            # An item away from its lower bound must not gain by falling, and likewise for the upper.
            for sign, gap in zip((-self._sense, self._sense), self._gaps[k], strict=True):
                if gap is None or gap[0]:
                    lines.append(((sign * self.rates[k][0], self.rates[k][1]), (sign * n, d)))
        return _where_nonnegative(lines)


def verify_infeasible_beyond(program: LinearProgram, moves: SideMoves, farkas: Vector) -> None:
    """The program has no solution once its sides have moved by any t > 0."""
    growth = sum(weight * moves[row][weight < 0] for row, weight in farkas.items() if row in moves)
    if contradiction(program, farkas) < 0 or growth <= 0:
        raise VerificationError("the Farkas vector shows no contradiction as the sides move")


def verify_unbounded_beyond(program: LinearProgram, direction: Vector, ray: Vector) -> None:
    """The objective of a feasible program has no bound once its costs have moved by any t > 0."""
    sense = -1 if program.maximize else 1
    verify_ray(program, ray)
    if sense * inner(costs_of(program), ray) > 0 or sense * inner(direction, ray) >= 0:
        raise VerificationError("the ray does not improve the objective as the costs move")
