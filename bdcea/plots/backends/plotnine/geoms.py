"""The geom for each kind of mark, and a mark's style in plotnine's terms."""

from typing import Any

import numpy as np
import plotnine as p9

from bdcea.plots.backends.matplotlib.style import SHAPES
from bdcea.plots.backends.plotnine.extensions import geom_corner_text, geom_line_name
from bdcea.plots.chart import Mark

PER_SIZE = np.sqrt(np.pi)
"""plotnine multiplies the size of a line or a point by this to get points."""
_NAMED = {"longdash": "dashed"}
"""A fixed line type goes by its name, because facets take a tuple for a column of values."""


def geometry(mark: Mark) -> tuple[Any, dict[str, str]]:
    """The geom, and the column for each of its positions."""
    at = {"x": "x", "y": "y"}
    match mark.kind:
        case "points":
            return p9.geom_point, at
        case "area":
            return p9.geom_ribbon, {"x": "x", "ymin": "y", "ymax": "y2", "group": "mark"}
        case "segments":
            return p9.geom_segment, at | {"xend": "x2", "yend": "y2"}
        case "bars" | "tiles":
            return p9.geom_rect, {name: name for name in ("xmin", "xmax", "ymin", "ymax")}
        case "rule" if mark.x[0] == mark.x[1]:
            return p9.geom_vline, {"xintercept": "x"}
        case "rule" if mark.y[0] == mark.y[1]:
            return p9.geom_hline, {"yintercept": "y"}
        case "rule":
            return p9.geom_abline, {"slope": "slope", "intercept": "intercept"}
        case "text" if mark.corner:
            columns = {name: name for name in ("east", "north", "dx", "dy")}
            return geom_corner_text, columns | {"label": "label", "ha": "align"}
        case "text" if mark.beside:
            line = {"xend": "x2", "yend": "y2", "vertical": "vertical"}
            return geom_line_name, at | line | {"label": "label", "ha": "align"}
        case "text":
            return p9.geom_text, at | {"label": "label", "ha": "align"}
    return p9.geom_path, at | {"group": "mark"}


def fixed_look(mark: Mark, text_size: float) -> dict[str, Any]:
    style = mark.style
    if mark.kind == "text":
        return {"color": style.color, "size": text_size, "lineheight": 1.1}
    if mark.glyph == "patch":
        return {"fill": style.color, "alpha": style.opacity}
    look = {"color": style.color, "alpha": style.opacity}
    if mark.glyph == "line":
        return look | {
            "size": style.width / PER_SIZE,
            "linetype": _NAMED.get(style.dash, style.dash),
        }
    stroke = style.width * 0.7 / PER_SIZE if style.hollow else 0
    look |= {"shape": SHAPES[style.marker], "size": style.size / PER_SIZE - stroke}
    return look | {"stroke": stroke} | ({"fill": "white"} if style.hollow else {})
