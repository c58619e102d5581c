"""Small extensions of plotnine's own classes, for the few things that those do not do."""

from copy import copy
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import plotnine as p9
from plotnine.scales.scales import Scales

from bdcea.plots.backends.matplotlib.style import plain
from bdcea.plots.backends.matplotlib.texts import CornerText, LineName

MAPPED = ("color", "fill", "shape", "linetype")
"""The aesthetics that come from `series`."""


class ReplaceableScales(Scales):
    """A plot's scales, which the user may replace without a warning that one is there already."""

    def append(self, sc: Any) -> None:
        self[:] = [scale for scale in self if sc.aesthetics[0] not in scale.aesthetics]
        super().append(sc)


@dataclass
class series_legend(p9.guide_legend):
    """One legend for every aesthetic of `series`, which stays one when a scale is replaced.

    plotnine merges guides only if their titles and labels agree. So all of them take the title,
    breaks and labels that the user has given to any of those scales, or else the chart's.
    (plotnine finds a guide's theme by the last word of its name.)
    """

    entries: dict[str, str] = field(default_factory=dict)
    """The legend's text for each series that it lists."""
    hollow: frozenset[str] = frozenset()

    plot: Any = field(default=None, repr=False, compare=False)
    """The plot that is being drawn."""

    def _follow_scales(self) -> None:
        plot = getattr(self.plot, "built", self.plot)  # From 0.16, plotnine trains a copy.
        scales = [scale for name in MAPPED if (scale := plot.scales.get_scales(name))]
        titles = [*(scale.name for scale in scales), *(plot.labels.get(n, "") for n in MAPPED)]
        self.title = next(filter(None, titles), "")
        for scale in scales:
            if scale.breaks is not True or scale.labels is not True:
                breaks = scale.get_bounded_breaks()
                usual = [self.entries.get(name, plain(str(name))) for name in breaks]
                labels = usual if scale.labels is True else scale.get_labels(breaks)
                self.entries = dict(zip(breaks, labels, strict=True))
        if self.elements.position in ("left", "right"):
            self.ncol = 1

    def train(self, scale: Any, aesthetic: Any = None) -> Any:
        self._follow_scales()
        listed = copy(scale)
        listed.breaks, listed.labels = list(self.entries), self.entries
        if self.hollow and aesthetic == "color":
            names = listed.get_bounded_breaks()
            colours = zip(names, scale.map(names), strict=True)
            fills = ["white" if name in self.hollow else colour for name, colour in colours]
            self.override_aes = self.override_aes | {"fill": fills}
        return super().train(listed, aesthetic)  # type: ignore[no-untyped-call]


class geom_line_name(p9.geom_text):
    """Text beside the point `xend`, `yend` of a line, which stays in the panel under new limits."""

    REQUIRED_AES = {"label", "x", "y", "xend", "yend", "vertical"}  # noqa: RUF012

    @staticmethod
    def draw_group(data: Any, panel_params: Any, coord: Any, ax: Any, params: Any) -> None:
        before = len(ax.texts)
        p9.geom_text.draw_group(data.copy(), panel_params, coord, ax, params)
        lines = coord.transform(data, panel_params)
        upright = lines["vertical"] & (not isinstance(coord, p9.coord_flip))
        places = zip(lines["xend"], lines["yend"].mask(upright), strict=True)
        for text, place in zip(ax.texts[before:], places, strict=True):
            LineName.replace(text, place)


class geom_corner_text(p9.geom_text):
    """Text `dx` and `dy` points from the corner where x and y have the signs `east` and `north`.

    The corner lies on the limits, so it is not `x` and `y`, for which a scale would make room.
    """

    REQUIRED_AES = {"label", "east", "north", "dx", "dy"}  # noqa: RUF012

    @staticmethod
    def draw_group(data: Any, panel_params: Any, coord: Any, ax: Any, params: Any) -> None:
        before = len(ax.texts)
        p9.geom_text.draw_group(data.assign(x=0.0, y=0.0), panel_params, coord, ax, params)
        sides = ["north", "east"] if isinstance(coord, p9.coord_flip) else ["east", "north"]
        with np.errstate(invalid="ignore"):  # A logarithmic scale has no quadrants.
            east, north = (
                np.asarray(view.scale.transform(data[side].astype(float)))
                for view, side in zip((panel_params.x, panel_params.y), sides, strict=True)
            )
        for at, text in enumerate(ax.texts[before:]):
            text.set_bbox({"facecolor": "white", "linewidth": 0, "pad": 0.3})
            CornerText.replace(text, (east[at], north[at]), tuple(data[["dx", "dy"]].iloc[at]))
