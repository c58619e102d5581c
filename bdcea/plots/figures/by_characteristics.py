"""Who gains, over two characteristics at once."""

from dataclasses import replace

import numpy as np

from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Panel
from bdcea.plots.context import Context
from bdcea.tables import characteristics


def by_characteristics(context: Context, across: str | None = None, by: str | None = None) -> Chart:
    """Net health benefit per head, along one characteristic, with a series for each of another."""
    result = context.result
    first, second = characteristics.two_of(result, across, by)
    panels, heights, with_whiskers = [], [0.0], False
    for series in context.series():
        cells = characteristics.net_benefit_per_head(result, series.pair, first, second)
        with_whiskers = result.n_draws > 1 and len(cells.mean) <= marks.MOST_BARS
        heights += [*cells.mean, *(cells.limits.ravel() if with_whiskers else ())]
        layers = [marks.zero()]
        for at, level in enumerate(second.levels):
            own, name = cells.by == at, f"{second.name}: {level}"
            shift = 0.5 * (at - (len(second.levels) - 1) / 2) / len(second.levels)
            x, y = cells.across[own] + shift, cells.mean[own]
            style = replace(context.palette.nth(at + 1), size=6.0 if len(own) < 40 else 4.0)
            if first.ranked and len(x) > 1:
                layers.append(marks.line(name, "trend", x, y, replace(style, width=1.0), False))
            if with_whiskers:
                layers.append(marks.whiskers(name, x, cells.limits[:, own], style))
            text = np.array(first.levels)[cells.across[own].astype(int)].tolist()
            layers.append(marks.mark("points", name, "mean", x, y, style, text=text, label=name))
        order = " (most to least disadvantaged)" * first.ranked
        ends = (-0.4, len(first.levels) - 0.6)
        x_axis = Axis(first.name + order, marks.places(first.levels), include=ends)
        label = f"Net health benefit ({context.units} per {characteristics.PER:,} people)"
        panels.append(Panel(x_axis, Axis(label), layers, series.name))
    for panel in panels:  # One scale for all, so that panels can be compared by eye.
        panel.y.include = (min(heights), max(heights))
    context.note("Whiskers are 95% intervals." if with_whiskers else "")
    context.note_threshold()
    return Chart(panels, columns=min(2, len(panels)))
