"""A chart as plotly subplots, with automatic margins and plotly's own legends."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from bdcea.plots.backends.plotly import marks
from bdcea.plots.backends.plotly.marks import pixels, plain
from bdcea.plots.backends.plotly.template import family, template, title_place, users_template
from bdcea.plots.chart import LINE_NAME, Axis, Chart, is_outer, shares_axis
from bdcea.plots.sizing import below_panel
from bdcea.plots.text import height
from bdcea.plots.themes import LegendMetrics, Theme
from bdcea.plots.ticks import LARGEST_NAMED, SMALLEST_PLAIN


def adapt(theme: Theme) -> Theme:
    """As Plotly Express does, it takes the series' colours from the user's default template."""
    chosen = users_template()
    colorway = chosen.layout.colorway if chosen is not None else None
    if colorway and theme.adaptable and not theme.grey:
        from plotly.colors import convert_colors_to_same_type

        if all(colour.startswith(("#", "rgb(")) for colour in colorway):
            shares = convert_colors_to_same_type(list(colorway), "tuple")[0]
            colours = ("#" + bytes(round(255 * part) for part in rgb).hex() for rgb in shares)
            theme = theme._replace(colours=tuple(colours))
    return theme._replace(legend=LegendMetrics(14.5, 36, within_panels=True, lists_references=True))


class _SubplotAreas(NamedTuple):
    """Each subplot's share of the plotting area, which plotly leaves to the caller."""

    across: list[tuple[float, float]]
    up: list[tuple[float, float]]
    height: float
    """An estimate of the plotting area's, in points."""
    left: float
    """Points that the first column's axes take beside it."""
    below: float
    """Points that the last row's axes and the legends take under it."""


def _grid(chart: Chart) -> _SubplotAreas:
    text, pad, panels = chart.lettering, chart.font_size, chart.panels
    rows = [
        range(len(panels))[at : at + chart.columns] for at in range(0, len(panels), chart.columns)
    ]
    above = [max(height(panels[at].title, text.heading) for at in row) + pad / 2 for row in rows]
    below = [
        max(below_panel(chart, at) + panels[at].legend_height for at in row) + pad / 3
        for row in rows
    ]
    below[-1] += chart.legend_height * chart.alike
    margins = height(chart.title, text.title) + height(chart.note, text.small) + below[-1] + pad
    tall = max(72 * chart.size[1] - margins, 4 * pad)
    down = _spans([a + b for a, b in zip(above, [0, *below], strict=False)], tall)

    depths = [max(p.y.depth for p in panels[at :: chart.columns]) for at in range(chart.columns)]
    inner = [2 * pad + depth * (not shares_axis(chart, "y")) for depth in depths[1:]]
    wide = max(72 * chart.size[0] - depths[0] - 2 * pad, 4 * pad)
    up = [(1 - end, 1 - start) for start, end in down]
    return _SubplotAreas(_spans([0, *inner], wide), up, tall, depths[0], below[-1])


def _spans(gaps: list[float], length: float) -> list[tuple[float, float]]:
    """Equal shares of a length, each after its gap."""
    shares = np.array(gaps) / max(length, sum(gaps) / 0.9)
    size = (1 - shares.sum()) / len(gaps)
    ends = np.clip(np.cumsum(shares + size), 0, 1)
    return [(max(float(end - size), 0), float(end)) for end in ends]


def draw(chart: Chart) -> go.Figure:
    text, grid = chart.lettering, _grid(chart)
    note = height(chart.note, text.small)
    layout: dict[str, Any] = {
        "template": template(chart),
        "width": round(96 * chart.size[0]),
        "height": round(96 * chart.size[1]),
        # These are the least margins. They hold the note, for which plotly makes no room itself.
        "margin": {"l": pixels(grid.left), "b": pixels(grid.below + note + chart.font_size / 2)},
        "barmode": "overlay",
        "hovermode": "closest",
        "showlegend": bool(chart.legend()),
        "annotations": [],
        "shapes": [],
    }
    if chart.title:
        layout["title"] = title_place(chart) | {"text": plain(chart.title)}
    if any(mark.kind == "tiles" for panel in chart.panels for mark in panel.marks):
        layout["bargap"] = 0  # plotly then fits them to whole pixels, which leaves no seams.
    if text.fonts:
        layout["font"] = {"family": family(text.fonts)}
    traces: list[Any] = []
    for at in range(len(chart.panels)):
        traces += _subplot(chart, at, grid, layout)
    if chart.note:
        place = {"x": 0, "y": 0, "xref": "paper", "yref": "paper", "yanchor": "top"}
        place |= {"xshift": pixels(chart.font_size / 2 - grid.left), "yshift": -pixels(grid.below)}
        look = {"xanchor": "left", "align": "left", "opacity": 0.7}
        layout["annotations"].append(_words(chart.note, text.small) | place | look)

    # With plotly's own record of the grid, `row=` and `col=` work in the user's calls.
    count = chart.rows * chart.columns
    cells: Any = [{} if at < len(chart.panels) else None for at in range(count)]
    specs = np.reshape(np.array(cells), (chart.rows, -1)).tolist()
    figure = go.Figure().set_subplots(
        chart.rows, chart.columns, specs=specs, horizontal_spacing=0, vertical_spacing=0
    )
    figure.layout = layout
    return figure.add_traces(traces)


