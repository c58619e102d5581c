"""Leaving a strategy out, and giving one a fixed cost."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import bdcea
from bdcea import AnalysisWarning, InputError, Recipients
from bdcea.frontend import entries
from tests.cases import ENGLAND, assert_same, full, outcomes

NAMES = ["A", "B", "C", "D"]
EFFECTS, COSTS = outcomes(strategies=4)
ELIGIBLE = np.array(ENGLAND["recipients"])
UPTAKE = {"B": np.linspace(0.3, 0.7, 5), "C": 0.6, "D": 0.9}
FIXED = {"B": 4.4e6, "D": np.linspace(1e6, 9e7, 60)}


def four(kept=NAMES, **settings):
    columns = [NAMES.index(name) for name in kept]
    arguments = {**ENGLAND, "strategies": list(kept), **settings}
    return bdcea.dcea(EFFECTS[:, columns], COSTS[:, columns], **arguments)


CHANGES = st.one_of(
    st.tuples(st.just("strategies"), st.tuples(st.permutations(NAMES), st.integers(2, 4))),
    st.tuples(st.just("programme_costs"), st.sampled_from([None, FIXED, {"A": 1e6, "C": -5e5}])),
    st.tuples(st.just("comparator"), st.sampled_from(NAMES)),
    st.sampled_from([("comparisons", "all"), ("wtp", 14_000), ("eta", 3)]),
)


@given(st.lists(CHANGES, min_size=1, max_size=5))
def test_a_chain_of_setters_equals_a_fresh_analysis(chain):
    result, kept, settings = four(), NAMES, {"comparator": "A"}
    for name, value in chain:
        if name == "strategies":
            if len(kept) == 2:  # One pair is "all" and is a chosen pair, which keeps its direction.
                settings["comparisons"] = result.comparisons if "comparisons" in settings else None
            kept = [strategy for strategy in value[0] if strategy in kept][: value[1]]
            result = bdcea.set_strategies(result, kept)
            if settings["comparator"] not in kept:
                settings["comparator"] = kept[0]
            if settings.get("comparisons") is None:
                settings.pop("comparisons", None)
            continue
        if name == "programme_costs":
            value = {strategy: cost for strategy, cost in (value or {}).items() if strategy in kept}
        if name != "comparator" or value in kept:
            result, settings[name] = result.replace(**{name: value}), value
    fixed = {
        name: cost for name, cost in settings.pop("programme_costs", {}).items() if name in kept
    }
    fresh = four(kept, programme_costs=fixed, **settings)
    assert (result.strategies, result.comparisons) == (fresh.strategies, fresh.comparisons)
    assert_same(result, fresh, rtol=1e-8)


def test_without_a_population_too():
    result = bdcea.dcea(EFFECTS[..., 0], COSTS[..., 0], strategies=NAMES).set_strategies(["d", "b"])
    fresh = bdcea.dcea(EFFECTS[:, [3, 1], 0], COSTS[:, [3, 1], 0], strategies=["D", "B"])
    assert_same(result, fresh)
    assert result.summary() == fresh.summary()


def test_a_dropped_fallback_still_serves():
    whole = four(recipients=Recipients(ELIGIBLE, uptake=UPTAKE), programme_costs=FIXED)
    result = whole.set_strategies(["C", "B", "D"]).set_strategies(["C", "B"]).set_eta(4)
    assert (result.comparator, result.recipients.fallback) == ("C", "A")
    gained = {
        s: ELIGIBLE * UPTAKE[s] * (EFFECTS[:, NAMES.index(s)] - EFFECTS[:, 0]).mean(axis=0)
        for s in "BC"
    }
    assert result.by_group["benefit"].to_numpy() == pytest.approx(gained["B"] - gained["C"])
    same_pair = whole.replace(comparator="C", comparisons=["B vs C"], eta=4)
    for name in ("incremental", "impact", "by_group", "trade_off"):
        pd.testing.assert_frame_equal(getattr(result, name), getattr(same_pair, name))
    pd.testing.assert_frame_equal(*(r.priority_weighted("gbd", 60) for r in (result, same_pair)))
    assert "The others get A" in " ".join(result.summary().split())
    assert "over A" in str(result.plot.staircase(backend="chart"))
    assert result.to_dict()["settings"]["recipients"]["fallback"] == "A"
    assert_same(bdcea.average([result]), result, rtol=1e-9)

    named = Recipients(ELIGIBLE, uptake={"B": UPTAKE["B"], "C": 0.6}, fallback="A")
    at_once = four(programme_costs=FIXED).replace(strategies=["C", "B"], recipients=named, eta=4)
    assert_same(at_once, result)
    assert result.set_recipients(ELIGIBLE).recipients.fallback == "C"


def test_comparisons_with_a_dropped_strategy_go():
    result = four(comparisons=["D vs B", "C vs A"])
    assert result.set_strategies(["B", "A", "D"]).comparisons == ("D vs B",)
    assert result.set_strategies(["D", "A"]).comparisons == ("D vs A",)


@pytest.mark.parametrize(
    ("strategies", "message"),
    [
        (["A", "Z"], "there is no 'Z'"),
        (["B"], "only 'B'"),
        ("B", "only 'B'"),
        ([], "no names"),
        (["A", "a"], "repeat"),
    ],
)
def test_strategies_that_cannot_be_kept(strategies, message):
    with pytest.raises(InputError, match=message):
        full().set_strategies(strategies)


def test_programme_costs_are_those_of_plain_numpy():
    eligible = ELIGIBLE * np.linspace(0.5, 1.5, 60)[:, None]
    before = four(recipients=eligible, opportunity_cost_threshold=15_000)
    after = before.replace(programme_costs=FIXED)
    totals = np.array([4.4e6, 0, FIXED["D"].mean()])
    extra = after.incremental["cost"] - before.incremental["cost"]
    assert extra.to_numpy() == pytest.approx(totals / eligible.sum(axis=1).mean(), abs=1e-9)
    spent = (eligible * (COSTS[:, 3] - COSTS[:, 0])).sum(axis=1) + FIXED["D"]
    gained = (eligible * (EFFECTS[:, 3] - EFFECTS[:, 0])).sum(axis=1)
    assert after.impact_draws.loc["D vs A", "nhb"].to_numpy() == pytest.approx(
        gained - spent / 15e3
    )
    assert "£4,400,000 for B and £45,500,000 for D" in " ".join(after.summary().split())
    assert after.to_dict()["settings"]["programme_costs"]["B"] == 4.4e6
    assert_same(after.replace(programme_costs=None), before)


def test_a_programme_cost_does_not_follow_uptake_and_can_bring_the_only_draws():
    recipients = Recipients([100] * 5, uptake=0.5)
    fixed = {"Intervention": [0, 2e7], "Comparator": 1e6}
    result = bdcea.dcea(1, 0, population="england", recipients=recipients, programme_costs=fixed)
    assert result.impact_draws["nhb"].tolist() == pytest.approx([250 + 40, 250 - 760])
    assert result.frontier["cost"].tolist() == [2_000, 20_000]


def test_every_container_of_programme_costs(tmp_path):
    table = pd.DataFrame(FIXED)
    table.to_csv(tmp_path / "fixed.csv", index=False)
    from_toml = [
        entries.settings({"programme_costs": entry}, tmp_path)
        for entry in ("fixed.csv", table.to_dict("list"))
    ]
    array = xr.DataArray(table.to_numpy(), {"strategy": ["B", "D"]}, ["draw", "strategy"])
    expected = four(programme_costs=FIXED)
    for fixed in (table, pl.DataFrame(table), array, *(a["programme_costs"] for a in from_toml)):
        assert_same(four(programme_costs=fixed), expected, rtol=1e-12)
    series = four(programme_costs=pd.Series({"d": 5.0})).programme_costs
    assert series.to_dict() == {"A": 0, "B": 0, "C": 0, "D": 5}


def test_the_new_settings_in_scenarios_and_averages():
    result = four()
    changes = {"Outreach": {"programme_costs": FIXED}, "Two": {"strategies": ["C", "B"]}}
    with pytest.warns(AnalysisWarning, match="no strategy 'Z'"):
        table = result.scenarios(changes | {"Wrong": {"programme_costs": {"Z": 1}}})
    for name, settings in changes.items():
        assert (
            table.loc[name, "nhb"].to_dict() == result.replace(**settings).impact["nhb"].to_dict()
        )
    swept = result.sweep(programme_costs=[None, {"B": 2.5e6}]).xs("B vs A", level=1)["nhb"]
    assert swept["default"] - swept["{'B': 2500000.0}"] == pytest.approx(100)
    other = four("DCBA", comparator="A", programme_costs={"B": 5e6})
    assert bdcea.average([result, other]).programme_costs.mean().tolist() == [0, 2.5e6, 0, 0]


@pytest.mark.parametrize(
    ("fixed", "message"),
    [
        ({"Z": 1}, "programme_costs: no strategy 'Z'"),
        (4.4e6, "by strategy"),
        ({"B": np.nan}, "for 'B': found a missing value"),
        ({"B": [1, 2]}, "effects has 60, programme_costs has 2"),
        ({"B": {"IMD1": 5}}, "not parts of it"),
        ({"B": pd.Series({"IMD1": 5, "IMD2": 4})}, "not parts of it"),
    ],
)
def test_programme_costs_that_cannot_be_used(fixed, message):
    with pytest.raises(InputError, match=message):
        four(programme_costs=fixed)


def test_programme_costs_need_people_to_share_them():
    with pytest.raises(InputError, match="programme_costs: are totals"):
        bdcea.dcea(1, 1, programme_costs={"Intervention": 5})
    with pytest.raises(InputError, match="nobody is eligible"):
        bdcea.dcea(
            1, 1, population="england", recipients=[0] * 5, programme_costs={"Comparator": 5}
        )
