"""Estimates that are easy to get wrong, each against a calculation by hand."""

import itertools

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import AnalysisWarning, Population, Recipients

rng = np.random.default_rng
TWO_GROUPS = Population([1e6, 1e6], [60, 70])
ELIGIBLE = np.array([[900.0, 100], [10, 100]])


def by_group(effects, cost, recipients, **options):
    effects = np.array([[[0, 0], effects]] * 2, dtype=float)
    costs = np.array([[[0, 0], [cost, cost]]] * 2, dtype=float)
    return bdcea.dcea(effects, costs, population=TWO_GROUPS, recipients=recipients, **options)


def test_the_icer_is_a_ratio_of_mean_totals():
    result = by_group([1, 0.1], 10_000, Recipients(ELIGIBLE), wtp=15_000)
    assert result.incremental["icer"].item() == pytest.approx(11_100_000 / 930)
    assert result.decision.loc[["cost_effectiveness", "health"], "best"].nunique() == 1
    flat = bdcea.equity.PriorityWeight(1, 0, 0, 0.04)
    assert result.priority_weighted(flat, 60)["icer"].item() == pytest.approx(11_100_000 / 930)


def test_cost_is_pooled_when_only_the_effect_differs_by_group():
    recipients = Recipients(ELIGIBLE, adherence=[1, 0.1])
    result = bdcea.dcea(
        [[0, 1]] * 2, [[0, 1e4], [0, 2e4]], population=TWO_GROUPS, recipients=recipients
    )
    assert result.incremental["icer"].item() == pytest.approx((1e7 + 110 * 20_000) / 930)


def test_a_draw_in_which_nobody_is_eligible_counts_for_nothing():
    result = by_group([1, 0.1], 10_000, Recipients(np.array([[900.0, 100], [0, 0]])))
    assert result.incremental["icer"].item() == pytest.approx(1e7 / 910)


def test_groups_with_equal_outcomes_are_as_outcomes_without_groups():
    grouped = by_group([1, 1], 10_000, Recipients(ELIGIBLE))
    plain = bdcea.dcea(
        [[0, 1]] * 2, [[0, 1e4]] * 2, population=TWO_GROUPS, recipients=Recipients(ELIGIBLE)
    )
    np.testing.assert_allclose(grouped.simulation_table(), plain.simulation_table())


def test_the_simple_gap_compares_health_per_head():
    people = Population([3e6, 1e6], [60, 70])
    assert bdcea.equity.gap(people.health, people.size, "simple") == 10e6
    result = bdcea.dcea(1, 0, population=people, recipients=[2_000, 1_000])
    assert result.impact["simple_gap_reduction"].item() == pytest.approx(-1_000 / 3)


@pytest.mark.parametrize("ranges", [{}, {"eta": [0, 20]}])
@pytest.mark.parametrize("column", ["ede_gain", "equity_gain", "weighted_nhb"])
def test_sensitivity_finds_a_turning_point_in_eta(column, ranges):
    effects = np.array([[[0] * 5, [3, -6, 0, 0, 4]]], dtype=float)
    result = bdcea.dcea(effects, 0 * effects, population="england", recipients=[1_000] * 5)
    with pytest.warns(AnalysisWarning, match="Left out") if not ranges else np.errstate():
        row = result.sensitivity(column, **ranges).xs("eta", level="setting").iloc[0]
    swept = result.sweep(eta=result.eta_grid)[column]
    assert row[["low", "high"]].tolist() == pytest.approx([swept.min(), swept.max()])
    assert row["low_at"] == "6.5"
    assert column != "ede_gain" or round(row["low"]) == 150


def test_the_weighted_break_even_is_where_net_benefit_is_zero():
    result = bdcea.dcea(1, 20_000, population="england", recipients=[100] * 5, wtp=20_000)
    row = result.priority_weighted("gbd", 60).iloc[0]
    assert row[["eib", "break_even", "icer"]].tolist() == pytest.approx([3056, 16574, 22422], abs=1)

    generator = rng(0)
    uncertain = bdcea.dcea(
        generator.normal(1, 0.2, 50),
        generator.normal(20_000, 5_000, 50),
        population=Population([1e6, 1e6], generator.normal([55, 70], 5, (50, 2))),
        recipients=Recipients(generator.uniform(10, 900, (50, 2))),
    )
    turn = uncertain.priority_weighted("gbd", [40, 70])["break_even"].item()
    row = uncertain.set_wtp(turn).priority_weighted("gbd", [40, 70]).iloc[0]
    assert row[["eib", "nhb"]].tolist() == pytest.approx([0, 0], abs=1e-6)


def test_risk_aversion_that_rests_on_a_few_draws():
    result = bdcea.dcea(rng(1).normal(10_000, 2_000, 1000), 0, wtp=1)
    with pytest.warns(AnalysisWarning, match=r"r = 0.01,.* 1 of 1,000 draws") as caught:
        result.risk_aversion([0, 0.0001, 0.01])
    assert len(caught) == 1


def model(shift, draws=1000, **parameters):
    benefit = shift + rng(shift + 10).normal(size=draws)
    return bdcea.dcea(benefit, 0, wtp=1, parameters=parameters or None)


def test_the_order_of_averaged_models_does_not_matter():
    for models in itertools.permutations([model(-2), model(0), model(2)]):
        mixed = bdcea.average(models)
        assert mixed.ancova()["share"].iloc[0] == pytest.approx(8 / 11, abs=0.02)
        assert mixed.evppi("model")["evppi"].item() == pytest.approx(2 / 3, abs=0.04)
    assert mixed.parameters["model"].mean() == 2
    again = mixed.replace(parameters=mixed.parameters[["model"]])
    pd.testing.assert_frame_equal(again.ancova(), mixed.ancova())


def test_averaged_categories_are_matched_by_level():
    first = model(-9, 40, site=["b", "c"] * 20, kind=["x", "y"] * 20)
    second = model(9, 40, site=["a", "b"] * 20, kind=np.arange(40))
    with pytest.warns(AnalysisWarning, match="'kind' are categories in some"):
        table = bdcea.average([first, second]).parameters
    assert table.loc[table["model"] == 1, "site"].tolist() == ["b", "c"] * 20
    assert table.loc[table["model"] == 2, "site"].tolist() == ["a", "b"] * 20


def test_draws_left_out_of_an_average():
    with pytest.warns(AnalysisWarning, match="only 100 of model 1's 10,000 draws are used"):
        bdcea.average([model(0, 10_000), model(1, 100)])
    assert bdcea.average([model(0, 110), model(1, 100)]).n_draws == 200


def test_a_report_does_not_call_noise_valuable(tmp_path):
    generator = rng(1)
    benefit = 1000 * generator.normal(size=1000)
    result = bdcea.dcea(benefit, 0, wtp=1, parameters=generator.normal(size=(1000, 20)))
    result.report(tmp_path / "report.html")
    text = (tmp_path / "report.html").read_text("utf-8")
    assert "can be told from 0" in text
    assert "most valuable" not in text and "matters most" not in text
