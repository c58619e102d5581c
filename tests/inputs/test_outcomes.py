import numpy as np
import pandas as pd
import pytest
import xarray as xr

import bdcea
from bdcea import InputError
from tests.cases import ENGLAND, GROUPS, assert_same, full, outcomes, tidy

EFFECTS, COSTS = outcomes()
WIDE = [
    pd.DataFrame(each[..., 0], columns=["Usual care", "Drug", "Surgery"])
    for each in (EFFECTS, COSTS)
]


def test_a_tidy_table_or_its_path_equals_the_arrays(tmp_path):
    table = tidy(EFFECTS, COSTS)
    table.to_csv(tmp_path / "psa.csv", index=False)
    assert_same(bdcea.dcea(table, **ENGLAND), full())
    assert_same(bdcea.dcea(table.set_index(["draw", "strategy", "group"]), **ENGLAND), full())
    assert_same(bdcea.dcea(str(tmp_path / "psa.csv"), **ENGLAND), full(), rtol=1e-9)


def test_xarray_is_read_by_dimension_name():
    coordinates = {"strategy": ["A", "B", "C"], "group": [1, 2, 3, 4, 5]}
    effects, costs = (
        xr.DataArray(each.reshape(2, 30, 3, 5), coordinates, ["chain", "draw", "strategy", "group"])
        for each in (EFFECTS, COSTS)
    )
    costs = costs.transpose("group", "draw", "strategy", "chain").isel(
        group=[4, 2, 0, 1, 3], strategy=[2, 0, 1]
    )
    assert_same(bdcea.dcea(effects, costs, **ENGLAND), full())


def test_names_stay_with_their_numbers():
    effects, costs = WIDE
    result = bdcea.dcea(
        effects,
        costs.iloc[::-1, ::-1],
        strategies=["Surgery", "Usual care", "Drug"],
        comparator="drug",
    )
    assert result.comparisons == ("Surgery vs Drug", "Usual care vs Drug")
    pd.testing.assert_series_equal(result.frontier["cost"], costs.mean(), check_names=False)
    benefit = 25_000 * effects - costs
    assert (
        result.incremental.loc["Surgery vs Drug", "p_cost_effective"]
        == (benefit["Surgery"] > benefit["Drug"]).mean()
    )


@pytest.mark.parametrize(
    "labels", [GROUPS, [1, 2, 3, 4, 5], ["Q1", "q2", "IMD 3", " imd4 ", "Quintile 5"]]
)
def test_increments_by_group_match_by_label(labels):
    effect = pd.Series([5.0, 4, 3, 2, 1], labels)[::-1]
    benefit = np.array([5, 4, 3, 2, 1]) * ENGLAND["recipients"]
    for effects, costs in (
        (effect, 100),
        (pd.DataFrame([effect, effect]), pd.DataFrame([effect, effect])),
    ):
        result = bdcea.dcea(effects, costs, **ENGLAND)
        assert result.by_group["benefit"].tolist() == benefit.tolist()


def test_unnamed_strategies_get_their_usual_names():
    assert bdcea.dcea([1, 2], [3, 4]).comparisons == ("Intervention vs Comparator",)
    assert bdcea.dcea([[1, 2]], [[3, 4]]).strategies == ("Strategy 1", "Strategy 2")
    assert bdcea.dcea(pd.DataFrame({"effect": [1, 3], "cost": [2, 2]})).icer.item() == 1


def spoiled(array, place, value):
    array = array.copy()
    array[place] = value
    return array


TABLE = tidy(EFFECTS, COSTS)