def _number(position: int) -> str:
    return str(position + 1) if position else ""


def _words(text: str, size: float) -> dict[str, Any]:
    look = {"showarrow": False, "bgcolor": marks.CLEAR, "borderpad": 0, "borderwidth": 0}
    return look | {"text": plain(text), "font": {"size": pixels(size)}}


def _subplot(chart: Chart, at: int, grid: _SubplotAreas, layout: dict[str, Any]) -> Iterator[Any]:
    """A panel's traces. Its axes, legend, shapes and annotations go into `layout`."""
    panel, text, n = chart.panels[at], chart.lettering, _number(at)
    row, column = divmod(at, chart.columns)
    places = {
        "x": {"anchor": f"y{n}", "domain": grid.across[column]},
        "y": {"anchor": f"x{n}", "domain": grid.up[row]},
    }
    for side in ("x", "y"):
        axis = layout[f"{side}axis{n}"] = _axis(getattr(panel, side), chart.font_size)
        axis |= places[side]
        if at and shares_axis(chart, side):
            axis["matches"] = side
        if chart.alike and not is_outer(chart, at, side):
            axis |= {"title": None, "showticklabels": not shares_axis(chart, side)}
    if panel.title:
        place = {"x": 0.5, "y": 1, "xref": f"x{n} domain", "yref": f"y{n} domain"}
        place |= {"xanchor": "center", "yanchor": "bottom", "yshift": 3}
        layout["annotations"].append(_words(panel.title, text.heading) | place)

    legend = "legend" if chart.alike else f"legend{n}"
    keys = chart.legend() if chart.alike else panel.legend()
    if keys:
        layout[legend] = _legend(chart, at, grid)
    first = {mark.label: id(mark) for mark in reversed(keys)}
    for mark in panel.marks:
        entry = {
            "name": plain(mark.label or mark.series),
            "legend": legend,
            "showlegend": first.get(mark.label) == id(mark),
            "legendgroup": plain(mark.series),
            "legendrank": 1000 + mark.reference,
        }
        if mark.corner or mark.role == LINE_NAME:
            layout["annotations"].append(marks.annotation(mark, panel, n, text.small))
        elif marks.is_shape(mark):
            layout["shapes"].append(marks.shape(mark, n) | entry)
        else:
            about = {"meta": {"series": plain(mark.series), "role": mark.role}}
            axes = {"xaxis": f"x{n}", "yaxis": f"y{n}"}
            yield marks.trace(mark, panel, text.small) | entry | about | axes


def _legend(chart: Chart, at: int, grid: _SubplotAreas) -> dict[str, Any]:
    """One legend for the figure stands on the note. A panel's own hangs under its axis."""
    look: dict[str, Any] = {"traceorder": "normal", "tracegroupgap": 0, "bgcolor": marks.CLEAR}
    # Beyond this height a legend scrolls, which paper cannot.
    look["maxheight"] = round(96 * chart.size[1])
    if chart.alike:
        floor = height(chart.note, chart.lettering.small) + 0.6 * chart.font_size
        place = {"x": 0, "y": min(floor / 72 / chart.size[1], 0.45), "yref": "container"}
        return look | place | {"orientation": "h", "yanchor": "bottom"}
    row, column = divmod(at, chart.columns)
    return look | {
        "orientation": "v" if chart.columns > 1 else "h",
        "x": grid.across[column][0],
        "xanchor": "left",
        "y": max(grid.up[row][0] - chart.panels[at].x.depth / grid.height, -2),
        "yanchor": "top",
    }


def _axis(axis: Axis, font: float) -> dict[str, Any]:
    common = {
        "title": {"text": plain(axis.label), "standoff": pixels(0.4 * font)},
        "type": "linear",
        "range": list(axis.span),
        "tickangle": -axis.angle,
        "zeroline": False,
        "automargin": True,
    }
    if axis.categories is not None:
        names = axis.ticks()
        texts = [plain(name) for name in names.values()]
        return common | {"tickvals": list(names), "ticktext": texts, "showgrid": False}
    # plotly's own ticks follow the range when the reader zooms.
    common["nticks"] = axis.most_ticks
    if axis.percent:
        return common | {"tickformat": "~%"}
    named = SMALLEST_PLAIN <= max(map(abs, axis.span)) < LARGEST_NAMED
    exponents = {"exponentformat": "B" if named else "power", "minexponent": 5}
    return common | exponents | {"separatethousands": True}
