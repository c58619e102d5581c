"""Headroom and switching values, each checked by running the analysis again at that point."""

import numpy as np
import pytest

import bdcea
from bdcea import InputError, Population, Recipients
from tests.cases import ENGLAND, full, outcomes

RANDOM = np.random.default_rng(3)
ELIGIBLE = RANDOM.uniform(2e3, 9e3, (60, 5))
CASES = {
    "plain": {},
    "partial uptake": {
        "recipients": Recipients(ELIGIBLE, uptake={"B": RANDOM.uniform(0.2, 1, (60, 5)), "C": 0.5}),
        "opportunity_cost_shares": "steep",
        "opportunity_cost_threshold": 13_000,
        "programme_costs": {"B": 4.4e6},
    },
    "another comparator": {
        "recipients": Recipients(ELIGIBLE, uptake=RANDOM.uniform(0.2, 1, (60, 1)), fallback="A"),
        "comparator": "B",
        "welfare": "kolm",
    },
    "large changes": {
        "population": Population([1e4] * 5, np.arange(20, 45, 5) + RANDOM.normal(size=(60, 5))),
        "opportunity_cost_shares": [50, 30, 10, 5, 5],
    },
    "gini": {"welfare": "gini", "eta": 4},
}


@pytest.mark.parametrize("by_group", [True, False])
@pytest.mark.parametrize("case", CASES)
def test_raising_a_cost_by_its_headroom_brings_the_objective_to_zero(case, by_group):
    effects, costs = (values if by_group else values[..., :1] for values in outcomes())
    pairs = [("B", "A"), ("A", "C"), ("C", "B")]
    settings = {**ENGLAND, "strategies": list("ABC"), "comparisons": pairs, **CASES[case]}
    headroom = bdcea.dcea(effects, costs, **settings).headroom()
    assert list(headroom) == ["cost_effectiveness", "health", "welfare"]
    for label, row in headroom.iterrows():
        dearer = (np.array(list("ABC")) == label[0])[:, None]
        for rise, column in zip(row, ["eib", "nhb", "ede_gain"], strict=True):
            result = bdcea.dcea(effects, costs + rise * dearer, **settings)
            left = result.incremental.join(result.impact).loc[label, column]
            assert left == pytest.approx(0, abs=1e-6)


def test_headroom_by_hand(sickle_cell):
    row = sickle_cell.headroom().iloc[0]
    assert row[["cost_effectiveness", "health"]].tolist() == pytest.approx([-10_000] * 2)
    limit = sickle_cell.trade_off["threshold_weight"].item() * 30_000
    assert row["welfare"] == pytest.approx(limit - 40_000)
    assert sickle_cell.set_eta(0).headroom()["welfare"].item() == pytest.approx(-10_000)
    assert sickle_cell.headroom(level=0.95)["welfare_lower"].isna().all()


def test_the_limits_of_headroom_are_those_of_the_draws():
    effect = np.linspace(0.5, 1.5, 101)
    table = bdcea.dcea(effect, 9_000, **ENGLAND).headroom(level=0.9)
    for end, at in (("lower", 0.55), ("upper", 1.45)):
        alone = bdcea.dcea(at, 9_000, **ENGLAND).headroom().add_suffix(f"_{end}")
        np.testing.assert_allclose(table[alone.columns], alone)


def test_headroom_that_is_not_defined():
    row = bdcea.dcea(1, 5_000).headroom().iloc[0]
    assert (row["cost_effectiveness"], row.isna().sum()) == (20_000, 2)
    nobody = Recipients([5] * 5, uptake=0)
    assert (
        bdcea.dcea(1, 5, population="england", recipients=nobody).headroom().isna().all(axis=None)
    )
    no_health = bdcea.dcea(1, 5, population=Population([9, 9]), recipients=[1, 1]).headroom()
    assert no_health.isna().iloc[0].tolist() == [False, False, True]


