"""A chart as one ggplot of its tidy table, with facets for like panels, or else a composition."""

import operator
from collections import UserList
from copy import deepcopy
from dataclasses import replace
from functools import partial, reduce
from typing import Any

import pandas as pd
import plotnine as p9
from matplotlib import rcParams
from plotnine.composition import plot_spacer

from bdcea.plots.backends.matplotlib.style import plain
from bdcea.plots.backends.plotnine.layers import FACET_STEP, Layers
from bdcea.plots.backends.plotnine.plots import (
    ChartPlot,
    ChartRow,
    ChartStack,
    RoundBreaks,
    plot_annotation,
)
from bdcea.plots.chart import GRID, INK, MUTED, Axis, Chart, Panel, shares_axis
from bdcea.plots.fonts import BUNDLED
from bdcea.plots.text import height, wrap_label
from bdcea.plots.themes import LegendMetrics, Theme
from bdcea.plots.ticks import tick_texts


def adapt(theme: Theme) -> Theme:
    """plotnine draws with matplotlib, so it takes the font that the user has set there."""
    text = replace(theme.lettering, fonts=tuple(rcParams["font.family"]))
    if chosen := p9.options.get_option("current_theme"):
        family = chosen.getp(("text", "family")) or text.fonts
        text = replace(text, fonts=(family,) if isinstance(family, str) else tuple(family))
    metrics = LegendMetrics(least_row=1.7 * text.legend, separate_references=True)
    return theme._replace(lettering=text, legend=metrics)


def draw(chart: Chart) -> Any:
    if chart.alike:
        return _plot(chart) + p9.labs(**_plain(title=chart.title, caption=chart.note))

    plots = [
        _plot(replace(chart, panels=[panel], legend_columns=panel.legend_columns))
        for panel in _equalise_title_lines(chart)
    ]
    if not plot_annotation:
        _add_title_and_caption(plots, chart)
    gaps = [plot_spacer() + p9.theme(figure_size=chart.size)] * (-len(plots) % chart.columns)
    cells = [*plots, *gaps]
    rows = (cells[at : at + chart.columns] for at in range(0, len(cells), chart.columns))
    whole: Any = ChartRow(cells)
    if chart.rows > 1:
        whole = ChartStack([reduce(operator.or_, row) for row in rows])
    if not plot_annotation:
        return whole
    whole.frame = _frame(chart) + p9.theme(plot_margin_right=0)
    texts = _plain(title=chart.title, caption=chart.note)
    return whole + plot_annotation(**texts, theme=_theme(chart) + whole.frame)


def _equalise_title_lines(chart: Chart) -> list[Panel]:
    """The panels, with as many lines in each title of the top row."""
    top = chart.panels[: chart.columns]
    most = max(panel.title.count("\n") for panel in top)
    levelled = [replace(p, title="\n" * (most - p.title.count("\n")) + p.title) for p in top]
    return levelled + chart.panels[chart.columns :]


def _add_title_and_caption(plots: list[Any], chart: Chart) -> None:
    """Before 0.16 a composition has neither: one plot carries each, and the others leave room."""
    text, wide = chart.lettering, 72 * chart.size[0]
    if chart.title:
        plots[0] += p9.labs(title=plain(chart.title))
        room = height(chart.title, text.title) + text.label
        for plot in plots[1 : chart.columns]:
            plot.keep(p9.theme(plot_margin_top=room / wide))
    if chart.note:
        # plotnine lifts all that is under the other plots of a row, to line up their panels.
        row = range((chart.rows - 1) * chart.columns, len(plots))
        deepest = max(row, key=lambda at: _depth(chart.panels[at], text.label))
        column = deepest % chart.columns
        side: Any = "left" if column == 0 else "right" if column == chart.columns - 1 else "center"
        plots[deepest] += p9.labs(caption=plain(chart.note))
        plots[deepest].keep(p9.theme(plot_caption=p9.element_text(ha=side)))
        room = height(chart.note, text.small) + text.label
        for at in set(row) - {deepest}:
            plots[at].keep(p9.theme(plot_margin_bottom=room / wide))


