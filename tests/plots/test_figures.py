from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path
from matplotlib.text import Text
from scipy.stats import norm

import bdcea
from bdcea import InputError
from tests.cases import full
from tests.plots import native
from tests.plots.catalogue import NAMES, NEED_DISEASE_DATA, NUMBERS, draw

BACKENDS = ["matplotlib", "plotnine", "plotly"]
AWKWARD = [
    "Usual $5 or $6",
    "<b>Bold</b>",
    "_thérapie_",
    "A very long name that goes on and on, with adjuvant care and more",
]
pytestmark = pytest.mark.filterwarnings("ignore:In the source of the hospital episodes")


@pytest.fixture(params=NAMES)
def name(request):
    if request.param in NEED_DISEASE_DATA:
        request.getfixturevalue("disease_data")
    return request.param


@pytest.fixture(scope="module")
def crowded():
    generator, step = np.random.default_rng(0), np.arange(12)[:, None]
    groups = [f"North-western district ${i}$" for i in range(20)]
    return bdcea.dcea(
        generator.normal(5 + step / 20, 0.3, (40, 12, 20)),
        generator.normal(150 * step**2, 900, (40, 12, 20)),
        strategies=AWKWARD + [f"Option {i}" for i in range(8)],
        population=bdcea.Population(
            generator.integers(10**5, 10**6, 20), np.linspace(58, 76, 20), groups=groups
        ),
        recipients=np.linspace(3_000, 900, 20),
        parameters=pd.DataFrame(generator.normal(size=(40, 3)), columns=AWKWARD[:3]),
        currency="$",
        wtp=25_000,
    )


def test_every_backend_shows_the_results_own_numbers(smoking, name):
    truth, chart = NUMBERS[name](smoking), draw(smoking, name, "chart")
    marks = [mark for panel in chart.panels for mark in panel.marks]
    source = [
        each
        for mark in marks
        for each in (mark.boxes() if mark.thickness is not None else (mark.x, mark.y))
    ]
    for backend in BACKENDS:
        found = native.arrays(draw(smoking, name, backend), backend)
        assert all(native.holds(found, values) for values in truth), backend
        assert all(native.holds(found, values) for values in source), backend


@pytest.mark.mpl_image_compare(style="default", savefig_kwargs={"dpi": 50})
@pytest.mark.parametrize("backend", BACKENDS[:2])
def test_image(smoking, name, backend):
    figure = draw(smoking, name, backend)
    return figure.draw() if backend == "plotnine" else figure


def test_plotly_pages_render_without_errors(smoking, name, open_page, tmp_path):
    figure = draw(smoking, name, "plotly")
    page = open_page(bdcea.save_figure(figure, tmp_path / "figure.html").as_uri())
    page.wait_for_selector(".main-svg .trace", state="attached")
    assert page.locator(".cartesianlayer .trace").count() == len(figure.data)
    assert "Illustrative" in page.locator(".infolayer").text_content()


def test_a_backend_from_outside_draws_every_figure(smoking, name):
    bdcea.register_backend(
        "tally", lambda chart: [mark.kind for panel in chart.panels for mark in panel.marks]
    )
    kinds = draw(smoking, name, "tally")
    assert kinds
    assert set(kinds) <= {"points", "line", "area", "bars", "segments", "rule", "text", "tiles"}


def test_nothing_is_clipped_or_overlaps_when_crowded(crowded, name):
    figure = draw(
        crowded, name, "matplotlib", title="A title that is long enough to need a second line, " * 2
    )
    figure.draw_without_rendering()
    boxes = [ax.get_tightbbox() for ax in figure.axes] + [
        each.get_window_extent() for each in (*figure.legends, *figure.texts)
    ]
    page = figure.bbox.padded(1)
    for at, box in enumerate(boxes):
        assert page.contains(*box.min) and page.contains(*box.max)
        assert not any(box.padded(-2).overlaps(other) for other in boxes[:at])
    for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
        ticks = [label.get_window_extent().padded(-1.5) for label in axis.get_ticklabels()]
        assert not any(a.overlaps(b) for a, b in pairwise(ticks))
        assert not axis.get_offset_text().get_text()
    assert not any(text.get_text().replace("\\$", "").count("$") for text in figure.findobj(Text))


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("figure", ["overview", "ceaf", "frontier"])
def test_names_stay_text(crowded, backend, figure):
    shown = native.words(draw(crowded, figure, backend), backend)
    assert all(name in shown for name in AWKWARD)


