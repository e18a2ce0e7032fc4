"""Which row of a constraint table is its objective, and whether that is to be raised or lowered."""

from typing import NamedTuple

from kantoexact.formats.draft import Terms
from kantoexact.formats.tables import words
from kantoexact.formats.tables.sheet import Sheet
from kantoexact.formats.tables.words import mentions
from kantoexact.model.errors import InputError, assume, quoted, warn
from kantoexact.model.numbers import ZERO


class Candidate(NamedTuple):
    row: int
    label: str
    terms: Terms


def choose_objective(sheet: Sheet, candidates: list[Candidate], signs: set[str]) -> tuple[str, bool, Terms]:
    """Its name, whether it is maximised, and its terms. `signs` are those of the constraints."""
    if not candidates:
        raise InputError("the table has no objective: each row called profit, cost or the like has a limit")

    def called(known: words.Words) -> list[Candidate]:
        return [candidate for candidate in candidates if mentions(candidate.label, known)]

    stated = called(words.MAXIMISE | words.MINIMISE) or called(words.OBJECTIVE) or called(words.PROFIT)
    costs = [c for c in called(words.COST) if c not in stated]
    costs = [c for c in costs if mentions(c.label, words.TOTAL)] or costs
    prices = [c for c in called(words.REVENUE | words.PRICE) if c not in stated and not mentions(c.label, words.COST)]
    if not stated and costs and len(prices) <= 1 and len(called(words.COST)) + len(prices) == len(candidates) > 1:
        return _net_of_costs(sheet, prices, costs)
    chosen, *rivals = stated or candidates
    if rival := next((c for c in rivals if c.terms != chosen.terms), None):
        raise InputError(
            f"{sheet.place(chosen.row)} and {sheet.place(rival.row)} could each be the objective; "
            'put "maximize" or "minimize" in the name of the one that is'
        )
    for other in candidates:
        if other.terms != chosen.terms:
            warn(f"{sheet.place(other.row)} has no limit, and is left out; {quoted(chosen.label)} is the objective")
    word = (
        ""
        if words.says_only(chosen.label, words.MAXIMISE | words.MINIMISE | words.MOST | words.LEAST)
        else chosen.label
    )
    return word, _is_maximised(sheet, chosen, signs), chosen.terms


def _net_of_costs(sheet: Sheet, prices: list[Candidate], costs: list[Candidate]) -> tuple[str, bool, Terms]:
    terms = dict(prices[0].terms) if prices else {}
    for cost in costs:
        for name, value in cost.terms.items():
            terms[name] = terms.get(name, ZERO) + (-value if prices else value)
    parts = " and ".join(quoted(cost.label) for cost in costs)
    warn(f"the objective is read as {f'{quoted(prices[0].label)} less' if prices else 'the sum of'} {parts}")
    return "profit" if prices else "cost", bool(prices) or sheet.options.maximize, terms


def _direction(text: str, raised: words.Words, lowered: words.Words) -> bool | None:
    return mentions(text, raised) if mentions(text, raised) != mentions(text, lowered) else None


def _is_maximised(sheet: Sheet, objective: Candidate, signs: set[str]) -> bool:
    if sheet.options.maximize:
        return True
    own = " ".join(cell.text for cell in sheet.rows[objective.row].values() if cell.kind == "text")
    if (direction := _direction(own, words.MAXIMISE | words.MOST, words.MINIMISE | words.LEAST)) is not None:
        return direction
    texts = [text for _, _, text in sheet.texts()]
    stated = {
        _direction(text, words.MAXIMISE | words.MOST, words.MINIMISE | words.LEAST)
        for text in texts
        if mentions(text, words.MAXIMISE | words.MINIMISE) or mentions(text, words.OBJECTIVE)
    } - {None}
    implied = _direction(own, words.PROFIT | words.REVENUE | words.MERIT, words.COST)
    name = quoted(objective.label) if objective.label else sheet.place(objective.row)
    if len(stated) == 1:
        if implied not in (None, *stated):
            warn(f"{name} is {'minimised' if implied else 'maximised'}, because the table says so elsewhere")
        return bool(stated.pop())
    if implied is not None:
        assume(f"{name} is {'maximised' if implied else 'minimised'}.")
        return implied
    totals = " ".join(text for text in texts if mentions(text, words.TOTAL))
    guess = _direction(totals, words.PROFIT | words.REVENUE | words.MERIT, words.COST)
    if guess is None and min(objective.terms.values(), default=ZERO) >= 0 and signs - {"="} in ({"<"}, {">"}):
        guess = "<" in signs  # The other way, the answer would be to do nothing, or everything.
    if guess is None and mentions(own, words.PRICE) and any(mentions(text, _BOUGHT) for text in texts):
        guess = False
    if guess is None:
        raise InputError(
            f'{sheet.place(objective.row)} does not say which way the objective should go; put "maximize" or '
            '"minimize" in its name'
        )
    warn(
        f"{name} is {'maximised' if guess else 'minimised'}, which is a guess; "
        '"maximize" or "minimize" in its name settles it'
    )
    return guess


_BOUGHT = words.vocabulary("food diet nutrient ingredient feed calorie protein vitamin")
