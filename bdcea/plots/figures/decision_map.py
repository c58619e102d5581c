"""The best strategy over two value judgements."""

from dataclasses import replace
from typing import Any

import numpy as np

from bdcea import formats
from bdcea.plots import marks
from bdcea.plots.chart import MARKERS, Axis, Chart, Style
from bdcea.plots.context import Context
from bdcea.questions.decision_map import decision_map as best_strategies


def decision_map(context: Context, *, etas: Any = None, thresholds: Any = None) -> Chart:
    """The strategy with most expected welfare, and its probability, by η and threshold."""
    result = context.result
    columns, rows, best, probability = best_strategies(result, etas, thresholds)
    legible = result.n_draws > 1 and max(best.shape) <= 13
    gap = "\n" if context.palette.theme.page else ""  # A journal's column has narrow cells.
    tiles, texts = [], []
    for s in np.unique(best[best >= 0]):
        (y, x), name = np.nonzero(best == s), result.strategies[s]
        style, sure = replace(context.palette.strategy(s), opacity=0.55), probability[y, x]
        about = [
            f"η = {columns[i]:g}, {context.money(rows[j])}"
            + ("" if np.isnan(p) else f": probability {formats.chance(p, result.n_draws)}")
            for i, j, p in zip(x, y, sure, strict=True)
        ]
        shade = 0.15 + 0.4 * np.nan_to_num(sure, nan=1)
        label = f"{MARKERS[style.marker]} {name}"
        tiles.append(
            marks.mark(
                "tiles",
                name,
                "best",
                x,
                y + 0.47,
                style,
                y2=y - 0.47,
                thickness=0.95,
                opacity=shade,
                text=about,
                label=label,
            )
        )
        words = [MARKERS[style.marker] + (gap + _whole_percent(p) if legible else "") for p in sure]
        texts.append(marks.mark("text", "", "probability", x, y, Style(), text=words))
    if result.n_draws > 1:
        shown = "Numbers (%)" if legible else "Deeper shades"
        context.note(f"{shown} give the probability that the strategy is best.")
    context.note("In blank cells a group has no health left." if (best < 0).any() else "")
    threshold = f"Opportunity cost threshold ({result.currency} per {context.unit})"
    return context.chart(
        replace(
            context.eta_axis(),
            categories=marks.places([*map(formats.exact, columns)]),
            include=(-0.5, len(columns) - 0.5),
        ),
        Axis(
            threshold,
            marks.places([*map(formats.number, rows)]),
            include=(-0.5, len(rows) - 0.5),
            padding=0,
        ),
        tiles + texts,
    )


def _whole_percent(share: float) -> str:
    return ">99" if share >= 0.995 else f"{100 * share:.0f}"
