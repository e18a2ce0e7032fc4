"""Writes down what a method does, as a Trace. It decides nothing."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from kantoexact.methods.system import Scalar, System
from kantoexact.model.deadline import checkpoint
from kantoexact.model.numbers import ZERO, fraction
from kantoexact.model.trace import Event, Multipliers, Pivot, Plan, State, Trace


class Recorder:
    """Plans are given as {variable: value}, and multipliers as a list with one for each row."""

    def __init__(self, system: System, method: str, start_basis: Sequence[int]) -> None:
        self._system, self._method = system, method
        self._start_basis = tuple(system.names[variable] for variable in sorted(start_basis))
        self._events: list[Event] = []
        self._pivots: list[Pivot] = []

    def start(self, plan: Mapping[int, Scalar], multipliers: Sequence[Scalar]) -> None:
        self._start = self._state = State(self._plan(ZERO, plan), self._multipliers(multipliers))

    def leave(self, variable: int, z0: Scalar, plan: Mapping[int, Scalar]) -> None:
        value = fraction(z0)
        self._state = State(self._plan(value, plan), self._state.multipliers)
        self._events.append(Event("leave", self._system.names[variable], value, self._state))

    def enter(self, variable: int, mu: Scalar, multipliers: Sequence[Scalar]) -> None:
        self._state = State(self._state.plan, self._multipliers(multipliers))
        self._events.append(Event("enter", self._system.names[variable], fraction(mu), self._state))
        checkpoint(self._method)

    def pivot(self, entering: str, leaving: str) -> None:
        self._pivots.append(Pivot(entering, leaving))

    def finish(self, multipliers: Sequence[Scalar], rule: Any = "kantorovich") -> Trace:
        return Trace(
            problem=self._system.problem,
            method=self._method,
            rule=rule,
            start_basis=self._start_basis,
            start=self._start,
            events=tuple(self._events),
            pivots=tuple(self._pivots),
            objective=self._state.plan.z0,
            optimal_multipliers=self._multipliers(multipliers),
        )

    def _plan(self, z0: Fraction, plan: Mapping[int, Scalar]) -> Plan:
        hours = [ZERO] * len(self._system.methods)
        for variable, value in plan.items():
            if variable < len(hours):
                hours[variable] = fraction(value)
        return Plan(z0, tuple(hours))

    def _multipliers(self, by_row: Sequence[Scalar]) -> Multipliers:
        values, machines = tuple(map(fraction, by_row)), self._system.machines
        return Multipliers(values[: machines.start], values[machines.start : machines.stop], values[machines.stop :])
