"""Who gains and who loses."""

from dataclasses import replace

import numpy as np

from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Panel, Style
from bdcea.plots.context import Context
from bdcea.tables import equity

_PARTS = {
    "benefit": ("Benefit", "#7fb2d6"),
    "opportunity_cost": ("Opportunity cost", "#f0d2a8"),
    "net_benefit": ("Net benefit", "#3f6278"),
}


def by_group(context: Context) -> Chart:
    """Each group's benefit, opportunity cost and net benefit, in a panel for each comparison."""
    result, table, groups = context.result, context.result.by_group, context.result.groups
    panels = []
    for series in context.series():
        limits, layers = equity.group_limits(result, series.pair), [marks.zero()]
        for at, (column, (name, color)) in enumerate(_PARTS.items()):
            x, thickness = marks.side_by_side(len(groups), len(_PARTS), at)
            layers.append(
                marks.bars(name, x, table.xs(series.name)[column], thickness, Style(color), groups)
            )
            if result.n_draws > 1:
                layers.append(marks.whiskers(f"{name}'s interval", x, limits[column]))
        panels.append(
            Panel(
                context.group_axis(),
                Axis(f"Total {context.units}", include=(0,)),
                layers,
                series.name,
            )
        )
    heights = [ends for panel in panels for mark in panel.marks[1:] for ends in (mark.y, mark.y2)]
    for panel in panels:  # One scale for all, so that panels can be compared by eye.
        panel.y.include = (float(np.min(np.array(heights))), float(np.max(np.array(heights))))
    _finish(context, result.n_draws > 1)
    return Chart(panels, columns=2)


def net_by_group(context: Context) -> Chart:
    """Net benefit alone, with every comparison in one panel."""
    result, table, groups = context.result, context.result.by_group, context.result.groups
    compared, layers = context.series(), [marks.zero()]
    with_whiskers = result.n_draws > 1 and len(groups) * len(compared) <= marks.MOST_BARS
    for at, series in enumerate(compared):
        x, _ = marks.side_by_side(len(groups), len(compared) + 1, at + 0.5)
        if with_whiskers:
            limits = equity.group_limits(result, series.pair)["net_benefit"]
            layers.append(marks.whiskers(series.name, x, limits, series.style))
        net = table.xs(series.name)["net_benefit"]
        style = replace(series.style, size=6.0 if len(x) * len(compared) < 40 else 3.0)
        layers.append(
            marks.mark("points", series.name, "mean", x, net, style, text=groups, label=series.name)
        )
    _finish(context, with_whiskers)
    across = replace(context.group_axis(), include=(-0.4, len(groups) - 0.6))
    return context.chart(
        across, Axis(f"Net health benefit ({context.units})", include=(0,)), layers
    )


def _finish(context: Context, with_whiskers: bool) -> None:
    context.note("Whiskers are 95% intervals." if with_whiskers else "")
    context.note_threshold()
