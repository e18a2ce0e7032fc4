"""Pictures. Floats only place the marks; every number that they show was decided exactly."""

import io
import pickle
import re
import sys
from collections.abc import Sequence
from fractions import Fraction
from itertools import cycle, pairwise
from typing import Any

from matplotlib.figure import Figure

from kantoexact.model.analyses import Curve
from kantoexact.model.errors import LimitError
from kantoexact.model.numbers import ZERO
from kantoexact.model.planning import PlanningProblem, Product
from kantoexact.model.results import Optimal, OptimalPlan
from kantoexact.model.trace import Trace, states_of
from kantoexact.render.account import mu_of, upper_bound
from kantoexact.render.plane import Point, Scene
from kantoexact.render.solutions import objective_name
from kantoexact.render.styles import printable

BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#8a8f98"
_COLOURS = (BLUE, "#e69f00", "#009e73", "#cc79a7", "#56b4e9", ORANGE, "#b8a900", "#6a51a3")


def serve() -> None:
    """The other end of studio.py."""
    drawn: list[bytes | LimitError] = []
    for order in pickle.load(sys.stdin.buffer):
        try:
            drawn.append(_image(globals()[order.chart](*order.arguments), order.kind))
        except LimitError as error:
            drawn.append(error)
    pickle.dump(drawn, sys.stdout.buffer)


def _axes(across: str, up: str, height: float = 3.4, width: float = 4.8) -> Any:
    axes = Figure(figsize=(width, height), layout="constrained").add_subplot()
    axes.set(xlabel=across, ylabel=up)
    return axes


def _label(name: str) -> str:
    """A leading space keeps matplotlib from hiding a name that starts with an underscore."""
    return " " + printable(name if len(name) <= 22 else f"{name[:13]}…{name[-8:]}")


def _float(value: Fraction) -> float:
    if abs(value) > 10**300:
        raise LimitError("the numbers are too large to draw")
    return float(value)


def _legend(axes: Any) -> None:
    axes.figure.legend(loc="outside lower center", ncols=3, fontsize=9, columnspacing=1, handletextpad=0.2)


def _image(figure: Figure, kind: str) -> bytes:
    buffer, is_svg = io.BytesIO(), kind in ("svg", "inline")
    figure.savefig(buffer, format="svg" if is_svg else kind, dpi=150, metadata={"Date": None} if is_svg else None)
    image = buffer.getvalue()
    if kind != "inline":
        return image
    return re.sub(rb'(?s)<metadata>.*?</metadata>| xmlns(?::\w+)?="[^"]*"', b"", image[image.index(b"<svg") :])


def plan_chart(machines: dict[str, dict[str, Fraction]], products: Sequence[str]) -> Any:
    """`machines` gives the share of each one's hours that each method has."""
    plans = list(machines.values())
    methods = list(dict.fromkeys(method for hours in plans for method in hours))
    is_keyed = len(methods) <= len(_COLOURS)
    is_by_product = set(methods) <= set(products[: len(_COLOURS)])
    axes = _axes("share of the machine's hours", "", height=max(3.4, 1.3 + 0.2 * len(machines)))
    starts = [0.0] * len(machines)
    # In the products' order, so that a product has the same colour in every picture.
    order = {product: j for j, product in enumerate(products)}
    for k, method in enumerate(sorted(methods, key=lambda name: order.get(name, len(order)))):
        users = [i for i, hours in enumerate(plans) if method in hours]
        shares = [float(plans[i][method]) for i in users]
        colour = _COLOURS[(order[method] if is_by_product else k) % len(_COLOURS)]
        bars = axes.barh(
            users, shares, left=[starts[i] for i in users], color=colour, edgecolor="white", label=_label(method)
        )
        for i, share in zip(users, shares, strict=True):
            starts[i] += share
        texts = [
            f"{s:.0%}" * (s > 0.11) if is_keyed else _label(method) * (s > 0.035 * min(len(method), 22)) for s in shares
        ]
        axes.bar_label(bars, texts, label_type="center", color="white", fontsize=8)
    axes.set_yticks(range(len(machines)), list(map(_label, machines)))
    axes.set(xlim=(0, 1), ylim=(len(machines) - 0.4, -0.6))
    axes.xaxis.set_major_formatter("{x:.0%}")
    if is_keyed and methods:
        _legend(axes)
    return axes.figure


