"""A linear program as the simplex method sees it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, chain
from typing import Any, TypeAlias

from gmpy2 import mpq

from kantoexact.model.frozen import FrozenDict
from kantoexact.model.numbers import fraction
from kantoexact.model.program import LinearProgram, items
from kantoexact.model.results import Vector

Rational: TypeAlias = mpq
Bounds: TypeAlias = list[Rational | None]
Sparse: TypeAlias = dict[int, Rational]
ZERO, ONE = mpq(0), mpq(1)


def converted(values: Sequence[Any], convert: Callable[[Any], Any]) -> list[Any]:
    """Convert each distinct object once: readers share one object among equal literals. None stays."""
    identities = list(map(id, values))
    distinct = dict(zip(identities, values, strict=True))
    results = {key: None if value is None else convert(value) for key, value in distinct.items()}
    return list(map(results.__getitem__, identities))


def rational(value: Fraction) -> Rational:
    return mpq(*value.as_integer_ratio())


def combination(vectors: Sequence[Sparse] | Mapping[int, Sparse], weights: Sparse) -> Sparse:
    """Σ weight·vector, without the zeros."""
    total: Sparse = {}
    for k, weight in weights.items():
        for place, entry in vectors[k].items():
            total[place] = total[place] + weight * entry if place in total else weight * entry
    return {place: value for place, value in total.items() if value}


class StandardForm:
    """Minimise cost·v subject to Ax − r = 0 and lower ≤ v ≤ upper, where v is x followed by r.

    So variable n + i is the activity of row i, and its reduced cost is that row's dual.
    """

    def __init__(self, program: LinearProgram) -> None:
        self.program = program
        self.width, self.height = len(program.columns), len(program.rows)
        self.sign = -1 if program.maximize else 1
        costs: list[Rational] = converted([column.cost for column in program.columns], rational)
        self.cost = ([-cost for cost in costs] if program.maximize else costs) + [ZERO] * self.height
        self.lower: Bounds = converted([item.lower for item in items(program)], rational)
        self.upper: Bounds = converted([item.upper for item in items(program)], rational)
        entries = [column.entries for column in program.columns]
        self.row_numbers = {row.name: i for i, row in enumerate(program.rows)}
        self.starts = [0, *accumulate(map(len, entries))]
        self.entry_rows = list(map(self.row_numbers.__getitem__, chain.from_iterable(entries)))
        self.entry_values: list[Rational] = converted(list(chain.from_iterable(e.values() for e in entries)), rational)
        self._columns: dict[int, Sparse] = {}

    def column(self, variable: int) -> Sparse:
        """Built on demand, since a right guess needs only the basic ones."""
        column = self._columns.get(variable)
        if column is None:
            if variable >= self.width:
                column = {variable - self.width: -ONE}
            else:
                start, stop = self.starts[variable], self.starts[variable + 1]
                values = self.entry_values[start:stop]
                column = dict(zip(self.entry_rows[start:stop], values, strict=True))
                if not all(values):
                    column = {row: value for row, value in column.items() if value}
            self._columns[variable] = column
        return column

    @cached_property
    def rows(self) -> list[Sparse]:
        rows: list[Sparse] = [{} for _ in range(self.height)]
        for variable in range(self.width + self.height):
            for row, value in self.column(variable).items():
                rows[row][variable] = value
        return rows

    def weigh_rows(self, weights: Sparse) -> Sparse:
        """Σ weight·row, by variable."""
        return combination(self.rows, weights)

    def by_column(self, values: Iterable[tuple[int, Rational]]) -> Vector:
        """The user's columns among these variables, by name and without the zeros."""
        columns, width = self.program.columns, self.width
        return FrozenDict({columns[k].name: fraction(v) for k, v in values if v and k < width})

    def by_row(self, weights: Mapping[int, Rational], sign: int = 1) -> Vector:
        rows = self.program.rows
        return FrozenDict({rows[i].name: fraction(sign * weights[i]) for i in sorted(weights)})
