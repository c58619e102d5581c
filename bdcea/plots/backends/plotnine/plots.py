"""A ggplot and compositions that stay readable under the user's themes and facets."""

from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import plotnine as p9
from matplotlib.figure import Figure
from plotnine import composition
from plotnine.scales.scale_continuous import scale_continuous

from bdcea.plots.backends.plotnine.extensions import MAPPED, ReplaceableScales, series_legend
from bdcea.plots.ticks import most_steps, round_places

plot_annotation: Any = getattr(composition, "plot_annotation", None)
"""From plotnine 0.16 it gives a composition a title, a caption and a theme of its own."""

_MINOR = ("axis_ticks_minor_x", "axis_ticks_minor_y", "panel_grid_minor_x", "panel_grid_minor_y")


@dataclass(frozen=True)
class RoundBreaks:
    """Round ticks, in at most `most` steps, and fewer if new limits or facets would crowd them."""

    most: int
    percent: bool
    size: float
    """Of their text, in points."""
    length: float | None = None
    """For x: an estimate of each panel's width in points, while they stand in `columns`."""
    columns: int = 1

    def __call__(self, limits: Any, columns: int | None = None) -> list[float]:
        low, high, most = min(limits), max(limits), self.most
        if self.length is not None and high > low:
            length = self.length * self.columns / (columns or 1)
            most = min(most, most_steps((low, high), length, self.size, self.percent, False))
        while len(places := round_places(low, high, most)) < 2 and most < 11:  # One gives no scale.
            most += 1
        return places


def _facet_breaks(breaks: RoundBreaks, facet: Any, limits: Any) -> list[float]:
    """Unlike a closure, a `partial` of this follows the facet when plotnine copies the plot."""
    return breaks(limits, getattr(facet, "ncol", None))


class ChartPlot(p9.ggplot):
    """It can be drawn again after an edit, and a complete theme leaves room for its text."""

    def __init__(self, table: Any, frame: Any) -> None:
        super().__init__(table, p9.aes("x", "y"))
        self.scales = ReplaceableScales()
        self.frame = frame
        """The part of the theme for which the lines of text were broken."""

    def keep(self, part: Any) -> None:
        """Add to the theme, and to the frame."""
        self.theme += part
        self.frame += part

    def __iadd__(self, other: Any) -> Self:  # type: ignore[misc]
        for part in other if isinstance(other, list | tuple) else [other]:
            complete = isinstance(part, p9.theme) and part.complete
            super().__iadd__(deepcopy(part) + self.frame if complete else part)
        return self

    def draw(self, *, show: bool = False) -> Figure:
        # plotnine changes a plot as it draws it. In a composition, this is a copy already.
        plot = self if hasattr(self, "figure") else deepcopy(self)
        across: Any = plot.scales.get_scales("x")
        if isinstance(breaks := getattr(across, "breaks", None), RoundBreaks):
            across.breaks = partial(_facet_breaks, breaks, plot.facet)
        if all(map(plot.theme.T.is_blank, _MINOR)):  # Unseen, they would still be made and styled.
            for scale in plot.scales:
                if isinstance(scale, scale_continuous) and scale.minor_breaks is True:
                    scale.minor_breaks = None
        for name in MAPPED:
            if isinstance(guide := getattr(plot.guides, name), series_legend):
                guide.plot = plot
        return p9.ggplot.draw(plot, show=show)


class _Composition(composition.Compose):
    """It can be drawn again after an edit, and keeps its size under a complete theme."""

    frame: Any = None
    """The part of its own theme that a complete theme must not replace, if it has a theme."""

    def __and__(self, rhs: Any) -> Any:
        edited: Any = super().__and__(rhs)
        if self.frame is not None and isinstance(rhs, p9.theme) and rhs.complete:
            return edited + plot_annotation(theme=self.frame)
        return edited

    def draw(self, *, show: bool = False) -> Figure:
        return composition.Compose.draw(deepcopy(self), show=show)


class ChartRow(_Composition, composition.Beside):
    """Plots side by side."""


class ChartStack(_Composition, composition.Stack):
    """Rows of plots."""
