"""The expected objective along one of the model's inputs."""

import math
from dataclasses import replace

import numpy as np

from bdcea import checks, formats
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Mark
from bdcea.plots.context import MOST_WITH_BANDS, Context, Series
from bdcea.questions.one_way import CORRELATED, Curve, curves
from bdcea.tables.terms import OBJECTIVES
from bdcea.types import Objective


def one_way_curve(
    context: Context, parameter: str, *, objective: Objective = "cost_effectiveness"
) -> Chart:
    """Each comparison's expected objective given one input, and where it changes sign."""
    statistic = OBJECTIVES[checks.option(objective, "objective", OBJECTIVES)]
    name, by_comparison = curves(context.result, parameter, objective)
    compared, levels, layers = context.series(), by_comparison[0].levels, [marks.zero()]
    few = len(compared) <= MOST_WITH_BANDS
    for at, (series, curve) in enumerate(zip(compared, by_comparison, strict=True)):
        if levels:
            x, _ = marks.side_by_side(len(levels), len(compared) + 1, at + 0.5)
            layers += [marks.whiskers(series.name, x, curve.limits(), series.style)] * few
            style, label = series.style, series.name
            layers.append(
                marks.mark(
                    "points", label, "mean", x, curve.values, style, text=levels, label=label
                )
            )
        else:
            layers += _line(series, curve, few)
    if few:
        context.note(f"{'Whiskers' if levels else 'Bands'} are 95% limits of the regression.")
    context.note("" if levels else "The input runs from its 2.5th to its 97.5th percentile.")
    context.note(CORRELATED)
    context.note_basis(statistic)
    across = (
        Axis(name, marks.places(levels), include=(-0.5, len(levels) - 0.5))
        if levels
        else Axis(name, padding=0)
    )
    return context.chart(across, replace(context.statistic_axis(statistic), include=(0,)), layers)


def _line(series: Series, curve: Curve, in_detail: bool) -> list[Mark]:
    layers = [marks.line(series.name, "mean", curve.points, curve.values, series.style)]
    if in_detail and np.size(curve.points) > 1:
        layers.insert(0, marks.band(series.name, curve.points, curve.limits(), series.style))
    if not math.isnan(curve.switch):
        label = f"Switches at {formats.number(curve.switch)}" if in_detail else None
        style = replace(series.style, outline=True)
        layers.append(
            marks.mark("points", series.name, "switch", curve.switch, 0, style, label=label)
        )
    return layers
