"""The result against the size of a price cut. The cut that is in force is never marked."""

from dataclasses import replace

import numpy as np

from bdcea import formats
from bdcea.errors import InputError
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Panel
from bdcea.plots.context import Context
from bdcea.questions import headroom
from bdcea.tables import costing

_STATISTICS = {"cost_effectiveness": "eib", "health": "nhb", "welfare": "ede_gain"}
_TITLES = {
    "cost_effectiveness": "Cost-effectiveness",
    "health": "Total health",
    "welfare": "Welfare",
}


def break_even_cut(context: Context, *, part: str) -> Chart:
    """Each objective by the cut from the first strategy's list price, and where it is 0."""
    result, compared = context.result, context.series()
    table = result.break_even_cut(part)
    shown = [name for name in _STATISTICS if table[name].notna().any()]
    if not shown:
        raise InputError(
            f"break_even_cut: there is nothing to draw, as a cut in {part!r} changes no result."
        )
    # The axis reaches a price that could rise, as far as to twice the list price.
    lowest = float(np.nanmin(table.to_numpy()))
    cuts = np.linspace(max(min(0.0, lowest - 0.05), -1.0), 1, 21)
    curves, panels = headroom.by_cut(result, part, cuts), []
    for objective in shown:
        layers = [marks.zero()]
        for series in compared:
            if np.isnan(even := table[objective][series.name]):
                continue
            values = curves[series.name][objective]
            has = np.isfinite(values)
            line = marks.line(series.name, "mean", cuts[has], values[has], series.style)
            line.label = (
                f"{series.name}: {_words(even)}" if compared[1:] else _words(even).capitalize()
            )
            layers.append(line)
            if cuts[0] <= even <= 1:
                style = replace(series.style, hollow=True)
                layers.append(marks.mark("points", series.name, "break-even", even, 0, style))
        across = Axis(f"Cut in the list price of {part}", percent=True, padding=0.02)
        up = replace(context.statistic_axis(_STATISTICS[objective]), include=(0,))
        panels.append(Panel(across, up, layers, _TITLES[objective] * (len(shown) > 1)))
        context.note_basis(_STATISTICS[objective])
    context.note(f"{compared[0].name}." * (len(compared) == 1))
    context.note(costing.REVEALS * costing.has_cuts(result))
    return Chart(panels, columns=2)


def _words(cut: float) -> str:
    if cut > 1:
        return "does not break even when free"
    size = formats.number(100 * abs(cut))
    return f"breaks even at a {'cut' if cut >= 0 else 'rise'} of {size}%"
