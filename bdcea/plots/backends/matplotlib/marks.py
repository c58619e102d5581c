"""Each kind of mark as matplotlib's own artist."""

from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from bdcea.plots import ranges
from bdcea.plots.backends.matplotlib import style
from bdcea.plots.backends.matplotlib.style import SHAPES, linestyle, plain, visible
from bdcea.plots.backends.matplotlib.texts import CornerText, LineName
from bdcea.plots.chart import INK, Lettering, Mark, Panel, Style


def draw_marks(ax: Axes, panel: Panel, text: Lettering) -> None:
    keyed: set[str] = set()
    for depth, mark in enumerate(panel.marks):
        # `ax.legend()` lists the labels that do not start with an underscore.
        label = f"_{mark.series}: {mark.role}"
        if mark.label and mark.label not in keyed:
            keyed.add(mark.label)
            label = "\N{ZERO WIDTH SPACE}" * mark.label.startswith("_") + mark.label
        common = {"zorder": 2 + 0.4 * depth / len(panel.marks), "label": plain(label)}
        if mark.kind == "text":
            _text(ax, mark, text.small, common)
        else:
            _shape(ax, mark, common)


def legend_entries(entries: list[Mark], text: Lettering) -> dict[str, Any]:
    """The arguments of a legend of these marks."""

    def handle(mark: Mark) -> Artist:
        look = mark.style
        if mark.glyph == "patch":
            return Patch(facecolor=visible(look.color), alpha=look.opacity, linewidth=0)
        return Line2D([], [], **_points(look) if mark.glyph == "point" else _line(look))

    usual = {"frameon": False, "handlelength": 2.2, "columnspacing": 1.2, "labelspacing": 0.35}
    chosen = {name: value for name, value in usual.items() if not style.is_set(f"legend.{name}")}
    return chosen | {
        "handles": [handle(mark) for mark in entries],
        "labels": [plain(mark.label or "") for mark in entries],
        "fontsize": text.legend,
        "handletextpad": 0.6,
    }


def _line(look: Style) -> dict[str, Any]:
    return {
        "color": visible(look.color),
        "linewidth": look.width * style.line_scale(),
        "linestyle": linestyle(look.dash),
        "alpha": look.opacity,
    }


def _points(look: Style) -> dict[str, Any]:
    return {
        "linestyle": "none",
        "marker": SHAPES[look.marker],
        "markersize": look.size,
        "markerfacecolor": style.background() if look.hollow else visible(look.color),
        "markeredgecolor": visible(INK if look.outline else look.color),
        "markeredgewidth": look.width * 0.7 if look.outline or look.hollow else 0,
        "alpha": look.opacity,
    }


def _shape(ax: Axes, mark: Mark, common: dict[str, Any]) -> None:
    look = mark.style
    match mark.kind:
        case "points":
            point = _points(look)
            ax.scatter(
                mark.x,
                mark.y,
                s=look.size**2,
                marker=point["marker"],
                facecolors=point["markerfacecolor"],
                edgecolors=point["markeredgecolor"],
                linewidths=point["markeredgewidth"],
                alpha=look.opacity,
                **common,
            )
        case "line":
            ax.plot(mark.x, mark.y, marker="none", **_line(look), **common)
        case "rule" if mark.x[0] == mark.x[1]:
            ax.axvline(mark.x[0], **_line(look), **common)
        case "rule" if mark.y[0] == mark.y[1]:
            ax.axhline(mark.y[0], **_line(look), **common)
        case "rule":
            limits = ax.dataLim.frozen()  # Its ends are on the edges, and must not move them.
            ignoring = ax.ignore_existing_data_limits
            ax.axline((mark.x[0], mark.y[0]), (mark.x[1], mark.y[1]), **_line(look), **common)
            ax.dataLim.set(limits)
            ax.ignore_existing_data_limits = ignoring
        case "area" if mark.y2 is not None:
            fill: dict[str, Any] = {
                "color": visible(look.color),
                "alpha": look.opacity,
                "linewidth": 0,
            }
            ax.fill_between(mark.x, mark.y, mark.y2, **fill, **common)
        case "segments" if mark.x2 is not None and mark.y2 is not None:
            ends = np.column_stack([mark.x, mark.y, mark.x2, mark.y2]).reshape(-1, 2, 2)
            ax.add_collection(LineCollection(list(ends), **_line(look), **common))
        case "bars" | "tiles":
            x0, x1, y0, y1 = mark.boxes()
            opacity = np.full(len(x0), look.opacity) if mark.opacity is None else mark.opacity
            fills = [to_rgba(visible(look.color), alpha) for alpha in opacity]
            bars: dict[str, Any] = {"align": "edge", "color": fills, "linewidth": 0} | common
            if mark.horizontal:
                ax.barh(y0, x1 - x0, y1 - y0, x0, **bars)
            else:
                ax.bar(x0, y1 - y0, x1 - x0, y0, **bars)


def _text(ax: Axes, mark: Mark, size: float, common: dict[str, Any]) -> None:
    colour = rcParams["text.color"] if mark.style.color == INK else visible(mark.style.color)
    look: dict[str, Any] = common | {
        "ha": mark.align,
        "va": "center",
        "size": size,
        "color": colour,
    }
    for x, y, words in zip(mark.x, mark.y, mark.text, strict=True):
        text = ax.text(x, y, plain(words), clip_on=True, in_layout=False, **look)
        if mark.beside:
            LineName.replace(text, mark.beside)
        elif mark.corner:  # A reference line may pass behind it.
            text.set_bbox({"facecolor": style.background()})
            CornerText.replace(text, mark.corner[:2], ranges.corner_offset(mark, size))
