"""The exact point that a basis, or a point in rounded numbers, stands for."""

from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction

from kantoexact.engine.basis import Basis
from kantoexact.engine.form import StandardForm
from kantoexact.engine.lifting import factorise
from kantoexact.engine.markowitz import SparseLU
from kantoexact.model.errors import InputError
from kantoexact.model.numbers import ZERO, terminating_decimal
from kantoexact.model.program import LinearProgram, items
from kantoexact.model.results import Vector
from kantoexact.verify.programs import values_at

_SOLVERS_NOISE, _LOOSELY_WHOLE = Fraction(1, 10**9), Fraction(1, 10**4)


def point_of_basis(program: LinearProgram, members: Collection[int], at_upper: Collection[int]) -> Vector:
    form = StandardForm(program)
    if len(members) != form.height:
        raise InputError(f"a basis has {form.height:,} members, one for each row, and this has {len(members):,}")
    basis = Basis(form, members, at_upper, factorise)
    if set(basis.members) != set(members):
        raise InputError("the basis is singular, so it fixes no point")
    return form.by_column(enumerate(basis.values))


def _roundings(program: LinearProgram, point: Vector) -> dict[str, Fraction]:
    """How far each number may be off, whether they were cut to so many places or to so many digits."""
    texts = [text.lstrip("-") for text in map(terminating_decimal, point.values()) if text]
    places = max((len(text.partition(".")[2]) for text in texts), default=0)
    digits = max((len(text.replace(".", "").strip("0")) for text in texts), default=0)
    if not places:  # Short whole numbers are exact, and solvers print at least six digits.
        places, digits = 9, digits if digits >= 6 else 10
    absolute, relative = (
        max(Fraction(1, 2 * 10**places), _SOLVERS_NOISE),
        max(Fraction(5, 10 ** max(digits, 5)), _SOLVERS_NOISE),
    )
    return {column.name: max(absolute, relative * abs(point.get(column.name, ZERO))) for column in program.columns}


def nearest_vertex(program: LinearProgram, point: Vector) -> Vector | None:
    """Where the limits meet that the point all but touches. It may itself break another limit."""
    slack = _roundings(program, point)
    wholes = {c.name: Fraction(round(point.get(c.name, ZERO))) for c in program.columns if c.integer}
    if wholes:
        # Solvers pass a value as whole within a far looser tolerance.
        if any(abs(point.get(name, ZERO) - value) > _LOOSELY_WHOLE for name, value in wholes.items()):
            return None
        fixed = [replace(c, lower=wholes[c.name], upper=wholes[c.name]) if c.integer else c for c in program.columns]
        program, point = replace(program, columns=tuple(fixed)), {**point, **wholes}
    form = StandardForm(program)
    by_row = dict.fromkeys(form.row_numbers, ZERO)
    for column in program.columns:
        for row, entry in column.entries.items() if point.get(column.name) else ():
            by_row[row] += abs(entry) * slack[column.name]
    tolerances, distances, at_upper = [*slack.values(), *by_row.values()], {}, []
    for k, (item, ratio) in enumerate(zip(items(program), values_at(program, point), strict=True)):
        sides = ((item.lower, False), (item.upper, True))
        gaps = [(abs(Fraction(*ratio) - side), is_upper) for side, is_upper in sides if side is not None]
        if gaps and (nearest := min(gaps))[0] <= tolerances[k]:
            distances[k] = nearest[0] and nearest[0] / tolerances[k]
            at_upper += [k] * nearest[1]
    if len(distances) < form.width:
        return None
    closest = set(sorted(distances, key=distances.__getitem__)[: form.width])
    basis = Basis(form, members := [k for k in range(len(form.cost)) if k not in closest], at_upper, factorise)
    if basis.members != members:
        loose = [k for k in range(form.width) if k not in distances]
        steps = SparseLU(
            {k: {i: v for i, v in form.column(k).items() if form.width + i in distances} for k in loose}
        ).steps
        if len(steps) < len(loose):
            return None
        slacks = set(range(form.width, len(form.cost))) - {form.width + step.row for step in steps}
        basis = Basis(form, [*loose, *sorted(slacks)], at_upper, factorise)
    return form.by_column(enumerate(basis.values))