@pytest.mark.parametrize("kind", ["one draw", "no population", "no health", "identical"])
def test_a_figure_draws_or_says_why_not(sickle_cell, name, kind):
    results = {
        "one draw": lambda: sickle_cell,
        "no population": lambda: bdcea.dcea([1, 2, -1], [9, 8, 7]),
        "no health": lambda: full(population=bdcea.Population([1e6] * 5)),
        "identical": lambda: bdcea.dcea(
            np.zeros(30), 0, population="england", recipients=[0] * 5, parameters=np.arange(30)
        ),
    }
    try:
        chart = draw(results[kind](), name, "chart")
    except InputError as error:
        assert name != "overview"
        assert "needs" in str(error) or "nothing to draw" in str(error)
    else:
        assert np.isfinite(chart.to_frame()[["x", "y"]]).all(axis=None)
        assert name != "overview" or len(chart.panels) == 4
        assert bdcea.plots.backends.find("plotly")(chart).data
        bdcea.plots.backends.find("matplotlib")(chart).draw_without_rendering()


def test_a_large_cloud_is_thinned_but_its_statistics_are_not():
    effects = np.random.default_rng(0).normal(0.1, 1, 100_000)
    result = bdcea.dcea(effects, 5)
    first, again = (result.plot.ce_plane("chart", quadrants=True) for _ in range(2))
    frame = first.to_frame()
    pd.testing.assert_frame_equal(frame, again.to_frame())
    assert (frame["role"] == "draws").sum() == 10_000
    assert "10,000 of 100,000 draws" in " ".join(first.note.split())
    assert frame.query("role == 'mean'")["x"].item() == pytest.approx(effects.mean(), rel=1e-12)
    assert (
        f"{(effects > 0).mean():.1%}".replace(".0", "")
        in frame.query("role == 'quadrant'")["text"].iloc[0]
    )


def test_density_and_outlines_of_a_normal_cloud():
    cloud = np.random.default_rng(0).multivariate_normal([1, 0], [[1, 0.6], [0.6, 2]], 20_000)
    result = bdcea.dcea(*cloud.T, wtp=1)
    curve = result.plot.net_benefit_density("chart").to_frame().query("role == 'density'")
    np.testing.assert_allclose(curve["y"], norm(1, 1.8**0.5).pdf(curve["x"]), atol=0.012)
    for option in ("contours", "ellipses"):
        outline = (
            result.plot.ce_plane("chart", **{option: True}).to_frame().query("role == '95% region'")
        )
        assert Path(outline[["x", "y"]]).contains_points(cloud).mean() == pytest.approx(
            0.95, abs=0.012
        )


@pytest.mark.parametrize("across", ["sii", "atkinson", "gini"])
def test_better_is_always_to_the_right(sickle_cell, across):
    mean = (
        sickle_cell.plot.equity_plane("chart", across=across, up="money")
        .to_frame()
        .query("role == 'mean'")
    )
    assert mean["x"].item() == pytest.approx(
        -sickle_cell.inequality.xs(across, level=1)["change"].item(), abs=0
    )
    assert mean["y"].item() == pytest.approx(-5e6)


def test_each_cell_of_the_decision_map_is_a_decision():
    result = full()
    frame = result.plot.decision_map("chart", etas=[0, 12], thresholds=[9_000, 40_000]).to_frame()
    cells = frame.query("kind == 'tiles'")
    assert len(cells) == 4
    for cell in cells.itertuples():
        alone = result.replace(
            eta=[0, 12][round(cell.x)], opportunity_cost_threshold=[9_000, 40_000][round(cell.y)]
        )
        best, chance = alone.decision.loc["welfare"][:2]
        assert (cell.series, cell.text.split()[-1]) == (best, f"{chance:.1%}".replace(".0", ""))


def test_the_lorenz_difference_is_the_difference_of_the_curves(smoking):
    frame = smoking.plot.lorenz(
        "chart", generalised=True, comparisons=smoking.comparisons[:1]
    ).to_frame()
    per_head = smoking.by_group["net_benefit"][:5].cumsum() / smoking.population.size.sum()
    np.testing.assert_allclose(frame.query("role == 'difference'")["y"], [0, *per_head])


@pytest.mark.parametrize("figure", ["equity_plane", "eta_profile"])
def test_other_results_are_overlaid_with_their_settings(sickle_cell, figure):
    chart = draw(
        sickle_cell,
        figure,
        "chart",
        others={"Moderate": sickle_cell.set_opportunity_cost_shares("moderate")},
    )
    assert "Moderate: Intervention vs Comparator" in set(chart.to_frame()["series"])
    assert "moderate gradient" in " ".join(chart.note.split())


def test_each_acceptability_axis_says_which_it_is(smoking):
    assert "pairwise" in smoking.plot.ceac("chart").panels[0].y.label
    assert "joint" in smoking.plot.ceaf("chart").panels[0].y.label


def test_a_verdict_stands_in_for_a_negative_ratio():
    assert bdcea.dcea(1, -5).plot.ce_plane("chart").legend()[0].label.endswith(": dominant")
