"""What the figures say. `test_drawn.py` checks that each backend draws it."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path
from scipy.stats import norm

import bdcea
from bdcea import InputError
from tests.cases import full, has_finite_places
from tests.plots.catalogue import draw

pytestmark = pytest.mark.filterwarnings("ignore:In the source of the hospital episodes")


SPARSE = {
    "no population": lambda: bdcea.dcea([1, 2, -1], [9, 8, 7]),
    "no health": lambda: full(population=bdcea.Population([1e6] * 5)),
    "identical": lambda: bdcea.dcea(
        np.zeros(30), 0, population="england", recipients=[0] * 5, parameters=np.arange(30)
    ),
}
sparse = cache(lambda kind: SPARSE[kind]())


@pytest.mark.filterwarnings("ignore:break_even_cut. the costs are increments")
@pytest.mark.parametrize("kind", ["one draw", *SPARSE])
def test_a_figure_draws_or_says_why_not(sickle_cell, name, kind):
    try:
        chart = draw(sparse(kind) if kind in SPARSE else sickle_cell, name, "chart")
    except InputError as error:
        assert name != "overview"
        assert "needs" in str(error) or "nothing to draw" in str(error)
    else:
        assert has_finite_places(chart)
        assert name != "overview" or len(chart.panels) == 4
        assert bdcea.plots.backends.find("plotly")(chart).layout.xaxis.range
        if kind == "identical":  # Ranges of no width, and marks with no values.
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


def test_labels_name_one_unit_and_claim_no_certainty():
    result = bdcea.dcea([1, 2, 3], [5, 6, 4], unit="life years")
    chart = result.plot.net_benefit_density("chart")
    assert chart.legend()[0].label.endswith("all draws above 0")
    assert "per life year." in chart.note
    assert result.plot.ceac("chart").panels[0].x.label.endswith("per life year)")


def test_a_verdict_stands_in_for_a_negative_ratio():
    assert bdcea.dcea(1, -5).plot.ce_plane("chart").legend()[0].label.endswith(": dominant")


def test_one_tornado_bar_while_the_threshold_follows_the_willingness_to_pay():
    def bars(result, **options):
        names = result.plot.tornado("chart", **options).panels[0].y.categories.values()
        return [" ".join(name.split()).partition(":")[0] for name in names]

    result = bdcea.dcea(0.5, 5000, population="england", recipients=[5, 4, 3, 2, 1])
    assert {"wtp", "opportunity_cost_threshold"} <= set(result.sensitivity().index.unique(1))
    assert len(bars(result)) == len(result.sensitivity()) - 1
    assert bars(result).count("Willingness to pay") == 1
    assert "one bar shows both" in " ".join(result.plot.tornado("chart").note.split())
    apart = result.set_opportunity_cost_threshold(15_000)
    assert "Opportunity cost threshold" in bars(apart)
    ranges = {"wtp": [1e4, 3e4], "opportunity_cost_threshold": [5e3, 4e4]}
    assert len(bars(result, ranges=ranges)) == 2


def test_rings_mark_every_stretch_of_the_frontier_and_no_line_covers_the_curves(smoking):
    frontier = smoking.plot.ceaf("chart").to_frame().query("role == 'frontier'")
    table = smoking.ceaf.loc[frontier["x"]]
    assert set(frontier["kind"]) == {"points"}
    assert list(frontier["y"]) == list(table["probability"])
    assert list(frontier["text"]) == list(table["best"])
    assert set(table["best"]) == set(smoking.ceaf["best"])


def test_each_panel_of_the_overview_explains_itself(smoking):
    panels = smoking.plot("chart").panels
    assert all(len(panel.legend()) <= 3 for panel in panels)
    assert all("ICER" in mark.label for mark in panels[0].legend())
    written = {mark.series: mark for mark in panels[1].marks if mark.kind == "text"}
    for strategy in smoking.strategies:  # Each name is nearer to its own curve than to another.
        at = written[strategy]
        heights = smoking.p_best.apply(lambda p, x=at.x[0]: np.interp(x, p.index, p))
        assert (heights - at.y[0]).abs().idxmin() == strategy


def test_the_diseases_say_when_they_are_not_on_the_results_terms(sickle_cell, disease_data):
    def warns(**options):
        return "not a rank" in sickle_cell.plot.disease_histogram("chart", **options).note.replace(
            "\n", " "
        )

    alike = {"bcr": 30_000 / 40_000, "corrected": False}
    assert not warns(**alike)
    assert not warns(**alike, opportunity_cost_shares=[20] * 5)
    for unlike in ({"bcr": 1}, {"corrected": True}):
        assert warns(**alike | unlike)
    for shares in ("steep", "slight", [21, 20, 20, 20, 19]):
        assert warns(**alike, opportunity_cost_shares=shares)
