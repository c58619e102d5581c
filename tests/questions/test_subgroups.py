"""Totals, and results within each group, against plain NumPy."""

import itertools

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import InputError, Population, Recipients
from tests import plain
from tests.cases import ENGLAND, GROUPS, assert_same, full, outcomes, tidy

EFFECTS, COSTS = outcomes()
PEOPLE = np.array(ENGLAND["recipients"])
UPTAKE = np.random.default_rng(1).uniform(0.3, 0.9, (60, 5))
RECIPIENTS = Recipients(PEOPLE, uptake={"B": UPTAKE, "C": 0.7}, adherence={"C": 0.9})
TAKEN = np.stack([0 * UPTAKE, UPTAKE, 0 * UPTAKE + 0.7], axis=1)
EFFECT = EFFECTS[:, :1] + TAKEN * np.array([[1], [1], [0.9]]) * (EFFECTS - EFFECTS[:, :1])
COST = COSTS[:, :1] + TAKEN * (COSTS - COSTS[:, :1])


def limits(draws, level=0.95):
    return np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=0)


def test_totals():
    totals = full(recipients=RECIPIENTS, programme_costs={"C": 4.4e6}).totals
    effect = EFFECT @ PEOPLE / PEOPLE.sum()
    cost = (COST @ PEOPLE + [0, 0, 4.4e6]) / PEOPLE.sum()
    for name, draws in (("cost", cost), ("effect", effect), ("net_benefit", 25e3 * effect - cost)):
        columns = totals[[name, f"{name}_lower", f"{name}_upper"]].to_numpy().T
        np.testing.assert_allclose(columns, [draws.mean(axis=0), *limits(draws)])
    fixed = bdcea.dcea([[2, 3]], [[100, 400]], wtp=1_000).totals
    assert fixed["net_benefit"].tolist() == [1_900, 2_600]
    assert fixed["cost_lower"].isna().all()


def test_intervals_by_group():
    result = full(recipients=RECIPIENTS, opportunity_cost_shares="moderate", comparisons=["C vs B"])
    table = result.intervals(0.8, by="group")
    benefit = PEOPLE * (EFFECT[:, 2] - EFFECT[:, 1])
    lost = np.outer((COST[:, 2] - COST[:, 1]) @ PEOPLE / 25e3, [0.24, 0.22, 0.2, 0.18, 0.16])
    expected = {"benefit": benefit, "opportunity_cost": lost, "net_benefit": benefit - lost}
    for name, draws in expected.items():
        rows = table.xs(name, level="statistic")
        assert rows["mean"].tolist() == result.by_group[name].tolist()
        np.testing.assert_allclose(rows.iloc[:, :3].T, [draws.mean(axis=0), *limits(draws, 0.8)])
        assert (rows["mc_error"] >= draws.std(axis=0) / np.sqrt(60)).all()
    with pytest.raises(InputError, match="by: there is no 'grp'"):
        result.intervals(by="grp")


@pytest.mark.parametrize("population", [True, False])
def test_subgroups(population):
    effect, cost = (EFFECT, COST) if population else (EFFECTS, COSTS)
    people = {"population": "england", "recipients": RECIPIENTS} if population else {}
    table = bdcea.dcea(tidy(EFFECTS, COSTS), comparisons="all", wtp=20_000, **people).subgroups()
    benefit = 20e3 * effect - cost
    best = benefit.mean(axis=0).argmax(axis=0)
    assert len(set(best)) > 1
    for label, (a, b) in {"B vs A": (1, 0), "C vs B": (2, 1)}.items():
        rows, gain = table.loc[label], benefit[:, a] - benefit[:, b]
        gained, spent = ((values[:, a] - values[:, b]).mean(axis=0) for values in (effect, cost))
        expected = {"effect": gained, "cost": spent, "icer": spent / gained}
        expected |= {"eib": gain.mean(axis=0), "p_cost_effective": (gain > 0).mean(axis=0)}
        expected |= dict(zip(["eib_lower", "eib_upper"], limits(gain), strict=True))
        expected["p_best"] = (benefit.argmax(axis=1) == best).mean(axis=0)
        pd.testing.assert_frame_equal(
            rows[list(expected)], pd.DataFrame(expected, pd.Index(GROUPS, name="group"))
        )
        assert rows["best"].tolist() == ["ABC"[at] for at in best]


