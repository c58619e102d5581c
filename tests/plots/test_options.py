import matplotlib
import matplotlib.pyplot as plt
import plotly.graph_objects as go
import plotly.io
import plotnine
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import bdcea
from bdcea import AnalysisWarning, InputError
from bdcea.plots.chart import Axis
from tests.cases import full
from tests.plots import drawn
from tests.plots.results import crowded, east_asian

TYPES = {"matplotlib": Figure, "plotnine": plotnine.ggplot, "plotly": go.Figure}


def colours(chart):
    return {mark.series: mark.style.color for mark in chart.legend()}


@pytest.mark.parametrize("backend", TYPES)
def test_options_mean_the_same_in_every_backend(backend, show):
    options = {
        "title": "My title",
        "xlabel": "Across",
        "ylabel": "Up",
        "xlim": (5_000, 9_000),
        "size": (5, 4),
    }
    figure = full().plot.ceac(backend, comparisons=[("C", "B")], **options)
    seen = show(figure, backend)
    shown = seen.text
    assert isinstance(figure, TYPES[backend])
    assert all(words in shown for words in ("My title", "Across", "Up", "C vs B"))
    assert "B vs A" not in shown
    assert "B vs A" not in show(full().plot.ceac(backend, legend=False), backend).text
    span = seen.figure["range"] if backend == "plotly" else seen.figure.axes[0].get_xlim()
    assert (tuple(span), seen.size) == ((5_000, 9_000), (5, 4))


@pytest.mark.parametrize("backend", TYPES)
def test_the_note_can_be_left_to_the_manuscript(backend, smoking, show):
    caption = smoking.plot.eib("chart", note=False).note
    assert caption == " ".join(smoking.plot.eib("chart").note.split())
    assert "Illustrative" in caption
    assert "Illustrative" not in show(smoking.plot.eib(backend, note=False), backend).text


@pytest.mark.parametrize("backend", TYPES)
def test_a_font_reaches_all_text(backend, smoking, show):
    """A monospaced font is wider than any other, so the text must also still fit."""
    figure = smoking.plot.equity_plane(backend, font="DejaVu Sans Mono", theme="journal", title="T")
    seen = show(figure, backend)
    assert {words.font.split(",")[0].strip('"') for words in seen.words} == {"DejaVu Sans Mono"}
    assert not drawn.faults(seen)


def test_a_missing_font_warns():
    with pytest.warns(AnalysisWarning, match="'No Such Font' is not installed"):
        full().plot.ceac("plotly", font="No Such Font")


@pytest.mark.filterwarnings("error:Glyph")
@pytest.mark.parametrize("backend", TYPES)
def test_east_asian_names_get_a_font_that_has_them(backend, show):
    result = east_asian()
    figure = result.plot.by_group(backend)
    seen = show(figure, backend)
    assert all(name in seen.text for name in (*result.strategies, *result.groups))
    assert not drawn.faults(seen)
    assert backend != "plotly" or "CJK" in figure.layout.font.family


def test_letters_that_no_font_has_warn():
    result = bdcea.dcea([[0, 1]] * 2, [[0, 5]] * 2, strategies=["Usual care", "\U00031340"])
    with pytest.warns(AnalysisWarning, match="No installed font has '.*Noto Sans CJK"):
        result.plot.ceac("plotly")


def test_a_journals_page_says_which_panels_it_lacks():
    chart = crowded().plot.by_group("chart", comparisons="all", theme="journal")
    assert chart.size[1] <= 9
    assert f"first {len(chart.panels)} of 66 panels" in chart.note
    with pytest.warns(AnalysisWarning, match="of 66 panels"):
        crowded().plot.by_group("chart", comparisons="all", theme="journal", note=False)


@given(st.floats(-20, 20), st.floats(-9, 0), st.sampled_from([-1, 0, 1]))
def test_a_tick_says_its_whole_value(power, spread, sign):
    low = sign * 10**power
    ticks = Axis("", limits=(low, low + 10 ** (power + spread))).ticks()
    spelling = {"−": "-", ",": "", "k": "e3", "M": "e6", "B": "e9", "T": "e12", "×": ""}
    plain = str.maketrans(spelling | dict(zip("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789", strict=True)))
    assert len(ticks) > 1
    for value, text in ticks.items():
        assert float(text.replace("×10", "e").translate(plain)) == pytest.approx(value, 1e-12, 0)


def test_a_strategy_keeps_its_colour_and_has_its_own_line():
    result = full()
    chart = result.plot.ceaf("chart")
    own = colours(chart)["C"]
    assert own == colours(result.set_comparator("B").plot.frontier("chart"))["C"]
    assert own == colours(result.plot.ce_plane("chart", comparisons=["C vs A"]))["C vs A"]
    assert own == colours(result.set_reference("B").plot.ceac("chart"))["B vs C"]
    assert len({mark.style.dash for mark in chart.legend() if mark.series in "ABC"}) == 3
    assert colours(result.plot.ceac("chart", colors={"C": "red"}))["C vs A"] == "#ff0000"


def test_themes():
    assert full().plot("chart", theme="journal").size[0] == 3.5
    assert full().plot.eib("chart", theme="slides").font_size == 16
    assert all(
        len(set(bytes.fromhex(each[1:]))) == 1
        for each in colours(full().plot("chart", theme="greyscale")).values()
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"titel": "x"}, "Did you mean 'title'"),
        ({"backend": "ploty"}, "plotly"),
        ({"theme": "dark"}, "journal"),
        ({"colors": {"D": "red"}}, "no 'D'"),
        ({"colors": {"A": "redd"}}, "not a colour"),
        ({"xlim": (2, 1)}, "xlim"),
        ({"size": 5}, "size"),
        ({"ax": 3}, "Axes"),
        ({"note": "no"}, "True or False"),
        ({"font": 12}, "font"),
        ({"title": "x" * 2_000}, "limit"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        full().plot.ceac(**options)


def test_objects_stay_editable():
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert full().plot.ceac(ax=right) is figure
    assert right.lines and not left.lines
    right.set_xlim(0, 100)
    assert right.get_xticklabels()[-1].get_text() == "100"
    plot = (
        full().plot.ceac("plotnine")
        + plotnine.geom_hline(yintercept=0.5)
        + plotnine.theme(figure_size=(3, 3))
    )
    assert tuple(plot.draw().get_size_inches()) == (3, 3)
    assert "Willingness to pay (£ per QALY)" in full().plot.ceac("plotly").data[0].hovertemplate


def test_drawing_changes_no_global_state(tmp_path):
    def state():
        return (
            dict(matplotlib.rcParams),
            plt.get_fignums(),
            plotly.io.templates.default,
            plotnine.options.get_option("figure_size"),
        )

    plt.get_backend()
    before = state()
    for backend in TYPES:
        bdcea.save_figure(
            full().plot.eib(backend), tmp_path / ("a.html" if backend == "plotly" else "a.pdf")
        )
    assert state() == before


def test_the_default_backend():
    with bdcea.set_backend("chart"):
        assert isinstance(full().plot.evpi(), bdcea.Chart)
    assert full().plot.evpi()._repr_png_().startswith(b"\x89PNG")


def test_a_backend_from_an_entry_point(tmp_path, monkeypatch):
    (tmp_path / "tiny_backend.py").write_text("def draw(chart):\n    return len(chart.panels)\n")
    (about := tmp_path / "tiny_backend-1.dist-info").mkdir()
    (about / "METADATA").write_text("Name: tiny-backend\nVersion: 1\n")
    (about / "entry_points.txt").write_text("[bdcea.backends]\ntiny = tiny_backend:draw\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert full().plot("tiny") == 4
