"""Check a kantoexact certificate:  python3 checker.py CERTIFICATE.json

This file needs only the standard library. It solves nothing, uses no floating point, and recomputes
every number that the certificate claims. Exit status: 0 proved, 1 refused, 2 not a certificate.
"""

import gzip
import json
import re
import sys
import zlib
from fractions import Fraction
from functools import lru_cache, partial
from math import ceil, gcd, lcm
from typing import Any, NamedTuple

Vector = dict[Any, Any]  # Names to exact numbers. An absent name means zero.
MOST_BYTES, MOST_DIGITS, MOST_EXPONENT = 256 * 2**20, 1_000_000, 10_000


class Program(NamedTuple):
    """Optimise cost·x. `bounds` has a (lower, upper) for each column and each row; None is infinite."""

    sense: int  # 1 to minimise, -1 to maximise
    cost: Vector  # {column: number}, for every column
    rows: dict[Any, Vector]  # {row: {column: number}}; no row is named like a column
    bounds: dict[Any, tuple[Any, Any]]


class Refused(Exception):
    """The certificate does not prove what it claims. A file that is none raises ValueError."""


def require(holds: object, failure: str, name: Any = None) -> None:
    if not holds:
        raise Refused(failure.format(name))


def expect(holds: object, fault: str, name: Any = None) -> None:
    if not holds:
        raise ValueError(fault.format(name))


# The three proofs.


