"""Health before any strategy."""

from dataclasses import replace

import numpy as np

from bdcea import formats
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Style
from bdcea.plots.context import Context
from bdcea.tables import equity, terms


def baseline(context: Context) -> Chart:
    """Lifetime health by group, with the fitted line and the gap between the end fifths."""
    gradient, groups = equity.baseline(context.result), context.result.groups
    layers = [
        marks.bars(
            "Baseline health",
            gradient.ridits,
            gradient.health,
            0.94 * gradient.size / gradient.size.sum(),
            Style("#a9c6dc"),
            groups,
        )
    ]
    if not np.isnan(gradient.limits).any():
        layers.append(
            marks.whiskers("Baseline health's interval", gradient.ridits, gradient.limits)
        )
    if gradient.line is not None:
        (_, left, right, _), (start, low, high, end) = gradient.line
        unit = terms.baseline_unit(context.result)
        name = f"Fitted line: slope index {formats.number(gradient.sii)} {unit}"
        per_head, total = formats.number(high - low), formats.number(gradient.gap)
        gap = f"Gap between the end fifths: {per_head} each, {total} in all"
        style = Style("#d55e00", "dashed", width=1.3)
        layers.append(
            replace(marks.line(name, "fit", [0, 1], [start, end], Style()), reference=True)
        )
        step = marks.mark("line", "Gap", "gap", [left, right, right], [low, low, high], style)
        layers.append(replace(step, label=gap, reference=True))
        if equity.gap_divisor(context.result) > 1:
            context.note("The groups are very unequal, so the gap spans less of the line.")
    context.note("A bar's width is the group's share of the people.")
    across = replace(
        context.group_axis(),
        categories=dict(zip(gradient.ridits, groups, strict=True)),
        padding=0.01,
    )
    return context.chart(across, Axis(terms.baseline_measure(context.result), include=(0,)), layers)
