"""Every figure in every backend, as drawn. Drawing is slow, so each test checks many things."""

from functools import cache

import numpy as np
import plotnine as p9
import pytest
from matplotlib import rc_context
from matplotlib.colors import to_hex
from matplotlib.layout_engine import ConstrainedLayoutEngine

import bdcea
from bdcea.plots.chart import DASHES
from tests.plots import drawn, first_release_backend, native
from tests.plots.catalogue import NAMES, NUMBERS, draw
from tests.plots.results import AWKWARD, crowded

BACKENDS = ["matplotlib", "plotnine", "plotly"]
COMPOSITIONS = (
    "break_even_cut",
    "overview",
    "convergence",
    "lorenz",
    "staircase",
    "financial_protection",
)
PLOTNINE_IMAGES = (*COMPOSITIONS, "eib", "decision_map", "tornado", "two_way", "baseline")
"""Between them they have every kind of mark, facet and legend."""
PANEL_EACH = (
    "by_characteristics",
    "dominance",
    "evppi_residuals",
    "one_way",
    "risk_aversion",
    "tornado",
)
LONG_TITLE = "A title that is long enough to need a second line, " * 2
pytestmark = pytest.mark.filterwarnings("ignore:In the source of the hospital episodes")


@cache
def chart_of(result, name):
    return draw(result, name, "chart")


def data_marks(chart):
    """Rules have no ends of their own, and the text in a corner or by a line no exact place."""
    marks = [mark for panel in chart.panels for mark in panel.marks]
    return [m for m in marks if m.kind != "rule" and not m.corner and m.role != "name"]


def assert_shows_the_numbers(figure, backend, result, name, chart, pooled=False):
    """`pooled` allows for facets of series, which part a column of a table."""
    arrays = native.arrays(figure, backend)
    arrays = [np.sort(np.concatenate(arrays))] if pooled else arrays
    assert all(native.holds(arrays, values) for values in NUMBERS[name](result))
    for panel in chart.panels:
        for mark in data_marks(bdcea.Chart([panel])):
            ends = mark.boxes() if mark.thickness is not None else (mark.x, mark.x, mark.y, mark.y)
            for axis, values in zip((panel.x, panel.x, panel.y, panel.y), ends, strict=True):
                # Facets move categories along their one scale.
                assert native.holds(arrays, values) or (backend == "plotnine" and axis.categories)


@pytest.mark.mpl_image_compare(style="default", savefig_kwargs={"dpi": 50})
@pytest.mark.parametrize(
    ("name", "backend"),
    [*((name, "matplotlib") for name in NAMES), *((name, "plotnine") for name in PLOTNINE_IMAGES)],
    indirect=["name"],
)
def test_image(smoking, name, backend):
    chart, seen = chart_of(smoking, name), drawn.render(draw(smoking, name, backend))
    assert_shows_the_numbers(seen.figure, backend, smoking, name, chart)
    assert not drawn.faults(seen)
    lines = [line for ax in seen.figure.axes for line in ax.lines]
    looks = {
        (to_hex(line.get_color()), len(line._unscaled_dash_pattern[1] or ())) for line in lines
    }
    curves = (mark.style for mark in data_marks(chart) if mark.kind == "line")
    assert {(style.color, len(DASHES[style.dash])) for style in curves} <= looks
    for ax, panel in zip(seen.figure.axes, chart.panels, strict=False):
        if panel.x.categories is None and not any(mark.corner for mark in panel.marks):
            assert ax.get_xlim() == pytest.approx(panel.x.span, abs=0.02 * np.ptp(panel.x.span))
    for engine in ("none", None):  # It is laid out already. With "none", saving still draws twice.
        seen.figure.set_layout_engine(engine)
    return seen.figure