def _depth(panel: Panel, size: float) -> float:
    """Of what is under the ticks. Large symbols make the rows of a legend taller."""
    symbols = sum(0.4 * mark.style.size for mark in panel.legend() if mark.glyph == "point")
    return height(panel.x.label, size) + panel.legend_height + symbols


def _plain(**texts: str) -> dict[str, str]:
    return {name: plain(text) for name, text in texts.items() if text}


def _plot(chart: Chart) -> Any:
    first, layers = chart.panels[0], Layers(chart)
    up = first.y.label
    if chart.rows > 1:  # Facets share one label, which has the figure's height.
        up = wrap_label(first.y.quantity, 36 * chart.size[1], chart.lettering.label)
    plot = ChartPlot(layers.table, _frame(chart))
    plot += layers.components()
    plot += p9.labs(x=plain(first.x.label), y=plain(up))
    for side in ("x", "y"):
        axes = [getattr(panel, side) for panel in chart.panels]
        plot += _scale(side, axes, side in layers.shifted, chart)
    plot += _limits_layer(chart, layers)
    zoom: dict[str, Any] = {
        f"{side}lim": axis.span
        for side, axis in (("x", first.x), ("y", first.y))
        if axis.fixed and side not in layers.shifted
    }
    if zoom:
        plot += p9.coord_cartesian(**zoom)
    if len(chart.panels) == 1:
        plot += p9.labs(**_plain(subtitle=first.title))
    else:
        free = [side for side in ("x", "y") if not shares_axis(chart, side)]
        titles = {
            str(name): plain(panel.title)
            for name, panel in zip(layers.panel_names, chart.panels, strict=True)
        }
        plot += p9.facet_wrap(
            "panel",
            ncol=chart.columns,
            scales={0: "fixed", 1: f"free_{''.join(free)}", 2: "free"}[len(free)],  # type: ignore[arg-type]
            labeller=titles,  # type: ignore[arg-type]
        )
    plot += _theme(chart)  # It is complete, so the frame is added to it.
    return plot


def _limits_layer(chart: Chart, layers: Layers) -> Any:
    """An unseen layer with what each panel's axes must reach. Each layer takes time to draw."""
    ends = [
        {"panel": name, side: value + at * FACET_STEP * (side in layers.shifted)}
        for at, (name, panel) in enumerate(zip(layers.panel_names, chart.panels, strict=True))
        for side, axis in (("x", panel.x), ("y", panel.y))
        for value in (axis.span if axis.fixed else axis.include)
    ]
    frame = pd.DataFrame(ends).astype({"panel": layers.table["panel"].dtype})
    return p9.geom_blank(p9.aes("x", "y"), frame, inherit_aes=False)


def _scale(side: str, axes: list[Axis], shifted: bool, chart: Chart) -> Any:
    first, make = axes[0], getattr(p9, f"scale_{side}_continuous")
    expand = (0 if first.fixed else first.padding, 0)
    if first.categories is None:
        most, columns = min(axis.most_ticks for axis in axes), min(chart.columns, len(axes))
        breaks = RoundBreaks(most, first.percent, chart.lettering.tick)
        if side == "x":
            wide = 72 * chart.size[0] - chart.panels[0].y.depth
            breaks = replace(breaks, length=wide / columns - 2 * chart.font_size, columns=columns)
        return make(breaks=breaks, labels=partial(tick_texts, percent=first.percent), expand=expand)
    names = {
        place + at * FACET_STEP * shifted: plain(name)
        for at, axis in enumerate(axes)
        for place, name in axis.ticks().items()
    }
    return make(breaks=list(names), labels=partial(_named, names), expand=expand)


