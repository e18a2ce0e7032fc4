"""A start basis from an earlier result, whose problem may have had other data, rows or columns."""

from fractions import Fraction

from kantoexact.engine.guess.hints import Guess
from kantoexact.model.lowering import Lowering
from kantoexact.model.program import LinearProgram, items
from kantoexact.model.results import Optimal, OptimalPlan, Result
from kantoexact.verify.programs import rates_at, values_at


def start_from(earlier: Result | None, program: LinearProgram) -> Guess | None:
    """Variables are matched by name. A new row is basic, and the engine mends a basis that is singular."""
    if isinstance(earlier, OptimalPlan):
        earlier = Lowering(earlier.problem).lowered_plan(earlier)
    if not isinstance(earlier, Optimal):
        return None
    old, basic = earlier.problem, set[tuple[bool, str]]()
    if earlier.basis:
        basic = {(is_row, name) for is_row, names in zip((False, True), earlier.basis, strict=True) for name in names}
    keys = [(k >= len(old.columns), item.name) for k, item in enumerate(items(old))]
    ranks, uppers = {}, set()
    values, rates = values_at(old, earlier.primal), rates_at(old, earlier.dual)
    for key, item, ratio, (rate, _) in zip(keys, items(old), values, rates, strict=True):
        value = Fraction(*ratio)
        ranks[key] = (key not in basic, value in (item.lower, item.upper), bool(rate), not key[0])
        if value == item.upper:
            uppers.add(key)
    keys = [(k >= len(program.columns), item.name) for k, item in enumerate(items(program))]
    order = sorted(range(len(keys)), key=lambda k: ranks.get(keys[k], (not keys[k][0],) * 4))
    return Guess(order[: len(program.rows)], [k for k, key in enumerate(keys) if key in uppers])
