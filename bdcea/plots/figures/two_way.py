"""The best strategy over two of the model's inputs."""

from dataclasses import replace

import numpy as np

from bdcea import checks
from bdcea.arrays import BoolArray, IntArray
from bdcea.plots import marks
from bdcea.plots.chart import MARKERS, Axis, Chart, Mark, Style
from bdcea.plots.context import Context
from bdcea.questions.two_way import BestMap, Side, best_map
from bdcea.tables.terms import OBJECTIVES, STATISTICS
from bdcea.types import Objective

_SURE, _UNSURE = 0.55, 0.25


def two_way(
    context: Context, x: str, y: str, *, objective: Objective = "cost_effectiveness"
) -> Chart:
    """The strategy with the highest expected objective, given two inputs."""
    statistic = OBJECTIVES[checks.option(objective, "objective", OBJECTIVES)]
    regions = best_map(context.result, x, y, objective)
    across, up, best, sure = regions
    layers = [mark for s in np.unique(best[best >= 0]) for mark in _region(context, regions, s)]
    layers.sort(key=lambda mark: mark.kind != "tiles")
    if not (across.levels or up.levels):
        style = Style(marker="star", size=10.0, outline=True)
        layers.append(marks.mark("points", "", "mean", across.mean, up.mean, style, label="Means"))
    measure = STATISTICS[statistic].lower().removeprefix("incremental ")
    context.note(f"The best strategy has the highest expected {measure}, given both inputs.")
    context.note("Where it is pale, the draws cannot say." if (~sure & (best >= 0)).any() else "")
    context.note("Blank parts are far from every draw." if (best < 0).any() else "")
    context.note("Other inputs vary as they do in the draws.")
    context.note_basis(statistic)
    return context.chart(_axis(across), _axis(up), layers)


def _axis(side: Side) -> Axis:
    places = None if side.levels is None else marks.places(side.levels)
    return Axis(side.name, places, include=(side.edges[0], side.edges[-1]), padding=0)


def _runs(cells: BoolArray) -> tuple[IntArray, IntArray, IntArray]:
    """The column, the first row and the row past the end of each upright run of cells."""
    steps = np.diff(cells.astype(int), axis=1, prepend=0, append=0)
    (column, start), (_, stop) = np.nonzero(steps > 0), np.nonzero(steps < 0)
    return column, start, stop


def _region(context: Context, regions: BestMap, strategy: int) -> list[Mark]:
    """Where one strategy is best, with its symbol in the middle for those who cannot see colour."""
    across, up, best, sure = regions
    name, style = context.result.strategies[strategy], context.palette.strategy(strategy)
    here, symbol = best == strategy, MARKERS[style.marker]
    certain, doubtful = _runs(here & sure), _runs(here & ~sure)
    column, start, stop = np.hstack([certain, doubtful])
    x, y = ((side.edges[1:] + side.edges[:-1]) / 2 for side in (across, up))
    tiles = marks.mark(
        "tiles",
        name,
        "best",
        x[column],
        up.edges[stop],
        replace(style, opacity=_SURE),
        y2=up.edges[start],
        thickness=across.edges[1] - across.edges[0],
        opacity=np.repeat([_SURE, _UNSURE], [len(certain[0]), len(doubtful[0])]),
        text=[name] * len(column),
        label=f"{symbol} {name}",
    )
    cells = np.argwhere(here)
    i, j = cells[np.square(cells - cells.mean(axis=0)).sum(axis=1).argmin()]
    return [tiles, marks.mark("text", "", "symbol", x[i], y[j], Style(), text=[symbol])]