def _named(names: dict[float, str], places: Any) -> list[str]:
    return [names[place] for place in places]


def _frame(chart: Chart) -> Any:
    """What the line breaks rely on, and so outlasts a complete theme such as `theme_bw()`."""
    text, font, first = chart.lettering, chart.font_size, chart.panels[0]
    wide, angle = 72 * chart.size[0], max(panel.x.angle for panel in chart.panels)
    gap: Any = {"l": 0.45 * font, "r": 0.45 * font, "unit": "pt"}
    # plotnine would give each text one font of a list, if there were as many of them.
    fonts: Any = UserList(text.fonts)
    frame = p9.theme(
        figure_size=chart.size,
        axis_text_x=p9.element_text(rotation=angle, ma="right" if angle else "center"),
        plot_title=p9.element_text(size=text.title, ha="left", ma="left", linespacing=1.15),
        plot_caption=p9.element_text(
            size=text.small,
            ha="left",
            ma="left",
            linespacing=1.15,
            margin={"t": 0.7 * font, "unit": "pt"},
        ),
        plot_title_position="plot" if chart.title else "panel",
        plot_caption_position="plot",
        plot_margin=0.4 * font / wide,
        plot_margin_right=font / wide,
        panel_spacing_x=2 * font / wide,
        panel_spacing_y=0.4 * font / wide,
        legend_position="bottom",
        legend_justification_bottom="right" if first.wide_legend else "center",
        legend_box="vertical",
        legend_box_just="center",
        legend_box_spacing=0.3 * font / wide,
        legend_spacing=0.25 * font,
        legend_text=p9.element_text(size=text.legend, linespacing=1.1, ma="left", margin=gap),
        legend_key_width=2.1 * text.legend,
        legend_key_height=1.1 * text.legend,
        legend_key_spacing_x=text.legend,
        legend_key_spacing_y=0.2 * text.legend,
    )
    # A font that was asked for, or that some letters need, stays too.
    if text.fonts not in ((), ("sans-serif",), (BUNDLED,)):
        frame += p9.theme(text=p9.element_text(family=fonts))
    return frame


def _theme(chart: Chart) -> Any:
    """The user's `theme_set`, or else the library's look, with the chart's sizes of text."""
    text, font = chart.lettering, chart.font_size
    look = deepcopy(p9.options.get_option("current_theme")) or _look(chart)
    return look + p9.theme(
        text=p9.element_text(family=text.fonts[0] if text.fonts else None),
        axis_text=p9.element_text(size=text.tick, linespacing=1.1),
        axis_text_y=p9.element_text(ma="right", margin={"r": 0.35 * font, "unit": "pt"}),
        axis_title=p9.element_text(size=text.label, linespacing=1.15, ma="center"),
        strip_text=p9.element_text(size=text.heading, linespacing=1.15, ma="center"),
        plot_subtitle=p9.element_text(
            size=text.heading, ha="center", ma="center", linespacing=1.15
        ),
        legend_title=p9.element_text(size=text.legend),
    )


def _look(chart: Chart) -> Any:
    font, first = chart.font_size, chart.panels[0]

    def grid(axis: Axis) -> Any:
        faint = p9.element_line(color=GRID, size=font / 14)
        return faint if axis.categories is None else p9.element_blank()

    return p9.theme_classic(base_size=font) + p9.theme(
        dpi=100,
        text=p9.element_text(color=INK),
        axis_text=p9.element_text(color=INK),
        axis_line=p9.element_line(color=MUTED, size=font / 12),
        axis_ticks_major=p9.element_line(color=MUTED, size=font / 12),
        axis_ticks_minor=p9.element_blank(),
        panel_grid_major_x=grid(first.x),
        panel_grid_major_y=grid(first.y),
        strip_background=p9.element_rect(fill="none", color="none"),
        plot_caption=p9.element_text(color=MUTED),
        legend_key=p9.element_blank(),
    )
