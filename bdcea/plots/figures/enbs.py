"""A study's value less its cost, by its size."""

from dataclasses import replace
from typing import Any

from bdcea.errors import InputError
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart
from bdcea.plots.context import Context
from bdcea.plots.figures.evsi import curve, size_axis, studies, study_style


def enbs(context: Context, parameters: Any, n: Any, **design: Any) -> Chart:
    """Each study's expected net benefit, with the best size marked."""
    if design["fixed_cost"] is None and design["cost_per_participant"] is None:
        raise InputError("enbs needs the study's cost: give fixed_cost or cost_per_participant.")
    tables = studies(context, parameters, n, **design)
    layers = [marks.zero()]
    for at, (name, table) in enumerate(tables.items()):
        layers += curve(name, "ENBS", table["enbs"], study_style(context, at))

    best = {name: table.loc[table["best"], "enbs"] for name, table in tables.items()}
    leader = max(best, key=lambda name: best[name].item())
    size, value = best[leader].index[0], best[leader].item()
    if value > 0:
        style = replace(study_style(context, list(tables).index(leader)), size=9, outline=True)
        label = f"Best size: {size:,}"
        layers.append(marks.mark("points", leader, "best", size, value, style, label=label))
        if size == tables[leader].index[-1] and len(tables[leader]) > 1:
            context.note("The best is the largest size tried, so a larger one may be better.")
    else:
        context.note("No study of these sizes is worth its cost.")
    up = Axis(f"Expected net benefit of sampling ({context.result.currency})", include=(0,))
    return context.chart(size_axis(tables), up, layers)