def _step_axes(up: str) -> Any:
    axes = _axes("event", up)
    axes.xaxis.get_major_locator().set_params(integer=True)
    return axes


def multiplier_chart(problem: PlanningProblem, trace: Trace) -> Any:
    states = states_of(trace)
    axes, is_keyed = _step_axes("multiplier λ"), len(problem.products) <= len(_COLOURS)
    for j, product in enumerate(problem.products):
        values = [_float(state.multipliers.products[j]) for state in states]
        axes.plot(
            values, color=_COLOURS[j % len(_COLOURS)], marker="." * (len(states) < 40), label=_label(product.name)
        )
    if is_keyed:
        _legend(axes)
    return axes.figure


def bracket_chart(problem: PlanningProblem, trace: Trace) -> Any:
    states = states_of(trace)
    bounds = [upper_bound(problem, state.multipliers) for state in states]
    lower = [_float(state.plan.z0) for state in states] + [_float(trace.events[-1].value)]
    upper = [float("nan") if bound is None else _float(bound) for bound in bounds] + lower[-1:]
    axes, marker = _step_axes("z0"), "." * (len(states) < 40)
    axes.fill_between(range(len(lower)), lower, upper, color=BLUE, alpha=0.1, linewidth=0)
    axes.plot(upper, color=ORANGE, marker=marker, label="bound from the multipliers")
    axes.plot(lower, color=BLUE, marker=marker, label="z0 of the plan")
    axes.xaxis.set_major_formatter(lambda event, _: "end" if event == len(states) else f"{event:.0f}")
    _legend(axes)
    return axes.figure


def staircase_chart(problem: PlanningProblem, trace: Trace) -> Any:
    states = states_of(trace)
    mus = [_float(mu_of(problem, state.multipliers)) for state in states]
    levels = [_float(state.plan.z0) for state in states]
    margin = (mus[-1] - mus[0]) / 5 or mus[-1] / 10 or 1
    axes = _axes("μ = a·λ", "z0")
    axes.plot([*mus, mus[-1] + margin], [*levels, levels[-1]], color=BLUE)
    axes.plot(mus[1::2], levels[1::2], "o", color=BLUE, markersize=4, label="leave")
    axes.plot(mus[2::2], levels[2::2], "s", color=ORANGE, markersize=4, label="enter")
    axes.xaxis.get_major_locator().set_params(nbins=5)
    _legend(axes)
    return axes.figure


def frontier_chart(
    first: Product, second: Product, sets: Fraction, corners: Sequence[tuple[Fraction, Fraction]]
) -> Any:
    outline = [(ZERO, corners[0][1]), *corners, (corners[-1][0], ZERO)]
    across, up = ([_float(point[k]) for point in outline] for k in (0, 1))
    reached = [_float(product.proportion * sets) for product in (first, second)]
    axes = _axes(_label(first.name), _label(second.name))
    axes.fill([0, *across], [0, *up], color=BLUE, alpha=0.1, linewidth=0)
    axes.plot(across, up, color=BLUE, marker="." * (len(corners) < 30), label="frontier")
    axes.plot([0, 1.2 * reached[0]], [0, 1.2 * reached[1]], "--", color=GREY, label="proportions")
    axes.plot(*reached, "o", color=ORANGE, label="optimum", clip_on=False)
    axes.set(xlim=(0, None), ylim=(0, None))
    _legend(axes)
    return axes.figure


