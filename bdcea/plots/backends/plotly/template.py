"""The look of a plotly figure, kept in a template so that another template replaces it."""

from typing import Any

import plotly.graph_objects as go
import plotly.io

from bdcea.plots.backends.plotly.marks import pixels
from bdcea.plots.chart import GRID, INK, MUTED, Chart
from bdcea.plots.fonts import BUNDLED

_PLOTLYS_OWN = ("plotly", "none", "", None)


def users_template() -> Any:
    """The default template, if the user has chosen one."""
    chosen = plotly.io.templates.default
    if isinstance(chosen, str | None):
        return None if chosen in _PLOTLYS_OWN else plotly.io.templates[chosen]
    return chosen


def family(fonts: tuple[str, ...]) -> str:
    """A list of fonts as CSS writes it. Generic names such as serif take no quotes."""
    names = [*(fonts or (BUNDLED, "Verdana")), "sans-serif"]
    return ", ".join(name if name.replace("-", "").isalpha() else f'"{name}"' for name in names)


def template(chart: Chart) -> Any:
    text, gap = chart.lettering, pixels(chart.font_size / 2)
    axis = {
        "title": {"font": {"size": pixels(text.label)}},
        "tickfont": {"size": pixels(text.tick)},
        "ticklen": pixels(0.35 * chart.font_size),
    }
    sizes: dict[str, Any] = {
        "font": {"size": pixels(text.label)},
        "title": title_place(chart) | {"font": {"size": pixels(text.title)}},
        "legend": {"font": {"size": pixels(text.legend)}},
        "xaxis": axis,
        "yaxis": axis,
    }
    if (chosen := users_template()) is not None:
        return go.layout.Template(chosen).update(layout=sizes)
    frame = {
        "ticks": "outside",
        "tickcolor": MUTED,
        "showline": True,
        "linecolor": MUTED,
        "gridcolor": GRID,
    }
    look = {
        "font": {"family": family(()), "color": INK} | sizes["font"],
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "annotationdefaults": {"bgcolor": "white"},
        "xaxis": axis | frame,
        "yaxis": axis | frame,
        "margin": {"r": 4 * gap, "t": gap},
    }
    black = {"line": {"color": INK}, "marker": {"color": INK, "line": {"color": INK}}}
    return {"layout": sizes | look, "data": {"scatter": [black]}}


def title_place(chart: Chart) -> dict[str, Any]:
    """At the top left, in a margin that grows to hold it."""
    gap = pixels(chart.font_size / 2)
    return {
        "automargin": True,
        "x": 0,
        "xref": "container",
        "yref": "paper",
        "pad": {"l": gap, "t": gap, "b": gap},
    }
