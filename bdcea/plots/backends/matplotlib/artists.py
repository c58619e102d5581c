"""Small extensions of matplotlib's own classes, which keep working as the user edits a figure."""

import io
import sys
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.ticker import Formatter, MaxNLocator
from matplotlib.transforms import Bbox, BboxBase

from bdcea.plots.ticks import most_steps, round_places, tick_texts


class ChartFigure(Figure):
    """A figure that a notebook shows once, whether or not pyplot knows it."""

    def release(self) -> None:
        """Take it from pyplot's list of open figures. It can still be edited and saved."""
        if self.canvas.manager is not None:
            sys.modules["matplotlib.pyplot"].close(self)

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        # The inline backend shows every open figure after a cell, even one just shown as its value.
        if "inline" in _pyplot_backend():
            self.release()
        return {}

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        self.savefig(stream, format="png")
        return stream.getvalue()


def _pyplot_backend() -> str:
    pyplot = sys.modules.get("matplotlib.pyplot")
    return str(pyplot.get_backend(auto_select=False)) if pyplot else ""


class FooterLayout(ConstrainedLayoutEngine):
    """Constrained layout above a legend and a note, which it would otherwise lay on each other."""

    note: Text | None = None
    legend: Legend | None = None

    def execute(self, fig: Figure) -> Any:
        pad = self.get()["h_pad"] / fig.get_figheight()
        floor = 0.0
        if self.note in fig.texts and self.note.get_visible():
            self.note.set_y(pad)
            # Left to itself, a text is measured at the resolution of its last drawing.
            renderer = RendererAgg(1, 1, fig.dpi)  # type: ignore[no-untyped-call]
            floor = 1.5 * pad + self.note.get_window_extent(renderer).height / fig.bbox.height
        if self.legend in fig.legends and self.legend.get_visible():
            self.legend.set_bbox_to_anchor((0, floor, 1, 1 - floor))
            extent = self.legend.get_window_extent()
            if extent.y0 < (floor + 0.1) * fig.bbox.height:  # The user may have moved it.
                floor = extent.y1 / fig.bbox.height
        floor = min(floor, 0.8)
        self.set(rect=(0, floor, 1, 1 - floor))
        return super().execute(fig)


class LegendBelow(Legend):
    """An Axes' legend that hangs under the x label, wherever that comes to be."""

    moved = False

    @classmethod
    def add_to(cls, ax: Axes, **options: Any) -> None:
        legend = cls(ax, borderaxespad=0.25, **options)
        legend.moved = False
        ax.legend_ = legend

    def remove(self) -> None:
        self.axes.legend_ = None

    def set_bbox_to_anchor(self, bbox: Any, transform: Any = None) -> None:
        self.moved = True
        super().set_bbox_to_anchor(bbox, transform)

    def set_loc(self, loc: Any = None) -> None:
        self.moved = True
        super().set_loc(loc)

    def get_bbox_to_anchor(self) -> BboxBase:
        if self.moved:
            return super().get_bbox_to_anchor()
        area, label = self.axes.bbox, self.axes.xaxis.label
        shown = label.get_visible() and self.axes.xaxis.get_label_position() == "bottom"
        under = (label.get_window_extent() if shown else self.axes.xaxis.get_tightbbox() or area).y0
        return Bbox.from_extents(area.x0, under - 1, area.x1, min(under, area.y0))


class RoundTickLocator(MaxNLocator):
    """Round ticks, as many as the axis has room for at its present length and range."""

    def __init__(self, percent: bool, size: float) -> None:
        super().__init__()
        self.percent, self.size = percent, size

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        axis: Any = self.axis
        upright = axis.axis_name == "y"
        length = 72 * axis.axes.bbox.size[int(upright)] / axis.axes.figure.dpi
        size = axis.majorTicks[0].label1.get_size() if axis.majorTicks else self.size
        low, high = sorted(self.nonsingular(vmin, vmax))
        return round_places(low, high, most_steps((low, high), length, size, self.percent, upright))


class WholeValueFormatter(Formatter):
    """Text such as 20,000, 500M or 40%, with no factor or offset kept elsewhere."""

    def __init__(self, percent: bool) -> None:
        self.percent = percent

    def __call__(self, x: float, pos: int | None = None) -> str:
        return tick_texts([x], self.percent)[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        return tick_texts(values, self.percent)

    def format_data_short(self, value: float) -> str:
        return self(float(f"{value:.4g}"))
