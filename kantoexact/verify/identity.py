"""Whether two problems are the same. Order, titles, start multipliers and written zeros do not matter."""

from fractions import Fraction

from kantoexact.model.errors import VerificationError, quoted
from kantoexact.model.numbers import brief
from kantoexact.model.planning import PlanningProblem, RateRow
from kantoexact.model.program import LinearProgram, Problem, has_integers

# Kinds and names in turn, then what the datum is: ("machine", "lathe", "capacity").
Facts = dict[tuple[str, ...], Fraction | str | None]


def require_same_problem(claimed: Problem, given: Problem) -> None:
    if has_integers(claimed) and not has_integers(given):
        raise VerificationError("it is about an integer program, and the file has no integers; --whole asks for them")
    first, second = (
        _planning_facts(p) if isinstance(p, PlanningProblem) else _program_facts(p) for p in (claimed, given)
    )
    if first != second:
        key = next(key for key in {**first, **second} if first.get(key, "") != second.get(key, ""))
        place = ", ".join(f"{kind} {quoted(name)}" for kind, name in zip(key[::2], key[1::2], strict=False))
        theirs, ours = (_spelled(facts.get(key, "absent or 0")) for facts in (first, second))
        raise VerificationError(
            f"it is about another problem: the {key[-1]}{place and ' of '}{place} is {theirs}, and in the file {ours}"
        )


def _spelled(value: Fraction | str | None) -> str:
    return "infinite" if value is None else value if isinstance(value, str) else brief(value)


def _program_facts(program: LinearProgram) -> Facts:
    facts: Facts = {("goal",): "a maximum" if program.maximize else "a minimum", ("constant",): program.constant}
    for kind, items in (("row", program.rows), ("column", program.columns)):
        for item in items:
            facts[kind, item.name, "lower bound"], facts[kind, item.name, "upper bound"] = item.lower, item.upper
    for column in program.columns:
        facts["column", column.name, "cost"] = column.cost
        facts["column", column.name, "kind"] = "an integer" if column.integer else "a real number"
        facts |= {("column", column.name, "row", row, "entry"): v for row, v in column.entries.items() if v}
    return facts


def _planning_facts(problem: PlanningProblem) -> Facts:
    facts: Facts = {("goal",): f"a plan for {problem.goal}"}
    for product in problem.products:
        for field in ("proportion", "price", "demand"):
            facts["product", product.name, field] = getattr(product, field) or Fraction(0)
    facts |= {("resource", resource.name, "limit"): resource.limit for resource in problem.resources}
    for article in problem.articles:
        facts["article", article.name, "value"] = article.value
        facts |= {("article", article.name, "product", j, "amount"): v for j, v in article.parts.items() if v}
    for machine in problem.machines:
        facts["machine", machine.name, "capacity"] = machine.capacity
        if isinstance(machine.methods, RateRow):
            facts |= {
                ("machine", machine.name, "method", j, "product", j, "rate"): v
                for j, v in machine.methods.rates.items()
            }
            continue
        for method in machine.methods:
            place = ("machine", machine.name, "method", method.name)
            facts |= {(*place, "product", j, "rate"): v for j, v in method.outputs.items() if v}
            facts |= {(*place, "resource", r, "use"): v for r, v in method.uses.items() if v}
            if method.cost:
                facts[*place, "cost"] = method.cost
    return facts
