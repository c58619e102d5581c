"""Which parameters are worth more research."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.errors import InputError
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Panel, Style
from bdcea.plots.context import Context
from bdcea.tables import needs
from bdcea.tables.choice import best_choice
from bdcea.tables.terms import OBJECTIVES, objective_unit


def information_rank(
    context: Context,
    *,
    parameters: Any = None,
    objectives: Sequence[str] | None = None,
    top: int = 12,
) -> Chart:
    """The value of knowing each parameter, for health and for equity side by side."""
    result = context.result
    if objectives is None:
        with_equity = needs.has_health(result)
        objectives = ["health", "equity"] if with_equity else ["cost_effectiveness"]
    given = [objectives] if isinstance(objectives, str) else list(objectives)
    if not given:
        raise InputError("objectives: is empty; it needs at least one.")
    names = [checks.option(name, "objectives", OBJECTIVES) for name in given]
    tables = {name: result.evppi(parameters, objective=name) for name in names}
    importance = pd.concat([table["share_of_evpi"] for table in tables.values()], axis=1).max(
        axis=1
    )
    shown = list(context.leading(importance, top))
    panels, y = [], -np.arange(len(shown))
    for name, table in tables.items():
        value, error = table.loc[shown, "evppi"], table.loc[shown, "se"]
        lower, upper = (value - error).clip(0), value + error
        whiskers = marks.whiskers_across("Standard error", lower, upper, y, "error")
        bars = marks.mark(
            "bars", "EVPPI", "value", value, y, Style("#7fb2d6"), x2=0, thickness=0.7, text=shown
        )
        title = name.replace("_", "-").capitalize()
        if best_choice(result, name).evpi == 0:
            title += ": no draw changes the choice"
        across = Axis(
            f"EVPPI ({objective_unit(result, name)})",
            include=(0,) if value.max() + error.max() else (0, 1),
        )
        panels.append(
            Panel(across, Axis("", marks.places(shown, downwards=True)), [bars, whiskers], title)
        )
        context.note_basis(OBJECTIVES[name])
    context.note("Whiskers are one standard error.")
    return Chart(panels, columns=2)