def scaled(vector: Vector, names: Vector) -> tuple[Vector, int]:
    """The vector as integers over a common denominator, which keeps long sums quick."""
    for name in vector:
        require(name in names, "{} is not in the problem", name)
    scale = lcm(*{value.denominator for value in vector.values()})
    return {k: v.numerator * (scale // v.denominator) for k, v in vector.items()}, scale


def feasible(lp: Program, point: Vector, is_ray: bool = False) -> tuple[Vector, int]:
    """Every column's and row's value, times a scale. For a ray, each finite bound counts as 0."""
    x, scale = scaled(point, lp.cost)
    values = x | {r: sum(a * x[c] for c, a in row.items() if c in x) for r, row in lp.rows.items()}
    for name, (lower, upper) in lp.bounds.items():
        value, weight = values.get(name, 0), 0 if is_ray else scale
        require(lower is None or value >= lower * weight, "{} breaks its lower bound", name)
        require(upper is None or value <= upper * weight, "{} breaks its upper bound", name)
    return values, scale


def rates(lp: Program, cost: Vector, weights: Vector) -> Vector:
    """y on the rows and cost − Aᵀy on the columns, times a scale. So cost·x ∝ Σ rate·value, for all x."""
    y, scale = scaled(weights, lp.rows)
    reduced = {column: cost.get(column, 0) * scale for column in lp.cost}
    for row, weight in y.items():
        for column, entry in lp.rows[row].items():
            reduced[column] -= entry * weight
    return reduced | y


def check_optimal(lp: Program, objective: Fraction, primal: Vector, dual: Vector) -> None:
    """Each term of Σ rate·value is at the bound where it is best, so no feasible x does better."""
    values, scale = feasible(lp, primal)
    for name, rate in rates(lp, lp.cost, dual).items():
        if rate:
            best = lp.bounds[name][rate * lp.sense < 0]
            is_best = best is not None and values.get(name, 0) == best * scale
            require(is_best, "the multipliers do not rule out doing better by moving {}", name)
    value = sum(lp.cost[column] * values[column] for column in primal)
    require(value == objective * scale, "the objective is not that of the solution")


def check_unbounded(lp: Program, primal: Vector, ray: Vector) -> None:
    feasible(lp, primal)
    direction, _ = feasible(lp, ray, is_ray=True)
    slope = sum(lp.cost[column] * direction[column] for column in ray)
    require(slope * lp.sense < 0, "the ray does not improve the objective")


def least_sum(lp: Program, cost: Vector, weights: Vector) -> Fraction:
    """The least that Σ rate·value can be within the bounds."""
    terms = [(k, rate, lp.bounds[k][rate < 0]) for k, rate in rates(lp, cost, weights).items() if rate]
    for name, _, side in terms:
        require(side is not None, "the weights need a bound that {} lacks", name)
    return Fraction(sum(rate * side for _, rate, side in terms if side))


def check_infeasible(lp: Program, farkas: Vector) -> None:
    """With no cost, Σ rate·value is 0 for all x, yet within the bounds it would be positive."""
    require(least_sum(lp, {}, farkas) > 0, "no contradiction is shown")


# Integer programs. Columns and then rows are numbered from 0, as the problem lists them.


def step(entries: Vector, integers: set[Any]) -> Fraction | None:
    """The greatest number of which Σ entry·x is always a multiple, if there is one."""
    used = {column: entry for column, entry in entries.items() if entry}
    if not used or not used.keys() <= integers:
        return None
    return Fraction(gcd(*(v.numerator for v in used.values())), lcm(*(v.denominator for v in used.values())))


def check_leaf(lp: Program, scale: int, weights: Vector, claim: Fraction | None, cost_step: Fraction | None) -> None:
    """Within lp's bounds there is no solution, or none whose cost, negated for a maximum, is below the claim."""
    if not scale and not weights:
        require(any(None not in pair and pair[0] > pair[1] for pair in lp.bounds.values()), "a case is not empty")
    elif not scale:
        check_infeasible(lp, weights)
    else:
        cost = {column: lp.sense * scale * value for column, value in lp.cost.items() if value}
        least = least_sum(lp, cost, weights) / scale
        least = least if cost_step is None else ceil(least / cost_step) * cost_step
        require(claim is not None and least >= claim, "a leaf does not rule out a better solution")


def check_tree(lp: Program, integers: set[Any], tree: list[str], claim: Fraction | None) -> None:
    """A split is followed by its two cases: the item is at most so many steps, or else at least one more."""
    names, rows, cost_step = [*lp.cost, *lp.rows], list(lp.rows), step(lp.cost, integers)
    cases: list[Vector] = [{}]  # Those still to be covered, each by the bounds that its splits have set.
    for node in list.__iter__(tree):
        expect(
            re.fullmatch(r"split \d{1,9} -?\d+|leaf \d+( \d{1,9}:-?\d+)*", node, re.ASCII), "{!r} is no node", node[:40]
        )
        require(cases, "the tree goes on after its last case")
        case, (kind, first, *rest) = cases.pop(), node.replace(":", " ").split()
        if kind == "split":
            require(int(first) < len(names), "a split is on no item of the problem")
            name, at = names[int(first)], number(rest[0])
            size = step(lp.rows.get(name, {name: Fraction(1)}), integers)
            require(size, "a split on {} leaves a gap, as it need not be whole", name)
            (lower, upper), below, above = case.get(name, lp.bounds[name]), at * (size or 0), (at + 1) * (size or 0)
            cases.append(case | {name: (above if lower is None else max(lower, above), upper)})
            cases.append(case | {name: (lower, below if upper is None else min(upper, below))})
            continue
        weights: Vector = {}
        for row, weight in zip(map(int, rest[::2]), rest[1::2], strict=True):
            require(row < len(rows), "a weight is on no row of the problem")
            weights[rows[row]] = weights.get(rows[row], 0) + number(weight)
        check_leaf(lp._replace(bounds=lp.bounds | case), int(number(first)), weights, claim, cost_step)
    require(not cases, "a leaf is missing, so the tree does not cover every case")


def check_integers(lp: Program, integers: set[Any], constant: Fraction, status: str, claims: Any) -> None:
    """An optimum is a solution and a tree. A search that was stopped may have either, and an unbounded one a ray."""
    objective = bound(claims, "objective") if status in ("optimal", "stopped") else None
    best = objective if status == "optimal" else bound(claims, "bound") if status == "stopped" else None
    if objective is not None or status == "unbounded":
        primal, ray = vector(claims, "primal", "column"), vector(claims, "ray", "column") if objective is None else {}
        require(all(part.get(k, 0) % 1 == 0 for k in integers for part in (primal, ray)), "an integer is not whole")
        feasible(lp, primal)
        if objective is None:
            check_unbounded(lp, primal, ray)
        else:
            value = constant + sum(lp.cost[column] * x for column, x in primal.items())
            require(value == objective, "the objective is not that of the solution")
    if status == "infeasible" or best is not None:
        check_tree(lp, integers, take(claims, "tree", []), None if best is None else lp.sense * (best - constant))


# The two kinds of problem. Keys are taken out as they are read, and any that remain are refused.


def check_program(problem: Any, status: str, claims: Any, has_integers: bool = False) -> None:
    expect(isinstance(maximize := take(problem, "maximize", False), bool), "maximize must be true or false")
    lp, integers = Program(-1 if maximize else 1, {}, {}, {}), set()
    for name, row in named(take(problem, "rows", []), "row"):
        lp.rows[name], lp.bounds[name] = {}, (bound(row, "lower"), bound(row, "upper"))
    for name, column in named(problem.pop("columns"), "column"):
        lp.cost[name] = number(take(column, "cost", "0"))
        lp.bounds[name] = bound(column, "lower", "0"), bound(column, "upper")
        for row, entry in vector(column, "entries", "row").items():
            lp.rows[row][name] = entry if entry.denominator > 1 else entry.numerator  # An int is quicker.
        expect(isinstance(is_integer := take(column, "integer", False), bool), "integer must be true or false")
        integers |= {name} if is_integer else set()
    constant = number(take(problem, "constant", "0"))
    expect(bool(integers) == has_integers, "a program has version 2 if it has integers, and otherwise version 1")
    if integers:
        check_integers(lp, integers, constant, status, claims)
    elif status == "stopped":
        raise Refused("only an integer program's search can be stopped")
    elif status == "optimal":
        objective = number(claims.pop("objective")) - constant
        check_optimal(lp, objective, vector(claims, "primal", "column"), vector(claims, "dual", "row"))
    elif status == "unbounded":
        check_unbounded(lp, vector(claims, "primal", "column"), vector(claims, "ray", "column"))
    elif (crossed := take(claims, "crossed", None)) is not None:
        ((kind, label),) = crossed.items()
        expect(kind in ("row", "column"), "{} is neither row nor column", kind)
        name = kind, text(label)
        require(not vector(claims, "farkas", "row"), "crossed bounds need no Farkas vector")
        lower, upper = lp.bounds.get(name, (None, None))
        require(None not in (lower, upper) and lower > upper, "the bounds of {} do not cross", name)
    else:
        check_infeasible(lp, vector(claims, "farkas", "row"))


def planning_program(problem: Any) -> tuple[Program, str]:
    """Maximise Σ value·article + Σ price·output − Σ cost·hour, with outputs ≥ demands + parts."""
    given = {key for product in problem["products"] for key, value in product.items() if value is not None}
    goal = "value" if "price" in given or problem.get("articles") else "cost" if "demand" in given else "proportions"
    expect(problem["products"] and problem["machines"], "a planning problem needs a machine and a product")
    expect(goal == "proportions" or "proportion" not in given, "proportions exclude prices, demands and articles")
    expect(not ("price" in given and problem.get("articles")), "prices exclude articles")
    lp, proportions, prices = Program(-1, {}, {}, {}), {}, {}

    def add_column(name: Any, gain: Any, entries: Vector) -> None:
        lp.cost[name], lp.bounds[name] = gain, (0, None)
        for row, entry in entries.items():
            lp.rows[row][name] = entry

    for name, product in named(problem.pop("products"), "product"):
        proportions[name], prices[name] = -amount(product, "proportion", "1"), amount(product, "price", "0")
        amount(product, "multiplier", "0")  # Where a method starts has no bearing on the optimum.
        lp.rows[name], lp.bounds[name] = {}, (amount(product, "demand", "0"), None)
    for name, resource in named(take(problem, "resources", []), "resource"):
        lp.rows[name], lp.bounds[name] = {}, (None, amount(resource, "limit"))
    for name, machine in named(problem.pop("machines"), "machine"):
        lp.rows[name], lp.bounds[name] = {}, (None, amount(machine, "capacity", "1"))
        if machine.get("methods") is None:  # "rates" is short for one method per product, named after it.
            machine["methods"] = [{"name": k, "outputs": {k: v}} for k, v in machine.pop("rates").items()]
        for key, method in named(machine.pop("methods"), name):
            expect(method["outputs"] is not None, "{} has no outputs", key)
            expect(hours := amount(method, "duration", "1"), "the duration of {} is zero", key)
            outputs, cost = vector(method, "outputs", "product"), number(take(method, "cost", "0"))
            expect(goal != "proportions" or not cost, "costs do not count in proportions")
            gain = sum(prices[k] * rate for k, rate in outputs.items() if prices[k]) - cost
            entries = outputs | vector(method, "uses", "resource") | {name: hours}
            add_column(key, gain / hours, entries if hours == 1 else {k: v / hours for k, v in entries.items()})
    for name, article in named(take(problem, "articles", []), "article"):
        parts = vector(article, "parts", "product")
        expect(any(parts.values()) and min(parts.values()) >= 0, "the parts of {} are none or negative", name)
        add_column(name, amount(article, "value"), {k: -count for k, count in parts.items()})
    if goal == "proportions":
        expect(any(proportions.values()), "all proportions are zero")
        add_column("z0", 1, proportions)
    return lp, goal


def check_planning(problem: Any, status: str, claims: Any) -> None:
    lp, goal = planning_program(problem)
    machine_values = vector(claims, "machine_values", "machine")
    dual = {product: -value for product, value in vector(claims, "multipliers", "product").items()}
    dual |= machine_values | vector(claims, "resource_values", "resource")
    if status != "optimal":
        require(status == "infeasible", "a planning problem cannot be {}", status)
        check_infeasible(lp, {row: -value for row, value in dual.items()})
        return
    objective, plan = number(claims.pop("objective")), take(claims, "plan", {})
    primal = vector(claims, "articles", "article") | ({"z0": objective} if "z0" in lp.cost else {})
    for machine in list(plan.keys()):
        require(("machine", machine) in lp.rows, "{} is not in the problem", machine)
        primal |= vector(plan, machine, ("machine", machine))
    check_optimal(lp, -objective if goal == "cost" else objective, primal, dual)
    # The optimum is proved. What follows holds the other figures to their definitions.
    (values, scale), reduced = feasible(lp, primal), rates(lp, lp.cost, dual)
    spare = {k: Fraction(values[k], scale) - lp.bounds[k][0] for k in lp.rows if k[0] == "product"}
    claimed = dict.fromkeys(spare, 0) | vector(claims, "surplus", "product")
    require(claimed == spare, "the surpluses are not those of the plan")
    require(not reduced.get("z0"), "the multipliers are not scaled to a·λ = 1")
    for machine, value in machine_values.items():
        is_earned = not value or any(not reduced[method] for method in lp.rows[machine])
        require(is_earned, "no method earns the value of {}", machine)


FORMATS: dict[Any, Any] = {
    ("kantoexact-certificate", "1", "kantoexact-lp", "1"): check_program,
    ("kantoexact-certificate", "2", "kantoexact-lp", "2"): partial(check_program, has_integers=True),
    ("kantoexact-certificate", "1", "kantoexact-planning", "1"): check_planning,
}


def check_certificate(document: Any) -> None:
    """Return only if the document, parsed with its numbers as text, is proved. This consumes it."""
    try:
        problem, status = document.pop("problem"), text(document.pop("status"))
        kind = take(problem, "format", "kantoexact-planning" if problem.get("columns") is None else "kantoexact-lp")
        document_version = document.pop("version")
        formats = document.pop("format"), document_version, kind, take(problem, "version", document_version)
        expect(formats in FORMATS, "this checker does not know the formats {}", formats)
        require(status in ("optimal", "infeasible", "unbounded", "stopped"), "{!r} is no status", status)
        require(status != "optimal" or document.get("objective") is not None, "an optimum needs an objective")
        text(take(problem, "name", ""))
        FORMATS[formats](problem, status, document)
        expect(not problem, "the keys {} are not known", list(problem))
        require(not document, "the keys {} cannot be checked", list(document))
    except KeyError as error:
        raise ValueError(f"this is not a whole certificate: {error} is missing") from None
    except (TypeError, AttributeError) as error:
        raise ValueError(f"a part of the certificate has the wrong shape: {error}") from None


# Reading. Names are paired with their kind, as in ("row", "r1"), so that no two kinds can collide.


def take(item: Any, key: str, default: Any) -> Any:
    return default if (value := item.pop(key, None)) is None else value


def text(value: Any) -> str:
    return str.encode(value).decode()  # This refuses all but text, and half of a surrogate pair too.


def named(items: list[Any], kind: Any) -> Any:
    names = {text(item["name"]) for item in list.__iter__(items)}
    expect(len(names - {""}) == len(items), "a name of {} is empty or repeated", kind)
    for item in items:
        yield (kind, item.pop("name")), item
        expect(not item, "the keys {} are not known", list(item))


def vector(item: Any, key: str, kind: Any) -> Vector:
    return {(kind, name): number(value) for name, value in take(item, key, {}).items()}


def bound(item: Any, key: str, default: str | None = None) -> Fraction | None:
    return None if (value := item.pop(key, default)) is None else number(value)


def amount(item: Any, key: str, default: str | None = None) -> Fraction:
    expect((value := number(take(item, key, default))) >= 0, "a {} is negative", key)
    return value


@lru_cache(maxsize=2**16)
def number(spelling: str) -> Fraction:
    above, slash, below = spelling.partition("/")
    expect(divisor := decimal(below) if slash else 1, "{!r} divides by zero", spelling[:40])
    return decimal(above) / divisor


def decimal(spelling: str) -> Fraction:
    match = re.fullmatch(r"([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:[eEdD]([+-]?\d{1,9}))?", spelling.strip(), re.ASCII)
    if not match or len(spelling) > MOST_DIGITS or abs(int(match[4] or 0)) > MOST_EXPONENT:
        limits = f"{MOST_DIGITS:,} digits and an exponent of ±{MOST_EXPONENT:,}"
        raise ValueError(f"{spelling[:40]!r} is not a number within the limits of {limits}")
    sign, whole, places, power = match.groups("")
    return (-1 if sign == "-" else 1) * integer(whole + places) * Fraction(10) ** (int(power or 0) - len(places))


def integer(digits: str) -> int:
    half = len(digits) // 2  # In halves, since Python limits the length of what int() converts.
    return int(digits) if half < 300 else integer(digits[:-half]) * 10**half + integer(digits[-half:])


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    expect(len(item := dict(pairs)) == len(pairs), "a key is repeated")
    return item


def main(arguments: list[str]) -> int:
    try:
        expect(len(arguments) == 1, "usage: python3 checker.py CERTIFICATE.json")
        with (gzip.open if arguments[0].endswith(".gz") else open)(arguments[0], "rb") as file:
            data = b"".join(file.read(2**20) for _ in range(MOST_BYTES // 2**20))
            expect(not file.read(1), "the file is past the limit of {:,} bytes", MOST_BYTES)
        document = json.loads(data, parse_int=str, parse_float=str, object_pairs_hook=unique_keys)
        claim = dict(document) if isinstance(document, dict) else {}
        check_certificate(document)
    except (Refused, OSError, ValueError, RecursionError, EOFError, zlib.error) as error:
        print("refused:" if isinstance(error, Refused) else "error:", error, file=sys.stderr)
        return 1 if isinstance(error, Refused) else 2
    print("verified:", claim["status"], claim.get("objective", ""), *["bound", claim.get("bound")] * ("bound" in claim))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
