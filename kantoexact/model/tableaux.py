"""Tableaux as data, which the methods regenerate and the renderers are handed."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from kantoexact.model.frozen import FrozenDict


class TableauView(NamedTuple):
    """Each row says: its variable + Σ entry·column = the first entry. `pivots` are the (row, column) of those made.

    The first `objectives` rows are objectives, and `order` lists every variable.
    The ratios of the test that chose the pivot go by row or by column.
    """

    rows: list[str]
    columns: list[str]
    entries: list[list[Fraction]]
    pivots: list[tuple[int, int]]
    objectives: int = 0
    order: tuple[str, ...] = ()
    row_ratios: Mapping[int, Fraction] = FrozenDict()
    column_ratios: Mapping[int, Fraction] = FrozenDict()
