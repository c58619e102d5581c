"""A tornado of the model's inputs."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks, formats
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Mark, Panel, Style
from bdcea.plots.context import Context
from bdcea.questions.one_way import CORRELATED, Curve, ranges
from bdcea.tables.terms import OBJECTIVES
from bdcea.types import Objective

_ENDS = {"low": ("Input low", "#e69f00"), "high": ("Input high", "#0072b2")}


def one_way(
    context: Context,
    *,
    parameters: Any = None,
    objective: Objective = "cost_effectiveness",
    top: int = 8,
) -> Chart:
    """The expected objective with each input at either end of its range."""
    statistic = OBJECTIVES[checks.option(objective, "objective", OBJECTIVES)]
    table, curves = ranges(context.result, parameters, objective)
    context.note("Low and high are an input's 2.5th and 97.5th percentiles.")
    panels = []
    for series in context.series():
        rows = pd.DataFrame(table.xs(series.name))
        rows = rows.loc[context.leading(rows["swing"], top)]
        shown = [curves[series.name, name] for name in rows.index]
        if any(curve.levels for curve in shown):
            context.note("For a category they are its worst and best levels.")
        names = [f"{name}: {_span(row['low_at'], row['high_at'])}" for name, row in rows.iterrows()]
        layers = [*_whole_range_bars(rows, shown), *_bars(rows, names), marks.zero(across=True)]
        mean = marks.vertical(rows["base"].iloc[0], "Mean", Style(width=1.0))
        layers.append(replace(mean, direct=False))
        across = replace(context.statistic_axis(statistic), include=(0,))
        panels.append(
            Panel(across, Axis("", marks.places(names, downwards=True)), layers, series.name)
        )
    context.note("Whiskers are 95% limits of the regression.")
    context.note(CORRELATED)
    context.note_basis(statistic)
    return Chart(panels)


def _bars(rows: pd.DataFrame, names: list[str]) -> list[Mark]:
    """Two bars on one side of the mean are set apart, so that neither hides the other."""
    base, bars, whiskers = rows["base"].iloc[0], [], []
    apart = ((rows["low"] - base) * (rows["high"] - base) > 0).to_numpy()
    for (end, (name, color)), shift in zip(_ENDS.items(), (0.175, -0.175), strict=True):
        y, error = shift * apart - np.arange(len(rows)), 1.96 * rows[f"{end}_se"]
        shape: dict[str, Any] = {"x2": base, "thickness": np.where(apart, 0.35, 0.7), "text": names}
        bars.append(marks.mark("bars", name, end, rows[end], y, Style(color), label=name, **shape))
        lower, upper = rows[end] - error, rows[end] + error
        whiskers.append(marks.whiskers_across(f"{name}'s interval", lower, upper, y))
    return bars + whiskers


def _whole_range_bars(rows: pd.DataFrame, curves: list[Curve]) -> list[Mark]:
    """The whole range of each input whose curve clearly goes beyond its two ends."""
    beyond = rows["swing"] - (rows["high"] - rows["low"]).abs()
    noise = 3 * rows[["low_se", "high_se"]].max(axis=1)
    turns = np.flatnonzero((beyond > noise) & (beyond > 0.02 * rows["swing"].max()))
    if not len(turns):
        return []
    least, most = np.array([(curves[at].values.min(), curves[at].values.max()) for at in turns]).T
    label, style = "Input in between", Style("#c9c9c9")
    shape: dict[str, Any] = {"x2": least, "thickness": 0.7, "label": label}
    return [marks.mark("bars", label, "range", most, -turns, style, **shape)]


def _span(low: str | float, high: str | float) -> str:
    """
    >>> _span(1.052, 1.139), _span(0.0726, 0.2014)
    ('1.05 to 1.14', '0.073 to 0.2')
    """
    if isinstance(low, str) or isinstance(high, str):
        return f"{low} to {high}"
    narrowness = max(abs(low), abs(high)) / (high - low) if high > low else 1
    digits = 2 + max(0, math.floor(math.log10(2 * narrowness)))
    return f"{formats.number(low, digits)} to {formats.number(high, digits)}"