@pytest.mark.filterwarnings("ignore::plotnine.exceptions.PlotnineWarning")  # xlim drops rows.
def test_plotnine_shows_the_numbers_and_takes_edits(smoking, name):
    chart, plot = chart_of(smoking, name), draw(smoking, name, "plotnine")
    assert isinstance(plot, p9.ggplot) == chart.alike == (name not in COMPOSITIONS)
    panel, frame = chart.panels[0], chart.to_frame()
    if chart.alike:
        columns = ["kind", "series", "role"]
        assert plot.data[columns].equals(frame[columns])
        data = frame["role"].isin({mark.role for mark in data_marks(chart)} - {"reference"})
        assert plot.data.loc[data, ["x", "y"]].equals(frame.loc[data, ["x", "y"]])
    while not isinstance(plot, p9.ggplot):  # The first plot of a composition stands for all.
        plot = plot[0]

    series = set(plot.data["series"])
    low = min(each.x.span[0] for each in chart.panels) - 1
    high = max(each.x.span[1] for each in chart.panels) + 20_000 * len(chart.panels)
    plot += [
        p9.labs(x="Threshold"),
        p9.scale_colour_manual(dict.fromkeys(series, "#123456")),
        p9.scale_fill_manual(dict.fromkeys(series, "#123456")),
        p9.xlim(low, high),
        p9.facet_wrap("series"),
    ]
    figure = plot.draw()
    if chart.alike:  # `test_image` reads the numbers of a whole composition.
        assert_shows_the_numbers(figure, "plotnine", smoking, name, chart, pooled=True)
    texts = {text.get_text() for text in figure.findobj(lambda part: hasattr(part, "get_text"))}
    marks = [m for m in data_marks(bdcea.Chart([panel])) if m.series and not m.reference]
    assert {"Threshold", *(mark.series for mark in marks)} <= texts
    assert len(figure.axes) >= len({mark.series for mark in marks})
    pad = 0.05 * (high - low)
    assert figure.axes[0].get_xlim() == pytest.approx((low - pad, high + pad))
    colours = {to_hex(line.get_color()) for ax in figure.axes for line in ax.lines}
    for collection in (part for ax in figure.axes for part in ax.collections):
        colours |= set(map(to_hex, [*collection.get_facecolor(), *collection.get_edgecolor()]))
    assert "#123456" in colours
    assert not colours & ({mark.style.color for mark in marks} - {"#1a1a1a", "#666666"})


def test_plotly_shows_the_numbers_and_takes_edits(smoking, name, viewer):
    figure = draw(smoking, name, "plotly")
    assert_shows_the_numbers(figure, "plotly", smoking, name, chart_of(smoking, name))
    before = viewer.show(figure)
    assert before.figure["traces"] == len(figure.data)
    assert "Illustrative" in before.text
    assert not drawn.faults(before)

    figure.layout.template = "plotly_dark"
    figure.update_layout(title="A title<br>on two lines")
    dark = viewer.show(figure.update_xaxes(title_text="Threshold"))
    assert dark.figure["top"] > before.figure["top"] + 25
    assert not [fault for fault in drawn.faults(dark) if "two lines" in fault]
    assert (dark.figure["background"], dark.figure["ink"]) == ("rgb(17,17,17)", "#f2f5fa")
    assert "Threshold" in dark.text
    assert all("DejaVu" not in words.font for words in dark.words)


def crowded_figure(name, backend, **options):
    """`by_group` has all 11 panels. The other figures of many panels have the four hardest."""
    few = {"comparisons": crowded().comparisons[:4]} if name in PANEL_EACH else {}
    return draw(crowded(), name, backend, **few, **options)


def assert_fits_a_journal(seen):
    assert not drawn.faults(seen)
    assert min(words.size for words in seen.words) >= 7
    assert seen.size[0] <= 7.2 and seen.size[1] <= 9


def test_matplotlib_takes_a_style_and_edits_and_fits_a_journal_when_crowded(name):
    with rc_context({"font.family": "serif", "axes.facecolor": "#eeeedd"}):
        figure = crowded_figure(name, "matplotlib", theme="journal", title=LONG_TITLE)
    ax = figure.axes[-1]
    ax.set_xlabel("Threshold")
    seen = drawn.render(figure)
    assert isinstance(figure.get_layout_engine(), ConstrainedLayoutEngine)
    assert {words.font for words in seen.words} == {"DejaVu Serif"}
    assert to_hex(ax.get_facecolor()) == "#eeeedd"
    assert "Threshold" in {words.text for words in seen.words}
    assert_fits_a_journal(seen)


@pytest.mark.parametrize("backend", BACKENDS[1:])
def test_a_crowded_figure_fits_a_journal(name, backend, show):
    figure = crowded_figure(name, backend, theme="journal", title=LONG_TITLE)
    assert_fits_a_journal(show(figure, backend))


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("figure", ["overview", "tornado"])
def test_names_stay_text_and_apart_at_the_default_size(backend, figure, show):
    seen = show(crowded_figure(figure, backend), backend)
    assert all(name in seen.text for name in AWKWARD)
    assert not drawn.faults(seen)


def test_a_backend_written_for_the_first_release_draws_every_figure(smoking, name):
    bdcea.register_backend("first", first_release_backend.draw)
    svg = draw(smoking, name, "first")
    assert "nan" not in svg.replace("ominan", "") and "Illustrative" in svg
    assert name != "ceac" or "Illustrative" not in draw(smoking, name, "first", note=False)
