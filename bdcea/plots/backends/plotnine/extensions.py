"""Small extensions of plotnine's own classes, for the few things that those do not do."""

from copy import copy
from dataclasses import dataclass, field
from typing import Any

import plotnine as p9
from matplotlib.transforms import offset_copy
from plotnine.scales.scales import Scales

from bdcea.plots.backends.matplotlib.style import plain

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

    def setup(self, guides: Any) -> None:
        super().setup(guides)
        plot = guides.plot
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
        listed = copy(scale)
        listed.breaks, listed.labels = list(self.entries), self.entries
        if self.hollow and aesthetic == "color":
            names = listed.get_bounded_breaks()
            colours = zip(names, scale.map(names), strict=True)
            fills = ["white" if name in self.hollow else colour for name, colour in colours]
            self.override_aes = {"fill": fills}
        return super().train(listed, aesthetic)  # type: ignore[no-untyped-call]


class geom_corner_text(p9.geom_text):
    """Text moved `dx` and `dy` points from a corner, so that its lines stay apart at any size.

    The corner lies on the limits, so it is not `x` and `y`, for which a scale would make room.
    """

    REQUIRED_AES = {"label", "corner_x", "corner_y", "dx", "dy"}  # noqa: RUF012

    @staticmethod
    def draw_group(data: Any, panel_params: Any, coord: Any, ax: Any, params: Any) -> None:
        before = len(ax.texts)
        placed = data.assign(x=data["corner_x"], y=data["corner_y"])
        p9.geom_text.draw_group(placed, panel_params, coord, ax, params)
        for text, dx, dy in zip(ax.texts[before:], data["dx"], data["dy"], strict=True):
            text.set_transform(offset_copy(ax.transData, ax.figure, dx, dy, "points"))
            text.set_bbox({"facecolor": "white", "linewidth": 0, "pad": 0.3})
