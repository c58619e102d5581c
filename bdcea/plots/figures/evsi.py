"""What a study is worth, by its size."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.errors import InputError
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Mark, Style
from bdcea.plots.context import MOST_WITH_BANDS, Context
from bdcea.tables.terms import OBJECTIVES, objective_unit


def size_axis(tables: Mapping[str, pd.DataFrame]) -> Axis:
    are_unequal = any("arms" in table for table in tables.values())
    return Axis(f"Size of the study, in {'all arms' if are_unequal else 'each arm'}", include=(0,))


def studies(context: Context, parameters: Any, n: Any, **design: Any) -> dict[str, pd.DataFrame]:
    """Each study's table by its label, in rising order of size."""
    if isinstance(parameters, Mapping) and not parameters:
        raise InputError("parameters: is empty; it needs at least one study.")
    tables = {}
    for label, names in (
        parameters.items() if isinstance(parameters, Mapping) else [("", parameters)]
    ):
        table = context.result.evsi(names, n, **design)
        name = checks.label(label, "parameters") or ", ".join(table.attrs["parameters"])
        tables[name] = table.sort_index(kind="stable")
    context.note_basis(OBJECTIVES[checks.option(design["objective"], "objective", OBJECTIVES)])
    return tables


def study_style(context: Context, at: int) -> Style:
    return replace(context.palette.nth(len(context.result.strategies) + at), dash="solid")


def curve(name: str, role: str, values: "pd.Series[float]", style: Style) -> list[Mark]:
    """A line, with a dot at each size that was valued if there are few."""
    line = marks.line(name, role, values.index, values, style)
    if not 1 < len(values) <= 25:
        return [line]
    return [line, marks.mark("points", name, role, values.index, values, replace(style, size=4))]


def evsi(context: Context, parameters: Any, n: Any, **design: Any) -> Chart:
    """Each study's EVSI, under the EVPPI of the parameters that it observes."""
    tables = studies(context, parameters, n, **design)
    bands, lines = [], []
    for at, (name, table) in enumerate(tables.items()):
        style, ceiling = study_style(context, at), table.attrs["evppi"]
        if len(tables) <= MOST_WITH_BANDS:
            limits = table["evsi"].to_numpy() + np.outer([-1.96, 1.96], table["se"])
            draw = marks.band if len(table) > 1 else marks.whiskers
            bands.append(draw(name, table.index, limits.clip(0), style))
        lines += curve(name, "EVSI", table["evsi"], style)
        dashed, ends = replace(style, dash="dashed", width=1.0), [0, table.index[-1]]
        label = "Ceiling: the EVPPI" if len(tables) == 1 else None
        lines.append(marks.mark("line", name, "EVPPI", ends, ceiling, dashed, label=label))
    if len(tables) > 1:
        context.note("Dashed lines are each study's ceiling, the EVPPI.")
    if bands:
        context.note("Intervals are 1.96 standard errors.")
    objective = checks.option(design["objective"], "objective", OBJECTIVES)
    unit = objective_unit(context.result, objective)
    up = Axis(f"EVSI for {objective.replace('_', '-')} ({unit})", include=(0,))
    return context.chart(size_axis(tables), up, [*bands, *lines])
