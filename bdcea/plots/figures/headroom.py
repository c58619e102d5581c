"""How far each strategy's price could rise."""

from typing import Any

import numpy as np

from bdcea.errors import InputError
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Style
from bdcea.plots.context import Context

_OBJECTIVES = {
    "cost_effectiveness": ("Cost-effectiveness", "#7fb2d6"),
    "health": ("Health", "#f0d2a8"),
    "welfare": ("Welfare", "#3f6278"),
}


def headroom(context: Context) -> Chart:
    """Each comparison's headroom by each objective."""
    result, names = context.result, [series.name for series in context.series()]
    with_whiskers = result.n_draws > 1 and len(names) * len(_OBJECTIVES) <= marks.MOST_BARS
    table = result.headroom(level=0.95 if with_whiskers else None)
    shown = [name for name in _OBJECTIVES if table[name].notna().any()]
    if not shown:
        raise InputError("headroom: there is nothing to draw, because nobody is treated.")
    layers = [marks.zero(across=True)]
    for at, objective in enumerate(shown):
        (label, color), values = _OBJECTIVES[objective], table[objective].to_numpy()
        places, thickness = marks.side_by_side(len(names), len(shown), at)
        y, has = -places, np.isfinite(values)
        bars: dict[str, Any] = {"x2": 0, "thickness": thickness, "text": table.index[has]}
        layers.append(
            marks.mark(
                "bars", label, "mean", values[has], y[has], Style(color), label=label, **bars
            )
        )
        if with_whiskers:
            lower, upper = (table[f"{objective}_{end}"].to_numpy() for end in ("lower", "upper"))
            has = np.isfinite(lower + upper)
            whiskers = marks.whiskers_across(f"{label}'s interval", lower[has], upper[has], y[has])
            layers += [whiskers] * bool(has.any())
    context.note("Whiskers are 95% intervals." if with_whiskers else "")
    context.note_wtp()
    if len(shown) > 1:
        context.note_basis("ede_gain" if "welfare" in shown else "nhb")
    return context.chart(
        Axis(f"Room for extra cost ({result.currency} per person treated)", include=(0,)),
        Axis("", marks.places(names, downwards=True), include=(0.5, 0.5 - len(names))),
        layers,
    )