@pytest.mark.parametrize(
    ("effects", "costs", "message"),
    [
        (
            spoiled(EFFECTS, (6, 1, 2), np.nan),
            COSTS,
            "effects: found a missing value at draw 7, strategy 2, group 3",
        ),
        (EFFECTS, spoiled(COSTS, (0, 0, 0), np.inf), "costs: found inf at draw 1"),
        (
            TABLE.assign(cost=TABLE["cost"].mask(TABLE.index == 22)),
            None,
            "draw 2, strategy 'B', group 'IMD3'",
        ),
        (np.ma.masked_greater([1.0, 5.0], 2), [1, 2], "missing value at draw 2"),
        ([1, "two"], [1, 2], "'two' at draw 2"),
        ([[1, 2], [3]], [1, 2], "equal length"),
        ([], [], "empty"),
        (EFFECTS, COSTS[:50], "60 draws.*50 draws"),
        (EFFECTS, COSTS[..., 0], "must match"),
        (EFFECTS[..., :4], COSTS[..., :4], "4 groups, but the population has 5"),
        (EFFECTS[:, :1, 0], COSTS[:, :1, 0], "one strategy"),
        (
            WIDE[0],
            WIDE[1].rename(columns={"Drug": "Drugs"}),
            "no strategy 'Drug'. Did you mean 'Drugs'",
        ),
        (WIDE[0], WIDE[1].set_axis(range(5, 65)), "label their rows differently"),
        (np.ones(5), np.ones(5), "ambiguous"),
        (pd.Series(np.ones(5)), 1, "ambiguous"),
        (pd.Series(1.0, GROUPS[:4]), 1, "no value for 'IMD5'"),
        (pd.Series({"Drug": 1.0, "Surgery": 2.0}), 1, "neither draws nor"),
        (
            pd.DataFrame(1.0, GROUPS, ["A", "B"]),
            pd.DataFrame(1.0, GROUPS, ["A", "B"]),
            "rows are the population's groups",
        ),
        (
            pd.concat([TABLE, TABLE.iloc[[16]]]),
            None,
            "2 duplicate rows at draw 2, strategy 'A', group 'IMD2'",
        ),
        (TABLE.drop(16), None, "no row at draw 2, strategy 'A', group 'IMD2'"),
        (TABLE.replace("IMD5", "North"), None, "no group 'North'"),
        (TABLE.drop(columns="cost"), None, "no cost column"),
        (EFFECTS, None, "costs: are missing"),
    ],
)
def test_bad_outcomes_are_refused_by_place(effects, costs, message):
    with pytest.raises(InputError, match=message):
        bdcea.dcea(effects, costs, **ENGLAND)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"eta": -1}, "eta: found -1"),
        ({"welfare": "gini", "eta": 0.5}, "from 1"),
        ({"eta_grid": [-1, 2]}, "eta_grid"),
        ({"wtp": -1}, "wtp: found -1"),
        ({"wtp": 0}, "opportunity_cost_threshold"),
        ({"wtp_grid": [5, 5]}, "twice"),
        ({"opportunity_cost_threshold": -5}, "opportunity_cost_threshold: found -5"),
        ({"opportunity_cost_shares": [0.2, 0.2, 0.2, 0.2, 0.1]}, "sum to 0.9"),
        ({"opportunity_cost_shares": "modrate"}, "Did you mean 'moderate'"),
        ({"population": "englnd"}, "Did you mean 'england'"),
        ({"population": None}, "need a population"),
        ({"recipients": None}, "required with a population"),
        ({"recipients": [1, 1, 2e7, 1, 1]}, "'IMD3'.*more recipients"),
        ({"comparator": "D"}, "no strategy 'D'"),
        ({"comparisons": [("A", "A")]}, "itself"),
        ({"comparisons": ("A", "B")}, "list of pairs"),
        ({"strategies": ["A", "B"]}, "2 names"),
        ({"strategies": ["A", "B", "a"]}, "repeat"),
        ({"parameters": np.ones((1_000, 2))}, "1,000 draws, but the outcomes have 60"),
    ],
)
def test_bad_settings_are_refused_by_name(settings, message):
    with pytest.raises(InputError, match=message):
        full(**settings)


def test_a_column_that_numbers_the_draws_is_not_a_strategy():
    for counter in ("sim", "Unnamed: 0"):
        assert_same(
            bdcea.dcea(*(each.reset_index(names=counter) for each in WIDE)), bdcea.dcea(*WIDE)
        )


def test_input_that_could_be_read_in_two_ways_is_refused():
    backwards = pd.Series(1.0, ["Q1 (least deprived)", "Q2", "Q3", "Q4", "Q5 (most deprived)"])
    with_means = [pd.concat([each, each.agg(["mean"])]) for each in WIDE]
    for call, message in (
        (lambda: bdcea.dcea([5, 6], [1, 4], strategies=["A", "B"]), "ambiguous"),
        (
            lambda: bdcea.dcea([[5, 6]], pd.DataFrame({"B": [3], "A": [1]}), strategies=["A", "B"]),
            "columns of both",
        ),
        (
            lambda: bdcea.dcea(*[pd.DataFrame([range(5)], columns=GROUPS)] * 2).replace(**ENGLAND),
            "read as strategies",
        ),
        (lambda: full(recipients=backwards), "other way round"),
        (lambda: bdcea.dcea(*with_means), "'mean' are not draws"),
    ):
        with pytest.raises(InputError, match=message):
            call()


def test_as_many_unlabelled_rows_as_groups_warn():
    with pytest.warns(bdcea.AnalysisWarning, match="add a `group` column"):
        bdcea.dcea(pd.DataFrame({"effect": [5, 4, 3, 2, 1], "cost": 1}), **ENGLAND)
