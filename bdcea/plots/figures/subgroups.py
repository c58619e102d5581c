"""Cost-effectiveness within each group."""

from dataclasses import replace

import numpy as np

from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart
from bdcea.plots.context import Context


def subgroups(context: Context) -> Chart:
    """Each comparison's incremental net benefit within each group."""
    result, table = context.result, context.result.subgroups()
    groups, compared, layers = list(table.index.unique("group")), context.series(), [marks.zero()]
    count = len(groups) * len(compared)
    with_whiskers = result.n_draws > 1 and count <= marks.MOST_BARS
    for at, series in enumerate(compared):
        x, _ = marks.side_by_side(len(groups), len(compared) + 1, at + 0.5)
        mean, *limits = table.xs(series.name)[["eib", "eib_lower", "eib_upper"]].to_numpy().T
        if with_whiskers:
            layers.append(marks.whiskers(series.name, x, np.array(limits), series.style))
        style = replace(series.style, size=6.0 if count < 40 else 3.0)
        layers.append(
            marks.mark(
                "points", series.name, "mean", x, mean, style, text=groups, label=series.name
            )
        )
    context.note("Whiskers are 95% intervals." if with_whiskers else "")
    context.note_wtp()
    across = context.group_axis() if result.population else Axis("Group", marks.places(groups))
    return context.chart(
        replace(across, include=(-0.4, len(groups) - 0.6)),
        context.money_axis("Incremental net benefit"),
        layers,
    )
