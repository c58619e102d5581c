"""Edits that could part a figure's text from what it describes, or push it off the page."""

import numpy as np
import plotnine as p9
import pytest
from matplotlib import rc_context
from matplotlib.transforms import Bbox

from tests.cases import full
from tests.plots import drawn
from tests.plots.results import crowded, east_asian

pytestmark = [
    pytest.mark.filterwarnings("error::plotnine.exceptions.PlotnineWarning"),
    pytest.mark.filterwarnings("ignore:geom_.*Removed"),
]


def limited(figure, backend, x):
    if backend == "plotnine":
        return figure + p9.xlim(*x)
    if backend == "plotly":
        return figure.update_xaxes(range=x)
    figure.axes[0].set_xlim(x)
    return figure


def is_inside(words, seen):
    left, bottom, right, top = seen.figure.axes[0].bbox.extents * 72 / seen.figure.dpi
    return left <= words.box[0] < words.box[2] <= right and bottom <= words.box[1] <= top


@pytest.mark.parametrize("backend", ["matplotlib", "plotnine", "plotly"])
def test_ticks_keep_their_value_under_a_new_label(backend, show):
    figure = crowded().plot.ceac(backend, comparisons=[("Option 1", "Option 0")], xlim=(0, 6e8))
    if backend == "matplotlib":
        figure.axes[0].set_xlabel("Threshold")
    elif backend == "plotnine":
        figure += p9.labs(x="Threshold")
    else:
        figure.update_xaxes(title_text="Threshold")
    assert {"Threshold", "400M"} <= {words.text for words in show(figure, backend).words}


@pytest.mark.parametrize("backend", ["matplotlib", "plotnine", "plotly"])
def test_a_lines_name_stays_in_view_under_new_limits(smoking, backend, show):
    seen = show(limited(smoking.plot.ceac(backend, theme="journal"), backend, (0, 22_000)), backend)
    [name] = [words for words in seen.words if "£20,000" in words.text]
    assert not drawn.faults(seen)
    if backend != "plotly":  # There it is in the legend.
        assert is_inside(name, seen)
        box = Bbox.from_extents(np.array(name.box) * seen.figure.dpi / 72)
        for curve in smoking.ceac:
            pixels = seen.figure.axes[0].transData.transform(smoking.ceac[curve].reset_index())
            assert not box.count_contains(pixels)
        beyond = limited(smoking.plot.ceac(backend), backend, (0, 9_000))
        assert "£20,000" not in drawn.render(beyond).text


@pytest.mark.parametrize("backend", ["matplotlib", "plotnine"])
def test_a_quadrants_text_stays_in_its_quadrant(smoking, backend):
    def corners(x):
        seen = drawn.render(limited(smoking.plot.equity_plane(backend), backend, x))
        named = [words for words in seen.words if words.text.startswith(("win-", "lose-"))]
        assert all(is_inside(words, seen) for words in named)
        return {words.text: words.box[0] for words in named}

    assert set(corners((-9_000, -2_000))) == {"win-lose", "lose-lose"}
    turned = corners((3_000, -9_000))
    assert turned["win-win"] < turned["win-lose"]


def test_a_styles_sizes_and_a_longer_title(smoking):
    with rc_context({"font.size": 13}):
        figure = smoking.plot.by_group()
    figure.axes[0].set_title("My panel")
    figure.suptitle("A title that is long enough to need a second line, " * 3, wrap=True)
    seen = drawn.render(figure)
    assert figure.axes[0].xaxis.label.get_size() == 13
    assert "My panel" in seen.text and not drawn.faults(seen)


def test_replacing_a_scale_leaves_one_legend(smoking):
    plot = smoking.plot.ce_plane("plotnine") + p9.scale_colour_manual(["red", "blue"])
    assert drawn.render(plot).text.count("Varenicline") == 1
    renamed = plot + p9.scale_colour_manual(["red", "blue"], labels=["One", "Two"], name="Arm")
    shown = drawn.render(renamed).text
    assert (shown.count("Arm"), shown.count("Two"), shown.count("Varenicline")) == (1, 1, 0)


def test_a_composition_can_be_edited_after_it_is_drawn():
    both = full().plot.convergence("plotnine")
    both.draw()
    seen = drawn.render(both & p9.labs(x="Runs"))
    assert seen.text.count("Runs") == len(seen.figure.axes) == 2
    assert not drawn.faults(seen)


def test_a_composition_keeps_its_size_title_and_note_under_a_complete_theme(smoking):
    both = smoking.plot.lorenz("plotnine", title="Two views")
    for seen in map(drawn.render, (both, both & p9.theme_bw())):
        assert seen.size == both[0].theme.getp("figure_size")
        assert "Two views" in seen.text and "not evidence" in seen.text
        assert not drawn.faults(seen)


@pytest.mark.filterwarnings("error:Glyph")
def test_a_complete_theme_keeps_the_size_the_note_and_the_fonts():
    plot = east_asian().plot.by_group("plotnine")
    seen = drawn.render(plot + p9.theme_gray())
    assert seen.figure.axes[0].get_facecolor()[0] == pytest.approx(0xEB / 255)
    assert seen.size == plot.theme.getp("figure_size")
    assert not drawn.faults(seen)


def test_ticks_stay_apart_under_new_limits(smoking):
    plot = smoking.plot.ceac("plotnine", theme="journal") + p9.coord_cartesian(xlim=(0, 40_000))
    seen = drawn.render(plot)
    assert "40,000" in seen.text and not drawn.faults(seen)


def test_facets_of_the_users_have_fewer_ticks(smoking):
    seen = drawn.render(smoking.plot.ceaf("plotnine") + p9.facet_wrap("series"))
    assert len(seen.figure.axes) == 3
    assert not drawn.faults(seen)
