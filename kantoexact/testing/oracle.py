"""A tiny problem's optimum by trying every basis, and its start by definition. They share no code with any method."""

from fractions import Fraction
from itertools import combinations
from math import comb, lcm, prod
from typing import Any

from gmpy2 import mpq

from kantoexact.model.errors import LimitError
from kantoexact.model.lowering import Lowering
from kantoexact.model.notation import shape, start_multipliers, variables
from kantoexact.model.numbers import fraction
from kantoexact.model.planning import PlanningProblem
from kantoexact.model.program import LinearProgram, Problem, items
from kantoexact.solving.guards import require_linear

MOST_BASES = 200_000


def basis_count(problem: Problem) -> int:
    if isinstance(problem, LinearProgram):
        sides = sum(len({row.lower, row.upper} - {None}) for row in problem.rows)
        return 2 * comb(sides + 2 * len(problem.columns), len(problem.columns))
    rows, methods = shape(problem)
    return comb(methods + rows, rows - 1)


def optimum_by_enumeration(problem: Problem) -> Any:
    """The best objective over all vertices, as a Fraction, or else "infeasible" or "unbounded"."""
    require_linear(problem)
    if isinstance(problem, PlanningProblem) and problem.goal != "proportions":
        problem = Lowering(problem).program
    if (count := basis_count(problem)) > MOST_BASES:
        raise LimitError(f"the problem has {count:,} bases, past the limit of {MOST_BASES:,} for enumeration")
    return _of_program(problem) if isinstance(problem, LinearProgram) else _of_planning(problem)


def _of_program(program: LinearProgram) -> Fraction | str:
    """In a box so large that it holds a point of every face. The program is unbounded if a larger box does better."""
    width, sense = len(program.columns), -1 if program.maximize else 1
    normals = [[mpq(j == k) for j in range(width)] for k in range(width)]
    normals += [[mpq(column.entries.get(row.name, 0)) for column in program.columns] for row in program.rows]
    planes = [
        [*(sign * entry for entry in normal), sign * mpq(side)]
        for normal, item in zip(normals, items(program), strict=True)
        for sign, side in ((1, item.upper), (-1, item.lower))
        if side is not None
    ]
    # By Cramer's rule and Hadamard's inequality, no coordinate that the planes fix is larger.
    size = prod(1 + sum(map(abs, plane)) * lcm(*(entry.denominator for entry in plane)) for plane in planes)

    def least_within(radius: mpq) -> mpq | None:
        walls = [
            [*(sign * entry for entry in normal), radius]
            for normal, column in zip(normals, program.columns, strict=False)
            for sign, side in ((1, column.upper), (-1, column.lower))
            if side is None
        ]
        points = (_solve([list(row) for row in tight]) for tight in combinations(planes + walls, width))
        inside = (x for x in points if x is not None and all(_dot(row, x) <= row[-1] for row in planes + walls))
        return min((_dot([sense * mpq(column.cost) for column in program.columns], x) for x in inside), default=None)

    if (least := least_within(mpq(size))) is None:
        return "infeasible"
    return "unbounded" if least != least_within(2 * mpq(size)) else program.constant + sense * fraction(least)


def _dot(row: list[mpq], point: list[mpq]) -> mpq:
    return sum((entry * value for entry, value in zip(row, point, strict=False)), mpq(0))


def start_by_definition(problem: PlanningProblem) -> set[str]:
    """The greedy basis, then dual simplex pivots: the first negative variable leaves, and the least ratio enters."""
    prices = dict(zip((product.name for product in problem.products), start_multipliers(problem), strict=True))
    methods = [(machine, method) for machine in problem.machines for method in machine.methods]
    table = _table(problem)
    columns = [[row[k] for row in table] for k in range(len(methods))]
    columns += [[mpq(i == k) for i in range(len(table))] for k in range(len(table))]
    gains = [mpq(sum(prices[j] * rate for j, rate in m.outputs.items())) for _, m in methods] + [mpq(0)] * len(table)
    basis = list(range(len(methods), len(columns)))
    for row, machine in enumerate(problem.machines, len(problem.products)):
        best = max((k for k, (owner, _) in enumerate(methods) if owner is machine), key=gains.__getitem__, default=None)
        basis[row] = best if best is not None and gains[best] > 0 else basis[row]

    def in_basis(column: list[mpq]) -> list[mpq]:
        return _solve([[*(columns[k][i] for k in basis), entry] for i, entry in enumerate(column)]) or []

    while negative := [k for k, value in zip(basis, in_basis([row[-1] for row in table]), strict=True) if value < 0]:
        place, costs = basis.index(min(negative)), [gains[k] for k in basis]
        entries = ((k, in_basis(column)) for k, column in enumerate(columns) if k not in basis)
        basis[place] = min(((_dot(costs, e) - gains[k]) / -e[place], k) for k, e in entries if e[place] < 0)[1]
    names = [variable.name for variable in variables(problem)]
    return {names[k] for k in basis}


def _table(problem: PlanningProblem) -> list[list[mpq]]:
    methods = [(machine, method) for machine in problem.machines for method in machine.methods]
    # Each row is: hours' coefficients, z0's, and the side that their sum may not exceed.
    table = [[*(-m.outputs.get(p.name, 0) for _, m in methods), p.proportion, 0] for p in problem.products]
    table += [[*(int(owner is m) for owner, _ in methods), 0, m.capacity] for m in problem.machines]
    table += [[*(m.uses.get(r.name, 0) for _, m in methods), 0, r.limit] for r in problem.resources]
    return [[mpq(entry) for entry in row] for row in table]


def _of_planning(problem: PlanningProblem) -> Fraction:
    """At a vertex with z0 > 0, z0 and some k methods are fixed by k + 1 rows that hold with equality."""
    rows, best, methods = _table(problem), mpq(0), shape(problem)[1]
    for size in range(min(len(rows), methods + 1)):
        for used in combinations(range(methods), size):
            kept = [[*(row[k] for k in used), *row[-2:]] for row in rows]
            for tight in combinations(kept, size + 1):
                point = _solve([list(row) for row in tight])
                if not point or point[-1] <= best or min(point) < 0:
                    continue
                if all(_dot(row, point) <= row[-1] for row in kept):
                    best = point[-1]
    return fraction(best)


def _solve(rows: list[list[mpq]]) -> list[mpq] | None:
    for k in range(len(rows)):
        pivot = next((i for i in range(k, len(rows)) if rows[i][k]), None)
        if pivot is None:
            return None
        rows[k], rows[pivot] = rows[pivot], rows[k]
        for i, row in enumerate(rows):
            if i != k and row[k]:
                factor = row[k] / rows[k][k]
                rows[i] = [a - factor * b for a, b in zip(row, rows[k], strict=True)]
    return [row[-1] / row[k] for k, row in enumerate(rows)]
