"""How impacts are distributed among diseases."""

from typing import Any

import numpy as np

from bdcea.diseases.benchmark import histogram
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Style
from bdcea.plots.context import Context
from bdcea.plots.figures.disease_impacts import IMPACT, benchmark


def disease_histogram(
    context: Context,
    *,
    bcr: float = 1,
    opportunity_cost_shares: Any = "flat",
    corrected: bool = True,
) -> Chart:
    """The number of diseases by impact and class, with the result's own marked."""
    table, comparisons = benchmark(context, bcr, opportunity_cost_shares, corrected)
    counts, step = histogram(table)
    x, below, layers = counts.index.to_numpy(), np.zeros(len(counts)), []
    for name, color in (("small", "#c5d8e6"), ("medium", "#7fa6c4"), ("large", "#3f6278")):
        count = counts[name].to_numpy() if name in counts else 0 * below
        some, label = count > 0, name.capitalize()
        layers.append(
            marks.mark(
                "bars",
                label,
                "diseases",
                x[some],
                (below + count)[some],
                Style(color),
                y2=below[some],
                thickness=0.92 * step,
                label=label,
            )
        )
        below = below + count
    layers += [marks.series_rule(series.name, value, series.style) for series, value in comparisons]
    return context.chart(
        Axis(IMPACT, include=tuple(value for _, value in comparisons)),
        Axis("Diseases", include=(0,)),
        layers,
    )
