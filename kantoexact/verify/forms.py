"""The form that the five methods share, for any problem: maximise z0 subject to Mv + a·z0 = b and v ≥ 0."""

from collections.abc import Mapping
from fractions import Fraction

from kantoexact.model.notation import Z0, start_multipliers, variables
from kantoexact.model.numbers import ONE
from kantoexact.model.planning import PlanningProblem
from kantoexact.model.program import Problem
from kantoexact.model.standard import Standard, is_in_proportions
from kantoexact.model.trace import Trace
from kantoexact.verify.states import Equations


class Form:
    """`standard` is None for a problem in proportions, which has this form as it stands."""

    def __init__(self, problem: Problem) -> None:
        if isinstance(problem, PlanningProblem) and is_in_proportions(problem):
            self.standard, self.z0, self.equations = None, Z0, _of_planning(problem)
            self._start_multipliers = start_multipliers(problem)
        else:
            self.standard = Standard(problem)
            self.z0, self.equations = self.standard.z0, _of_program(self.standard)

    def second_objective(self, trace: Trace) -> Mapping[int, Fraction]:
        """λ̄ on the surpluses, or else minus the weights on the variables that are nonbasic at the start."""
        equations = self.equations
        if self.standard is None:
            return dict(enumerate(self._start_multipliers, equations.width))
        nonbasic = ((k, name) for k, name in enumerate(equations.names) if name not in trace.start_basis)
        return {k: -trace.weights.get(name, ONE) for k, name in nonbasic if k not in equations.barred}


def _of_planning(problem: PlanningProblem) -> Equations:
    n, m = len(problem.products), len(problem.machines)
    product_row = {product.name: j for j, product in enumerate(problem.products)}
    resource_row = {resource.name: n + m + r for r, resource in enumerate(problem.resources)}
    # A column says how much of each slack an hour uses up.
    columns = [
        {product_row[name]: -rate for name, rate in method.outputs.items()}
        | {n + i: ONE}
        | {resource_row[name]: use for name, use in method.uses.items()}
        for i, machine in enumerate(problem.machines)
        for method in machine.methods
    ]
    supplies = [machine.capacity for machine in problem.machines] + [resource.limit for resource in problem.resources]
    proportions = {j: product.proportion for j, product in enumerate(problem.products)}
    return Equations([v.name for v in variables(problem)], columns, dict(enumerate(supplies, n)), proportions, ())


def _of_program(standard: Standard) -> Equations:
    """The objective is the one product, in row 0, and the constraints are resources."""
    columns = [
        {0: -cost} | {row + 1: entry for row, entry in column.items()}
        for cost, column in zip(standard.costs, standard.columns, strict=True)
    ]
    names = [*standard.variables, standard.surplus, *standard.slacks]
    barred = [len(columns) + 1 + row for row in standard.equations]
    return Equations(names, columns, dict(enumerate([standard.constant, *standard.sides])), {0: ONE}, barred)
