"""An optimal vertex, and the engine's witnesses to what happens just beyond it as sides or costs move."""

from functools import cached_property

from kantoexact.engine import simplex, tangent
from kantoexact.engine.basis import Basis
from kantoexact.engine.form import ZERO, rational
from kantoexact.model.analyses import Question, Witness
from kantoexact.model.results import Optimal, Vector
from kantoexact.verify.ranges import Matrix, Optimum, Stretch


class Vertex:
    def __init__(self, solution: Optimal, basis: Basis) -> None:
        self.solution, self.basis, self.form = solution, basis, basis.form
        self._columns = {column.name: k for k, column in enumerate(solution.problem.columns)}

    @cached_property
    def _optimum(self) -> Optimum:
        return Optimum(Matrix(self.solution.problem), self.solution)

    def stretch(self, question: Question) -> tuple[Stretch | Vector, Basis]:
        """The verifier's reading of a witness, and the basis that gave it."""
        witness, basis = self.witness(question)
        return self._optimum.stretch(question, witness), basis

    def witness(self, question: Question) -> tuple[Witness, Basis]:
        if question.sides:
            numbers, width = self.form.row_numbers, self.form.width
            moves = {
                width + numbers[row]: (rational(low), rational(high)) for row, (low, high) in question.sides.items()
            }
            return self._along_sides(moves, question.must_reach)
        return self._along_costs(question.costs, question.must_reach)

    def _along_sides(self, moves: tangent.BoundMoves, must_reach: bool) -> tuple[Witness, Basis]:
        form = self.form
        if not must_reach:
            return Witness(form.by_column(tangent.drift(self.basis, moves).items())), self.basis
        outcome = tangent.along_sides(self.basis, moves)
        if isinstance(outcome, simplex.Farkas):
            return Witness(form.by_row(outcome.weights), ends=True), self.basis
        duals = form.by_row({k - form.width: rate for k, rate in outcome.reduced.items() if k >= form.width}, form.sign)
        return Witness(
            form.by_column(enumerate(outcome.values)), None if duals == self.solution.dual else duals
        ), outcome

    def _along_costs(self, direction: Vector, must_reach: bool) -> tuple[Witness, Basis]:
        form, positions = self.form, self.basis.positions
        moved = {self._columns[name]: rational(value) for name, value in direction.items()}
        if not must_reach:
            basic = {positions[k]: value for k, value in moved.items() if k in positions}
            return Witness(form.by_row(self.basis.factor.solve_transposed(basic) if basic else {})), self.basis
        cost = [form.sign * moved.get(k, ZERO) for k in range(len(form.cost))]
        outcome = tangent.along_costs(self.basis, cost)
        if isinstance(outcome, simplex.Ray):
            return Witness(form.by_column(sorted(outcome.direction.items())), ends=True), self.basis
        point = None if outcome.values == self.basis.values else form.by_column(enumerate(outcome.values))
        return Witness(form.by_row(outcome.duals(cost), form.sign), point), outcome