def test_the_groups_add_up_to_the_whole():
    result = full(recipients=RECIPIENTS, programme_costs={"B": 4.4e6}).set_strategies(["C", "B"])
    pooled = PEOPLE @ result.subgroups()[["effect", "cost", "eib"]] / PEOPLE.sum()
    assert pooled.tolist() == pytest.approx(result.incremental[pooled.index].iloc[0].tolist())


def test_verdicts_are_not_decided_by_rounding():
    effects = [[[0.3, 1, 1], [0.1 + 0.2, 2, 0]]]
    table = bdcea.dcea(effects, [[[5, 5, 5], [5, 0, 9]]]).subgroups().droplevel("comparison")
    assert table["verdict"].tolist() == ["equivalent", "dominant", "dominated"]
    assert table["p_cost_effective"].isna().all()
    assert table.index[0] == "Group 1"


def test_without_a_population_the_groups_are_never_added_up():
    result = bdcea.dcea(tidy(EFFECTS, COSTS), wtp=20_000)
    for question in (lambda: result.incremental, lambda: result.totals, result.plot.ce_plane):
        with pytest.raises(InputError, match="has 5 groups, so pass `population`"):
            question()
    best = result.subgroups().loc[("B vs A", "IMD3"), "best"]
    assert f"In IMD3, the best choice is {best}" in result.summary()
    whole = result.set_wtp(25_000).set_population(**ENGLAND)
    assert_same(whole, full())
    for same in (whole.replace(population=None, wtp=20_000), bdcea.average([result])):
        pd.testing.assert_frame_equal(same.subgroups(), result.subgroups())
    with pytest.raises(InputError, match="subgroups needs groups"):
        bdcea.dcea(1, 1).subgroups()


@pytest.mark.parametrize("fixed", [[0, 0, 0], [0, 2e6, 0], [1e6, 3e6, 2e6], [0, 9e9, 9e9]])
def test_choosing_by_group_is_the_best_of_every_plan(fixed):
    programme_costs = {name: cost for name, cost in zip("ABC", fixed, strict=True) if cost}
    result = full(recipients=RECIPIENTS, programme_costs=programme_costs, wtp=21_000)
    size, health = result.population.size, result.population.health

    def net_benefit(plan):
        spent = COST[:, plan, range(5)] @ PEOPLE + sum(fixed[s] for s in set(plan))
        return PEOPLE * EFFECT[:, plan, range(5)] - spent[:, None] / 21e3 / 5

    plan = max(itertools.product(range(3), repeat=5), key=lambda plan: net_benefit(plan).sum())
    single = max(range(3), key=lambda s: net_benefit([s] * 5).sum())
    assert result.subgroups().loc["B vs A", "best"].tolist() == ["ABC"[s] for s in plan]

    def welfare(plan):
        after = health + (net_benefit(plan) - net_benefit([0] * 5)) / size
        return sum(
            plain.ede(plain.exact(row), plain.exact(size), "atkinson", 10.95) for row in after
        )

    gain = net_benefit(plan) - net_benefit([single] * 5)
    row = result.choice_by_group().loc[f"Best in each group vs {'ABC'[single]}"]
    assert row[["nhb_lower", "nhb_upper"]].tolist() == pytest.approx(limits(gain.sum(axis=1)))
    assert row["nhb"] == pytest.approx(gain.sum(axis=1).mean())
    assert row["p_health"] == (gain.sum(axis=1) > 0).mean()
    gap = -0.16 * size.sum() * plain.sii(gain.mean(axis=0) / size, size)
    assert row["gap_reduction"] == pytest.approx(gap)
    gained = float(welfare(plan) - welfare([single] * 5)) * size.sum() / 60
    assert row["ede_gain"] == pytest.approx(gained, rel=1e-6)


def test_choosing_by_group_can_gain_health_and_widen_the_gap():
    people = Population({"Poor": 100, "Rich": 100})
    effects, costs = [[[0, 0], [0.5, 2]]], [[[0, 0], [1_000, 1_000]]]
    result = bdcea.dcea(effects, costs, population=people, recipients=[10, 10], wtp=1_000)
    row = result.choice_by_group().iloc[0]
    assert row[["nhb", "gap_reduction"]].tolist() == pytest.approx([5, -3.2])
    assert np.isnan(row["ede_gain"])
