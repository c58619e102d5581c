"""A tornado of the model's inputs."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks, formats
from bdcea.errors import InputError
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Mark, Panel, Style
from bdcea.plots.context import Context
from bdcea.questions.one_way import CORRELATED, Curve, ranges, regression_objective
from bdcea.tables.terms import OBJECTIVES, TORNADOES

_ENDS = {"low": ("Input low", "#e69f00"), "high": ("Input high", "#0072b2")}


def one_way(
    context: Context,
    *,
    parameters: Any = None,
    objective: str = "cost_effectiveness",
    top: int = 8,
    runs: Any = None,
) -> Chart:
    """The expected objective with each input at either end of its range."""
    if runs is not None:
        from bdcea.questions import one_way_runs

        return _of_runs(
            context, one_way_runs.ranges(context.result, runs, parameters, objective), top
        )
    objective = regression_objective(objective)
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


def _of_runs(context: Context, table: pd.DataFrame, top: int) -> Chart:
    """From the model's own one-way table, with each input's value at the end of its bar."""
    statistic, panels = TORNADOES[table.attrs["objective"]], []
    for series in context.series():
        rows = pd.DataFrame(table.xs(series.name))
        if statistic == "icer":
            _refuse_negative_icers(rows, table.attrs["stated"])
        rows = rows.loc[context.leading(rows["swing"], top)]
        names, base = [str(name) for name in rows.index], rows["base"].iloc[0]
        bars = _bars(rows, names)[: len(_ENDS)]
        ends = np.append(rows[["low", "high"]].to_numpy(), base)
        rule = marks.zero(across=True)
        if statistic == "icer":
            rule = context.wtp_rule()
            rule = replace(rule, direct=False, style=replace(rule.style, dash="dashed"))
        mean = replace(marks.vertical(base, "Base case", Style(width=1.0)), direct=False)
        ends = np.append(ends, rule.x[0])
        texts = _input_values(rows, bars, np.ptp(ends))
        room = 0.016 * np.ptp(ends) * max((len(t) + 1 for m in texts for t in m.text), default=0)
        reach = (ends[:-1].min() - room, ends[:-1].max() + room, rule.x[0])
        across = replace(context.statistic_axis(statistic), include=reach)
        up = Axis("", marks.places(names, downwards=True))
        panels.append(Panel(across, up, [*bars, rule, mean, *texts], series.name))
        context.note("The numbers at the bars' ends are the inputs' values." * bool(texts))
    context.note(table.attrs["note"])
    if statistic == "icer" and table.attrs["less_effective"]:
        context.note("In a run with less health, the ICER is a saving for each unit lost.")
    if not table.attrs["stated"] and statistic != "icer":
        context.note_basis(statistic)
    return Chart(panels)


def _refuse_negative_icers(rows: pd.DataFrame, stated: bool) -> None:
    is_drawn = (rows[["low", "high", "base"]] >= 0).all(axis=1)
    if not is_drawn.all():
        instead = (
            "Give the table net benefits, or costs and effects"
            if stated
            else "Draw the net benefit, with objective='cost_effectiveness'"
        )
        raise InputError(
            f"objective: the ICER is negative or missing for {is_drawn.idxmin()!r} or in the base "
            f"case. That can be the best result or the worst, so it is not drawn. {instead}."
        )


def _input_values(rows: pd.DataFrame, bars: list[Mark], width: float) -> list[Mark]:
    """Each stands beyond its bar. That of a bar with no length stands opposite the other's."""
    low, high = (np.sign(rows[end] - rows["base"]).to_numpy() for end in _ENDS)
    low = np.where(low != 0, low, np.where(high != 0, -high, -1))
    written = [_values(*each) for each in zip(rows["low_at"], rows["high_at"], strict=True)]
    texts = []
    for at, (bar, sides) in enumerate(
        zip(bars, (low, np.where(high != 0, high, -low)), strict=True)
    ):
        for side, align in ((-1, "right"), (1, "left")):
            shown = [row for row in np.flatnonzero(sides == side) if written[row][at]]
            x, words = bar.x[shown] + side * 0.008 * width, [written[row][at] for row in shown]
            more: dict[str, Any] = {"text": words, "align": align}
            if shown:
                texts.append(
                    marks.mark("text", bar.series, "input", x, bar.y[shown], Style(), **more)
                )
    return texts


def _values(low: float, high: float) -> list[str]:
    """As the table has them, to four figures, or to more if that is what tells them apart.

    >>> _values(0.2, 1 / 3), _values(1800.0, math.nan), _values(1.00001, 1.00002)
    (['0.2', '0.3333'], ['1,800', ''], ['1.00001', '1.00002'])
    """
    apart = (n for n in range(4, 12) if f"{low:.{n}g}" != f"{high:.{n}g}")
    digits = next(apart, 4)
    return ["" if math.isnan(value) else formats.number(value, digits) for value in (low, high)]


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
