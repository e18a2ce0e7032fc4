"""Families of linear programs on which doubles fail, at any size."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import comb, factorial
from random import Random

from kantoexact import Column, LinearProgram, Row

Entries = Sequence[Fraction | int]


def _dense(costs: Entries, matrix: Sequence[Entries], rows: Iterable[Row], free: int = 0) -> list[Column]:
    names = [row.name for row in rows]
    return [
        Column(f"x{j}", cost, {name: row[j] for name, row in zip(names, matrix, strict=True) if row[j]}, lower)
        for j, cost in enumerate(costs)
        for lower in [None if j < free else 0]
    ]


def delsarte(length: int, distance: int) -> LinearProgram:
    """Delsarte's bound on the size of a binary code."""
    weights, degrees = range(distance, length + 1), range(1, length + 1)
    matrix = [
        [sum((-1) ** j * comb(i, j) * comb(length - i, k - j) for j in range(k + 1)) for i in weights] for k in degrees
    ]
    rows = [Row(f"k{k}", -comb(length, k)) for k in degrees]
    return LinearProgram(_dense([1] * len(weights), matrix, rows), rows, maximize=True, constant=1)


def minimax(degree: int, points: int) -> LinearProgram:
    """The least worst error of a polynomial for exp, or rather for 60 terms of its series, on a grid in [0, 1]."""
    matrix, rows = [], []
    for i in range(points + 1):
        x = Fraction(i, points)
        value = Fraction(round(sum(x**k / factorial(k) for k in range(60)) * 2**256), 2**256)
        matrix += [[*(x**k for k in range(degree + 1)), Fraction(sign)] for sign in (1, -1)]
        rows += [Row(f"above{i}", value), Row(f"below{i}", None, value)]
    return LinearProgram(_dense([0] * (degree + 1) + [1], matrix, rows, free=degree + 1), rows)


def moments(support: int, count: int) -> LinearProgram:
    """The most weight in the top quarter for a distribution with the first moments of a binomial one."""
    matrix = [[i**k for i in range(support + 1)] for k in range(count + 1)]
    sides = [Fraction(sum(comb(support, i) * power for i, power in enumerate(row)), 2**support) for row in matrix]
    rows = [Row(f"moment{k}", side, side) for k, side in enumerate(sides)]
    return LinearProgram(
        _dense([int(4 * i > 3 * support) for i in range(support + 1)], matrix, rows), rows, maximize=True
    )


def hilbert(size: int) -> LinearProgram:
    """Hilbert's matrix, with the optimum at all ones, and a box around that."""
    matrix = [[Fraction(1, i + j + 1) for j in range(size)] for i in range(size)]
    rows = [Row(f"r{i}", sum(row)) for i, row in enumerate(matrix)]
    columns = _dense(list(map(sum, matrix)), matrix, rows)
    return LinearProgram([Column(c.name, c.cost, c.entries, 0, 2) for c in columns], rows)


def rare(states: int, by_flows: bool = False, seed: int = 1) -> LinearProgram:
    """A decision process on a ring, with the discount 1 − 1e-14: by its values, or in the dual form by its flows."""
    random, discount, actions = Random(seed), 1 - Fraction(1, 10**14), {}
    for state in range(states):
        for action in range(3):
            entries = {f"s{state}": Fraction(1)}
            for share in (2, 3, 5):
                target = f"s{(state + random.randint(-5, 5)) % states}"
                entries[target] = entries.get(target, Fraction(0)) - discount * share / 10
            actions[f"a{state}_{action}"] = entries, random.randint(0, 9)
    if by_flows:
        columns = [Column(name, reward, entries) for name, (entries, reward) in actions.items()]
        return LinearProgram(columns, [Row(f"s{state}", 1, 1) for state in range(states)], maximize=True)
    by_state: dict[str, dict[str, Fraction]] = {f"s{state}": {} for state in range(states)}
    for name, (entries, _) in actions.items():
        for target, entry in entries.items():
            by_state[target][name] = entry
    rows = [Row(name, reward) for name, (_, reward) in actions.items()]
    return LinearProgram([Column(state, 1, entries, None) for state, entries in by_state.items()], rows)


def lexicographic(size: int, seed: int = 1) -> LinearProgram:
    """A transport problem with many optima, among which a second objective at the weight 1e-20 decides."""
    random = Random(seed)
    columns = [
        Column(f"x{i}_{j}", random.randint(1, 3) + Fraction(random.randint(1, 99), 10**20), {f"a{i}": 1, f"b{j}": 1})
        for i in range(size)
        for j in range(size)
    ]
    return LinearProgram(columns, [row for i in range(size) for row in (Row(f"a{i}", None, 4), Row(f"b{i}", 3))])


def large_costs(height: int, width: int, seed: int = 1) -> LinearProgram:
    random = Random(seed)
    rows = [Row(f"r{i}", None, random.randint(100, 1000)) for i in range(height)]
    columns = [
        Column(f"x{j}", random.randint(10**6, 10**8), {r.name: random.randint(1, 100) for r in random.sample(rows, 5)})
        for j in range(width)
    ]
    return LinearProgram(columns, rows, maximize=True)
