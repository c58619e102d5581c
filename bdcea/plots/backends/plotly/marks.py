"""Each kind of mark as a trace, shape or annotation, with its numbers in the hover text."""

import html
import math
from typing import Any

import numpy as np

from bdcea.plots import ranges
from bdcea.plots.chart import DASHES, INK, MUTED, Axis, Mark, Panel, Style

CLEAR = "rgba(0,0,0,0)"
_SYMBOLS = {"triangle": "triangle-up", "down": "triangle-down"}


def pixels(points: float) -> float:
    """Rounded up, so that text is never below its size in print."""
    return math.ceil(points * 96 / 72 * 20) / 20


def plain(text: str) -> str:
    """plotly reads tags, $ as mathematics, and %{ as a template."""
    escaped = html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "%&#123;")
    return escaped.replace("\n", "<br>")


def _colour(colour: str) -> dict[str, str]:
    """Black is left to the template, whose background may be dark."""
    return {} if colour == INK else {"color": colour}


def _line(style: Style) -> dict[str, Any]:
    dash = ",".join(f"{pixels(length * style.width):.1f}px" for length in DASHES[style.dash])
    return _colour(style.color) | {"width": pixels(style.width), "dash": dash or "solid"}


def is_shape(mark: Mark) -> bool:
    """Rules along an axis are shapes, which reach the edges at any zoom."""
    return mark.kind == "rule" and bool(mark.x[0] == mark.x[1] or mark.y[0] == mark.y[1])


def shape(mark: Mark, number: str) -> dict[str, Any]:
    along, at = ("y", "x") if mark.x[0] == mark.x[1] else ("x", "y")
    value = float(getattr(mark, at)[0])
    # A template has no default for the colour of a legend's line, so mid-grey stands for black.
    line = {"color": MUTED} | _line(mark.style)
    return {
        "type": "line",
        "line": line,
        "opacity": mark.style.opacity,
        **{f"{at}ref": f"{at}{number}", f"{at}0": value, f"{at}1": value},
        **{f"{along}ref": f"{along}{number} domain", f"{along}0": 0, f"{along}1": 1},
    }


def annotation(mark: Mark, panel: Panel, number: str, size: float) -> dict[str, Any]:
    """A quadrant's text, or the name of a line."""
    place = {"x": mark.x[0], "y": mark.y[0], "bgcolor": CLEAR}
    if mark.corner:
        (x, y), (dx, dy) = ranges.corner_anchor(mark, panel), ranges.corner_offset(mark, size)
        place = {"x": x, "y": y, "xshift": pixels(dx), "yshift": pixels(dy)}
    return place | {
        "text": plain(mark.text[0]),
        "xref": f"x{number}",
        "yref": f"y{number}",
        "xanchor": mark.align,
        "yanchor": "middle",
        "align": mark.align,
        "font": _colour(mark.style.color) | {"size": pixels(size)},
        "borderpad": 0,
        "borderwidth": 0,
        "showarrow": False,
    }


def _hover(mark: Mark, panel: Panel) -> dict[str, Any]:
    def value(axis: Axis, source: str) -> str:
        style = ".1%" if axis.percent else ",.5~r"
        return f"{plain(axis.quantity)}: %{{{source}:{style}}}"

    lines = [f"<b>{plain(mark.series)}</b> ({plain(mark.role)})"] + ["%{hovertext}"] * bool(
        mark.text
    )
    ends = mark.kind in ("bars", "tiles")
    for axis, source, column in ((panel.x, "x", 0), (panel.y, "y", 1)):
        if axis.categories is None:
            lines.append(value(axis, f"customdata[{column}]" if ends else source))
    hover: dict[str, Any] = {"hovertemplate": "<br>".join(lines) + "<extra></extra>"}
    hover |= {"customdata": np.column_stack([mark.x, mark.y])} if ends else {}
    return hover | ({"hovertext": [plain(text) for text in mark.text]} if mark.text else {})


def _filled(mark: Mark) -> dict[str, Any]:
    """The legend shows a trace's opacity and not each bar's, so theirs are shares of it."""
    marker: dict[str, Any] = {"color": mark.style.color, "line": {"width": 0}}
    if mark.opacity is None:
        return {"marker": marker, "opacity": mark.style.opacity}
    most = float(mark.opacity.max(initial=mark.style.opacity))
    return {"marker": marker | {"opacity": mark.opacity / (most or 1)}, "opacity": most}


def trace(mark: Mark, panel: Panel, text_size: float) -> dict[str, Any]:
    style, hover = mark.style, _hover(mark, panel)
    scatter = {"type": "scatter", "x": mark.x, "y": mark.y, "mode": "lines"}
    stroke = scatter | {"line": _line(style), "opacity": style.opacity}
    match mark.kind:
        case "points":
            symbol = _SYMBOLS.get(style.marker, style.marker) + "-open" * style.hollow
            edge = pixels(0.7 * style.width) if style.outline or style.hollow else 0
            marker = _colour(style.color) | {
                "symbol": symbol,
                "size": pixels(style.size),
                "opacity": style.opacity,
                "line": {"width": edge},
            }
            return scatter | hover | {"mode": "markers", "marker": marker}
        case "area" if mark.y2 is not None:
            around = {"x": np.r_[mark.x, mark.x[::-1]], "y": np.r_[mark.y, mark.y2[::-1]]}
            fill = {"fill": "toself", "fillcolor": style.color, "hoveron": "points"}
            return stroke | around | fill | hover | {"line": {"width": 0}}
        case "segments":
            gap = np.full(len(mark.x), np.nan)
            x = np.column_stack([mark.x, np.asarray(mark.x2), gap]).ravel()
            y = np.column_stack([mark.y, np.asarray(mark.y2), gap]).ravel()
            return stroke | hover | {"x": x, "y": y}
        case "bars" | "tiles":
            x0, x1, y0, y1 = mark.boxes()
            bars = hover | {"type": "bar", "width": mark.thickness} | _filled(mark)
            if mark.horizontal:
                return bars | {"x": x1 - x0, "base": x0, "y": mark.y, "orientation": "h"}
            return bars | {"x": mark.x, "y": y1 - y0, "base": y0}
        case "text":
            side = {"left": "right", "right": "left"}.get(mark.align, "center")
            return scatter | {
                "mode": "text",
                "text": [plain(text) for text in mark.text],
                "textposition": f"middle {side}",
                "textfont": _colour(style.color) | {"size": pixels(text_size)},
                "hoverinfo": "skip",
            }
        case "rule":
            return stroke | {"hoverinfo": "skip"}
    return stroke | hover
