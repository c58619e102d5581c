"""Which parameters explain the variance."""

from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart
from bdcea.plots.context import Context
from bdcea.tables.terms import OBJECTIVES, STATISTICS
from bdcea.types import Objective


def ancova(
    context: Context,
    *,
    parameters: Any = None,
    objective: Objective = "cost_effectiveness",
    top: int = 10,
) -> Chart:
    """Each parameter's or set's share of the variance, and what is left unexplained."""
    objective = checks.option(objective, "objective", OBJECTIVES)
    by_comparison = context.result.ancova(parameters, objective=objective)["adjusted"]
    table = pd.DataFrame({label: by_comparison.xs(label) for label in context.result.comparisons})
    explained = table.drop("unexplained")
    names = list(context.leading(explained.max(axis=1), top))
    rows = [*explained.loc[names].to_numpy()]
    if len(names) < len(explained):
        rows.append(explained.drop(names).sum().to_numpy())
        names.append("All others")
    names.append("Unexplained")
    shares, compared, layers = np.array([*rows, table.loc["unexplained"]]), context.series(), []
    for at, series in enumerate(compared):
        y, thickness = marks.side_by_side(len(names), len(compared), at)
        layers.append(
            marks.mark(
                "bars",
                series.name,
                "share",
                shares[:, at],
                -y,
                series.style,
                x2=0,
                thickness=thickness,
                text=names,
                label=series.name,
            )
        )
    context.note("Shares leave out what chance alone would explain.")
    context.note_basis(OBJECTIVES[objective])
    across = Axis(
        f"Share of the variance in {STATISTICS[OBJECTIVES[objective]].lower()}",
        percent=True,
        include=(0,),
    )
    return context.chart(across, Axis("", marks.places(names, downwards=True)), layers)
