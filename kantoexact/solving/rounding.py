"""A warning for a model that only the rounding of its data makes infeasible."""

from fractions import Fraction

from kantoexact.model.errors import warn
from kantoexact.model.lowering import Lowering
from kantoexact.model.numbers import ZERO, looks_rounded, rounded_text
from kantoexact.model.program import Column
from kantoexact.model.results import Infeasible, InfeasiblePlan
from kantoexact.verify.programs import conflict, contradiction

_ROUNDING = Fraction(1, 10**13)  # Some hundreds of units in the last place of a double.


def warn_if_barely_infeasible(result: Infeasible | InfeasiblePlan) -> None:
    lowered = Lowering(result.problem).lowered(result) if isinstance(result, InfeasiblePlan) else result
    if not isinstance(lowered, Infeasible):
        return
    program = lowered.problem
    if lowered.crossed:
        kind, name = lowered.crossed
        item = next(item for item in (program.rows if kind == "row" else program.columns) if item.name == name)
        sides, data = [item.lower or ZERO, -(item.upper or ZERO)], []
        missing, unit = sum(sides, ZERO), Fraction(1)
    else:
        terms = [(item, Fraction(*weight)) for item, weight in conflict(program, lowered.farkas)]
        sides = [weight * ((item.lower if weight > 0 else item.upper) or ZERO) for item, weight in terms]
        data = [side for item, _ in terms for side in (item.lower, item.upper) if side]
        missing = contradiction(program, lowered.farkas)
        unit = max(abs(weight) for item, weight in terms if not isinstance(item, Column))
    if missing > _ROUNDING * sum(map(abs, sides)):
        return
    entries = (entry for column in program.columns for row, entry in column.entries.items() if row in lowered.farkas)
    if any(map(looks_rounded, (*data, *(sides if lowered.crossed else entries)))):
        warn(
            f"the conflict found is of only {rounded_text(missing / unit, 1)}, and its data look like rounded floats, "
            "so rounding alone may make this model infeasible; give such numbers as text or Fractions"
        )
