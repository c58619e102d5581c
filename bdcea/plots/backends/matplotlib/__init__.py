"""A chart as a matplotlib `Figure`, laid out by constrained layout in the user's own style."""

import threading
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from bdcea.errors import InputError
from bdcea.plots.backends.matplotlib import style
from bdcea.plots.backends.matplotlib.artists import (
    ChartFigure,
    FooterLayout,
    LegendBelow,
    RoundTickLocator,
    WholeValueFormatter,
)
from bdcea.plots.backends.matplotlib.marks import draw_marks, legend_entries
from bdcea.plots.backends.matplotlib.style import adapt, plain
from bdcea.plots.chart import Chart, Panel, entries, is_outer, shares_axis

__all__ = ["adapt", "draw", "draw_on", "given_axes"]


def draw(chart: Chart, pyplot: bool = False) -> Figure:
    """With `pyplot`, it becomes pyplot's current figure, unless this is not the main thread."""
    text, font = chart.lettering, chart.font_size
    layout = FooterLayout(w_pad=font / 144, h_pad=font / 160, wspace=0.01, hspace=0.01)
    if pyplot and threading.current_thread() is threading.main_thread():
        import matplotlib.pyplot as plt

        figure = plt.figure(figsize=chart.size, layout=layout, FigureClass=ChartFigure)
    else:
        figure = ChartFigure(chart.size, layout=layout)
    axes = _subplots(figure, chart)
    margin = font / 144 / chart.size[0]
    if chart.title:
        figure.suptitle(plain(chart.title), x=margin, ha="left", size=text.title, wrap=True)
    if chart.note:
        look: dict[str, Any] = {"size": text.small, "color": style.muted(), "va": "bottom"}
        layout.note = figure.text(margin, 0, plain(chart.note), **look)

    if chart.alike and len(axes) > 1 and chart.legend():
        keys = legend_entries(chart.legend(), text)
        layout.legend = figure.legend(loc="lower center", ncols=chart.legend_columns, **keys)
    else:
        for ax, panel in zip(axes, chart.panels, strict=True):
            if panel.legend():
                LegendBelow.add_to(
                    ax,
                    loc="upper right" if panel.wide_legend else "upper center",
                    ncols=chart.legend_columns if chart.alike else panel.legend_columns,
                    **legend_entries(entries([panel]), text),
                )
    _set_fonts(figure, chart)
    return figure


def _subplots(figure: Figure, chart: Chart) -> list[Axes]:
    grid = figure.add_gridspec(chart.rows, chart.columns)
    shared = [side for side in ("x", "y") if shares_axis(chart, side)]
    axes: list[Axes] = []
    for at, panel in enumerate(chart.panels):
        sharing = {f"share{side}": axes[0] for side in shared if axes}
        ax = figure.add_subplot(grid[divmod(at, chart.columns)], **sharing)
        axes.append(ax)
        _panel(ax, panel, chart)
        if chart.alike and not is_outer(chart, at, "x"):
            ax.set_xlabel("")
            ax.tick_params(labelbottom="x" not in shared)
        if chart.alike and not is_outer(chart, at, "y"):
            ax.set_ylabel("")
            ax.tick_params(labelleft="y" not in shared)
    if chart.columns == 1 and not chart.alike:
        figure.align_ylabels(axes)
    return axes


def _panel(ax: Axes, panel: Panel, chart: Chart) -> None:
    text = chart.lettering
    draw_marks(ax, panel, text)
    ax.use_sticky_edges = False
    ax.margins(panel.x.padding, panel.y.padding)
    for side, axis, spec in (("x", ax.xaxis, panel.x), ("y", ax.yaxis, panel.y)):
        if spec.fixed:
            ax.set(**{f"{side}lim": spec.span})
        else:  # The range is matplotlib's own, so it grows with whatever the user adds.
            values = np.column_stack([spec.include, spec.include])
            ax.update_datalim(values, updatex=side == "x", updatey=side == "y")
        axis.set_tick_params(labelsize=text.tick, labelrotation=spec.angle)
        if text.fonts:
            axis.set_tick_params(labelfontfamily=list(text.fonts))
        if spec.categories is None:
            axis.set_major_locator(RoundTickLocator(spec.percent, text.tick))
            axis.set_major_formatter(WholeValueFormatter(spec.percent))
        else:
            names = spec.ticks()
            axis.set_ticks(list(names), [plain(name) for name in names.values()])
        axis.set_label_text(plain(spec.label), size=text.label)
    ax.autoscale_view()
    ax.set_title(plain(panel.title), size=text.heading, pad=0.5 * text.heading)
    style.frame(ax, panel, chart.font_size)


def _set_fonts(owner: Figure | Axes, chart: Chart) -> None:
    """Give all text the fonts, and keep it from TeX, to which names are not plain text."""
    for text in owner.findobj(Text):
        text.set_usetex(False)
        text.set_parse_math(True)
        if chart.lettering.fonts:
            text.set_fontfamily(list(chart.lettering.fonts))


def given_axes(ax: Any, panels: int) -> tuple[list[Axes], tuple[float, float]]:
    """The user's Axes as a list, and the width and height of the smallest in points."""
    axes = list(np.ravel(ax))
    if len(axes) != panels or not all(isinstance(item, Axes) for item in axes):
        raise InputError(
            f"ax: this figure needs {panels} matplotlib Axes, one for each panel. Pass a list of "
            "them, or choose fewer comparisons."
        )
    across, up = np.min([72 * item.bbox.size / item.figure.dpi for item in axes], axis=0)
    return axes, (max(across, 36), max(up, 36))


def draw_on(chart: Chart, axes: list[Axes]) -> Figure:
    """Draw into the user's Axes. Legends go inside, as the figure may have no layout engine."""
    text, first, last = chart.lettering, axes[0], axes[-1]
    for ax, panel in zip(axes, chart.panels, strict=True):
        _panel(ax, panel, chart)
        keys = chart.legend() * (ax is last) if chart.alike else entries([panel])
        if keys:
            ax.legend(**legend_entries(keys, text) | {"frameon": True, "edgecolor": "none"})
    title = "\n".join(filter(None, [chart.title, chart.panels[0].title]))
    first.set_title(plain(title), size=text.heading)
    if chart.note:
        last.annotate(
            plain(chart.note),
            (0, 0),
            (0, -text.label / 2),
            xycoords=("axes fraction", last.xaxis.label),
            textcoords="offset points",
            va="top",
            size=text.small,
            color=style.muted(),
        )
    for ax in axes:
        for words in (ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts):
            words.set_fontfamily(list(text.fonts or rcParams["font.family"]))
        for words in legend.get_texts() if (legend := ax.get_legend()) else ():
            words.set_fontfamily(list(text.fonts or rcParams["font.family"]))
    figure = first.get_figure(root=True)
    assert figure is not None
    return figure