def spread_strategies(count, draws=1):
    """Each strategy is dearer than the last, and tilts more of its gain to the worst off."""
    step = np.arange(count)[:, None] / count
    effects = np.sqrt(step) * (1 + step * np.linspace(2, -2, 5))
    noise = np.random.default_rng(0).normal(0, 0.02 * (draws > 1), (draws, count, 5))
    return effects + noise, np.broadcast_to(3e4 * step**2, noise.shape)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"eta_grid": [0, 20]},
        {"welfare": "kolm", "comparator": "Strategy 3"},
        {"welfare": "gini"},
    ],
)
def test_the_best_strategy_differs_on_either_side_of_a_switching_value(settings):
    result = bdcea.dcea(
        *spread_strategies(8, 20), population="england", recipients=[1e3] * 5, **settings
    )
    table = result.switching_values()
    assert table.index.value_counts().min() >= 2
    for setting, rows in table.groupby("setting"):
        assert rows["from"].tolist()[1:] == rows["to"].tolist()[:-1]
        for _, row in rows.iterrows():
            sides = (result.replace(**{setting: row["value"] * by}) for by in (1 - 1e-5, 1 + 1e-5))
            best = [side.decision.loc["welfare"] for side in sides]
            assert [side["best"] for side in best] == [row["from"], row["to"]]
            assert [side["p_best"] for side in best] == [row["p_from"], row["p_to"]]


def test_switches_that_are_known_another_way(sickle_cell):
    table, turns = sickle_cell.switching_values(), sickle_cell.trade_off.iloc[0]
    expected = [turns["critical_eta"], turns["equity_weighted_icer"]]
    assert table["value"].tolist() == pytest.approx(expected)
    neutral = bdcea.dcea(*spread_strategies(30), population="england", recipients=[9] * 5, eta=0)
    thresholds = neutral.switching_values().loc[["opportunity_cost_threshold"], "value"]
    assert thresholds.tolist() == pytest.approx(neutral.break_even)


def test_the_error_of_a_switching_value_is_its_spread_over_samples():
    def switch(seed):
        effect = np.random.default_rng(seed).normal(1, 0.3, 400)
        result = bdcea.dcea(effect, 30_000, **ENGLAND, eta=0, eta_grid=[0])
        return result.switching_values()[["value", "mc_error"]].iloc[0]

    # The threshold is 30,000 over a mean whose error is 0.3 / 20.
    assert np.median([switch(seed)["mc_error"] for seed in range(5)]) == pytest.approx(
        450, rel=0.15
    )


def test_ties_and_choices_that_never_turn():
    assert bdcea.dcea(1, -5, **ENGLAND).switching_values().empty
    level_at_first = bdcea.dcea(1, 25_000, **ENGLAND).switching_values()
    assert "eta" not in level_at_first.index
    on_a_line = bdcea.dcea([[0, 1, 2, 2]], [[0, 25e3, 50e3, 50e3]], **ENGLAND, eta=0)
    table = on_a_line.switching_values().loc[["opportunity_cost_threshold"]]
    assert table.iloc[:, :3].to_numpy().tolist() == [
        [pytest.approx(25e3), "Strategy 1", "Strategy 3"]
    ]
    with pytest.raises(InputError, match="switching_values needs baseline health"):
        full(population=Population([1e6] * 5)).switching_values()


def test_thresholds_that_leave_no_health_are_not_searched():
    result = bdcea.dcea(1, 30_000, population=Population([9, 9], [5, 7]), recipients=[9, 9])
    table = result.switching_values()
    assert table.attrs["searched"]["opportunity_cost_threshold"][0] == pytest.approx(
        5_000, rel=1e-5
    )
    assert table["value"].tolist() == pytest.approx([30_000])


def test_a_switch_between_strategies_that_are_all_but_tied():
    """Beside a huge third strategy, the other two differ by too little to count, for a while."""
    result = bdcea.dcea([[0, 1e-9, 0]], [[0, 1e-9, 1e6]], **ENGLAND, eta=0)
    row = result.switching_values().iloc[-1]
    sides = (result.set_opportunity_cost_threshold(row["value"] * by) for by in (0.9999, 1.0001))
    assert [side.decision.loc["welfare", "best"] for side in sides] == [row["from"], row["to"]]


def test_the_limits_of_headroom_at_the_smallest_scale():
    people = {"population": bdcea.Population([7.5], [70]), "recipients": [2]}
    result = bdcea.dcea(np.zeros((2, 2)), [[1e-300, 2e-300]] * 2, wtp=1e-6, **people)
    assert result.headroom(level=0.9).to_numpy() / 1e-300 == pytest.approx(-1)
