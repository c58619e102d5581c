"""Every input with draws finds the outcomes' draws, by label or in the order given."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr

import bdcea
from bdcea import AnalysisWarning, InputError, Population, Recipients
from bdcea.frontend import appraisal
from tests.cases import GROUPS, assert_same, outcomes, tidy

TABLE = pd.DataFrame({"draw": [3, 1, 2], "effect": [3.0, 0, 0], "cost": 0.0})
PEOPLE = Population({"Poor": 100, "Rich": 100})
ROWS = [[1, 1], [0, 0], [0, 0]]
UPTAKE = pd.DataFrame(ROWS, [3, 1, 2], ["Poor", "Rich"])


def nhb(*model, uptake):
    result = bdcea.dcea(*model, population=PEOPLE, recipients=Recipients([10, 10], uptake=uptake))
    return result.impact["nhb"].item()


@pytest.mark.parametrize(
    "uptake",
    [
        ROWS,
        UPTAKE,
        UPTAKE.sort_index(),
        pl.DataFrame({"draw": [1, 2, 3], "Rich": [0, 0, 1], "Poor": [0, 0, 1]}),
        xr.DataArray([0, 1, 0], {"draw": [2, 3, 1]}),
    ],
)
def test_draws_keep_their_uptake(uptake):
    wide = pd.DataFrame({"A": 0, "B": [3, 0, 0]}, [3, 1, 2])
    assert nhb(TABLE, uptake=uptake) == nhb(wide, 0 * wide, uptake=uptake) == 20


def test_draws_keep_their_baseline():
    health = pd.DataFrame([[50, 70], [70, 70], [70, 70]], [3, 1, 2], ["Poor", "Rich"])
    for given in (health, health.sort_index(), health.to_numpy()):
        people = Population({"Poor": 100, "Rich": 100}, given)
        result = bdcea.dcea(TABLE, population=people, recipients=[10, 0])
        assert result.impact["ede_gain"].item() == pytest.approx(20.62, abs=0.005)
        assert result.population == people


def test_labels_that_differ_are_refused():
    with pytest.raises(InputError, match="uptake and effects label their rows differently"):
        nhb(TABLE, uptake=UPTAKE.set_axis([3, 1, 7]))


def test_plain_rows_beside_outcomes_in_no_one_order_warn():
    table = tidy(*(values[:3, :2, 0] for values in outcomes()), ["A", "B"]).iloc[[4, 0, 2, 1, 3, 5]]
    with pytest.warns(AnalysisWarning, match="uptake: has no labels for its draws"):
        nhb(table, uptake=ROWS)


def test_draws_from_files_are_matched_by_their_draw_column(tmp_path):
    TABLE.to_csv(tmp_path / "psa.csv", index=False)
    UPTAKE.iloc[[1, 0, 2]].to_csv(tmp_path / "uptake.csv", index_label="draw")
    entries = {"effects": "psa.csv", "population": {"size": {"Poor": 100, "Rich": 100}}}
    entries["recipients"] = {"eligible": [10, 10], "uptake": "uptake.csv"}
    assert appraisal.result_of(entries, tmp_path).impact["nhb"].item() == 20


@pytest.mark.parametrize("labelled", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_rows_changes_no_answer(seed, labelled):
    random, draws = np.random.default_rng(seed), pd.RangeIndex(1, 31, name="draw")
    table = tidy(*outcomes(seed, 30))
    by_group = {
        "eligible": random.uniform(1e3, 9e3, (30, 5)),
        "uptake": random.uniform(0, 1, (30, 5)),
        "health": np.arange(60, 75, 3) + random.normal(size=(30, 5)),
        "shares": random.dirichlet([9] * 5, 30),
        "recipient_health": random.uniform(30, 60, (30, 5)),
    }
    fixed = pd.Series(random.uniform(0, 9e7, 30), draws)

    def answers(order, shuffled):
        def rows(values):
            if labelled:
                return values.iloc[random.permutation(30) if shuffled else order]
            return values.to_numpy()[order]

        given = {name: rows(pd.DataFrame(v, draws, GROUPS)) for name, v in by_group.items()}
        result = bdcea.dcea(
            table.set_index("draw").loc[draws[order]].reset_index(),
            population=Population([1e6] * 5, given["health"], groups=GROUPS),
            recipients=Recipients(given["eligible"], uptake={"B": given["uptake"]}),
            opportunity_cost_shares=given["shares"],
            programme_costs={"C": rows(fixed)},
        )
        weighted = result.priority_weighted("gbd", given["recipient_health"])
        with pytest.warns(AnalysisWarning, match="Left out"):
            return result, weighted, result.sensitivity("nhb"), result.set_eta(2).impact

    plain, *plain_tables = answers(np.arange(30), False)
    moved, *moved_tables = answers(random.permutation(30), True)
    assert_same(moved, plain, rtol=1e-9)
    for one, other in zip(moved_tables, plain_tables, strict=True):
        pd.testing.assert_frame_equal(one, other, rtol=1e-9)
    passed_back = moved.replace(
        opportunity_cost_shares=moved.opportunity_cost_shares, programme_costs=moved.programme_costs
    )
    assert_same(passed_back, plain, rtol=1e-9)


def test_a_category_comes_back_as_it_was_given():
    result = bdcea.dcea(TABLE, parameters={"draw": [1, 2, 3], "curve": ["b", "a", "b"]})
    assert result.parameters["curve"].to_dict() == {1: "b", 2: "a", 3: "b"}
