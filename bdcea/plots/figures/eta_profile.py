"""Welfare across aversion to inequality."""

from dataclasses import replace
from typing import Any

import numpy as np

from bdcea import formats
from bdcea.errors import InputError
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart
from bdcea.plots.context import Context
from bdcea.tables import equity, needs


def eta_profile(context: Context, *, band: bool | None = None, others: Any = None) -> Chart:
    """Each comparison's expected gain in welfare across η, and the η at which it changes sign."""
    context.need_health("eta_profile")
    compared = context.series(others)
    shaded = context.shades(band, compared)
    bands, curves, turns = [], [], []
    for series in compared:
        result, label = series.result, series.pair.label
        needs.need_health(result, "eta_profile")
        if result.welfare != context.result.welfare:
            raise InputError("others: must have the same welfare family, or η means another thing.")
        if shaded and result.n_draws > 1:
            bands.append(
                marks.band(series.name, *equity.eta_band(result, series.pair), series.style)
            )
        critical_eta = result.trade_off["critical_eta"][label]
        curve = marks.line(
            series.name, "mean", result.eta_grid, result.eta_profile[label], series.style
        )
        if not np.isnan(critical_eta):
            curve.label = f"{series.name}: turns at η = {formats.number(critical_eta)}"
            style = replace(series.style, hollow=True)
            turns.append(marks.mark("points", series.name, "critical η", critical_eta, 0, style))
        curves.append(curve)
    context.note_threshold()
    context.note_differences(compared, with_eta=False)
    axis = Axis(f"Gain in equally distributed equivalent health ({context.units})", include=(0,))
    return context.chart(
        context.eta_axis(), axis, [marks.zero(), *bands, *curves, *turns, *context.eta_rules()]
    )