def curve_chart(curve: Curve) -> Any:
    marks = [*curve.breakpoints, *(end for end in curve.interval[:2] if end is not None)]
    marks += [curve.present] * curve.interval.holds(curve.present)
    margin = (max(marks) - min(marks)) / 5 or abs(marks[0]) or Fraction(1)
    left = min(marks) - margin if curve.interval.low is None else curve.interval.low
    right = max(marks) + margin if curve.interval.high is None else curve.interval.high
    axes = _axes("t", objective_name(curve.problem), height=3.8, width=6.4)
    axes.set_title(printable(f"t is {curve.parameter}"[:80]), fontsize=10, loc="left")
    for interval, solution in curve.pieces:
        low, high = left if interval.low is None else interval.low, right if interval.high is None else interval.high
        if not isinstance(solution, Optimal | OptimalPlan):
            axes.axvspan(_float(low), _float(high), color=GREY, alpha=0.15, linewidth=0)
            axes.text(
                _float((low + high) / 2),
                0.5,
                solution.status,
                transform=axes.get_xaxis_transform(),
                ha="center",
                va="center",
                rotation=90,
            )
            continue
        formula: Any = solution.objective
        steps = 1 if formula.is_polynomial() and not (interval.open_low or interval.open_high) else 40
        points = [t for k in range(steps + 1) if interval.holds(t := low + (high - low) * Fraction(k, steps))]
        values = [_float(formula.subs("t", t)) for t in points]
        ends = [k for k, t in enumerate(points) if t in interval[:2]]
        axes.plot(list(map(_float, points)), values, color=BLUE, marker="o", markersize=4, markevery=ends)
    if curve.interval.holds(curve.present) and (now := curve.at(curve.present)) is not None:
        axes.plot(_float(curve.present), _float(now), "D", color=ORANGE, label="now")
        _legend(axes)
    return axes.figure


def _floats(points: Sequence[Point]) -> list[list[float]]:
    return [[_float(point[k]) for point in points] for k in (0, 1)]


def _arrow(axes: Any, start: Sequence[float], stop: Sequence[float], colour: str, style: str = "-") -> None:
    shape = {"arrowstyle": "-|>", "color": colour, "linewidth": 2, "linestyle": style, "shrinkA": 4, "shrinkB": 4}
    axes.annotate("", stop, start, arrowprops=shape, zorder=4)


def region_chart(scene: Scene, path: list[Point]) -> Any:
    axes = _axes(_label(scene.names[0]), _label(scene.names[1]), height=4.4)
    (left, right), (bottom, top) = _floats(scene.frame)
    axes.set(xlim=(left, right), ylim=(bottom, top))

    def onwards(start: Sequence[float], direction: Sequence[float], share: float) -> list[float]:
        length = max(abs(direction[0]) / (right - left), abs(direction[1]) / (top - bottom))
        return [start[k] + direction[k] * share / length for k in (0, 1)]

    for polygon in scene.barred:
        axes.fill(*_floats(polygon), color=GREY, alpha=0.16, linewidth=0)
    if scene.region:
        is_thin = len(set(scene.region)) < 3
        axes.fill(
            *_floats(scene.region), color=BLUE, alpha=0.35 if is_thin else 0.13, linewidth=7 * is_thin, label="feasible"
        )
    names = list(dict.fromkeys(name for name, _ in scene.lines if name))
    colours = dict(zip(names, cycle(colour for colour in _COLOURS if colour != ORANGE), strict=False))
    for name, ends in scene.lines:
        is_keyed = name in names and len(colours) <= len(_COLOURS)
        axes.plot(
            *_floats(ends), color=colours.get(name, GREY), linewidth=1.1, label=_label(name) if is_keyed else None
        )
        names = [other for other in names if other != name]
    for k, ends in enumerate(scene.levels):
        width = 1.2 if scene.optimum and not k else 0.6
        axes.plot(*_floats(ends), ":", color="black", linewidth=width, label=None if k else "equal objective")
    if any(scene.improvement):
        # Square to the lines of equal objective as they are drawn, whatever the axes' scales.
        drawn = [_float(scene.improvement[0]) * (right - left) ** 2, _float(scene.improvement[1]) * (top - bottom) ** 2]
        start = [left + 0.86 * (right - left), bottom + 0.86 * (top - bottom)]
        _arrow(axes, start, onwards(start, drawn, 0.12), "black")
        axes.annotate("better", onwards(start, drawn, -0.03), ha="center", va="center", fontsize=9)
    points = list(zip(*_floats(path), strict=True))
    axes.plot(*_floats(path), "o", color=ORANGE, markersize=5, zorder=5, label="path" if path else None)
    for start_point, stop in pairwise(points):
        _arrow(axes, start_point, stop, ORANGE)
    if points:
        axes.annotate("start", points[0], (-6, -13), textcoords="offset points", color=ORANGE, fontsize=9)
    if scene.ray and points:
        _arrow(axes, points[-1], onwards(points[-1], [_float(part) for part in scene.ray], 0.3), ORANGE, "--")
    if scene.optimum:
        axes.plot(*_floats([scene.optimum]), "*", color="black", markersize=12, zorder=6, label="optimum")
    _legend(axes)
    return axes.figure
