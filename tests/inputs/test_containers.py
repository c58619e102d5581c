"""The same content gives the same answer in every container, and its rows stay together."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

import bdcea
from bdcea import AnalysisWarning, InputError, Population, Recipients

FOREIGN = [pl.DataFrame, pl.LazyFrame, pa.table, pa.record_batch]
PEOPLE = Population({"Poor": 100, "Rich": 100})


@pytest.mark.parametrize("table", [*FOREIGN, dict])
def test_columns_are_matched_by_name(table):
    result = bdcea.dcea(table({"A": [1, 1], "B": [2, 2]}), table({"B": [500] * 2, "A": [100] * 2}))
    assert result.incremental.loc["B vs A", "cost"] == 400


@pytest.mark.parametrize("table", FOREIGN)
def test_groups_are_matched_by_name(table):
    uptake = table({"Rich": [0.0], "Poor": [1.0]})
    result = bdcea.dcea(1, 0, population=PEOPLE, recipients=Recipients([10, 10], uptake=uptake))
    assert result.impact["gap_reduction"].item() == pytest.approx(6.4)


@pytest.mark.parametrize("table", [*FOREIGN, dict, pd.DataFrame])
def test_parameters_keep_their_names_and_their_draws(table):
    outcomes = pd.DataFrame({"draw": [1, 2, 3], "effect": [1.0, 2, 3], "cost": 0.0})
    result = bdcea.dcea(outcomes, parameters=table({"draw": [3, 1, 2], "x": [30, 10, 20]}))
    assert result.parameters.to_dict("list") == {"x": [10, 20, 30]}


@pytest.mark.parametrize("table", [*FOREIGN, pd.DataFrame])
def test_a_tidy_table_keeps_its_strategies_and_its_draws(table):
    rows = {"draw": [3, 3, 1, 1, 2, 2], "strategy": [*"ABABAB"], "effect": [0, 3, 0, 0, 0, 0]}
    uptake = table({"draw": [1, 2, 3], "Rich": [0, 0, 1], "Poor": [0, 0, 1]})
    result = bdcea.dcea(
        table(rows | {"cost": [0] * 6}),
        population=PEOPLE,
        recipients=Recipients([10, 10], uptake=uptake),
    )
    assert result.impact.loc["B vs A", "nhb"] == 20


@pytest.mark.parametrize("table", [*FOREIGN, pd.DataFrame])
def test_a_population_keeps_its_groups(table):
    people = table({"group": ["Poor", "Rich"], "size": [100, 100]})
    result = bdcea.dcea(1, 0, population=people, recipients={"Rich": 0, "Poor": 10})
    assert result.impact["gap_reduction"].item() == pytest.approx(6.4)


def test_what_has_no_names_is_a_plain_array():
    effects = np.array([[1.0, 2], [1, 4], [1, 6]])
    people = Population(pl.Series([100, 100]), pa.array([60, 70]))
    result = bdcea.dcea(
        pl.DataFrame(effects),
        pl.DataFrame(0 * effects),
        population=people,
        recipients=pl.Series([10, 0]),
        parameters=pl.Series("x", [1, 2, 3]),
    )
    assert result.impact.loc["Strategy 2 vs Strategy 1", "nhb"] == 30
    assert list(result.parameters) == ["x"]


def chained(values, draw=(1, 2), chain=(0, 1)):
    return xr.DataArray(np.reshape(values, (2, 2)), {"chain": list(chain), "draw": list(draw)})


def test_xarray_draws_are_matched_by_label():
    effects = xr.DataArray([1, 0], {"draw": [1, 2]})
    assert bdcea.dcea(effects, xr.DataArray([0, 20_000], {"draw": [2, 1]})).evpi[25_000] == 0
    effects, costs = chained([1, 0, 2, 0]), chained([2e4, 0, 4e4, 0])
    for moved in (costs[::-1], costs[:, ::-1].T, costs[::-1].stack(sample=["chain", "draw"])):
        result = bdcea.dcea(effects, moved, parameters=xr.Dataset({"cost": moved}))
        assert result.evpi[25_000] == 0
        assert result.parameters["cost"].tolist() == [2e4, 0, 4e4, 0]


@pytest.mark.parametrize("labels", [{"draw": (3, 4)}, {"draw": (0, 1)}, {"chain": (1, 2)}])
def test_xarray_labels_that_differ_are_refused(labels):
    effects, other = chained([1, 0, 2, 0]), chained([1, 2, 3, 4], **labels)
    with pytest.raises(InputError, match="costs and effects label their rows differently"):
        bdcea.dcea(effects, other)
    with pytest.raises(InputError, match="parameters and effects label their rows differently"):
        bdcea.dcea(effects, 0, parameters=xr.Dataset({"x": other}))


@pytest.mark.parametrize("chains", [1, 2])
def test_a_posterior_that_counts_from_zero_fits_a_table_that_counts_from_one(chains):
    values = np.arange(4.0).reshape(chains, -1)
    posterior = xr.DataArray(values, {"chain": range(chains), "draw": range(4 // chains)}, name="x")
    table = pd.DataFrame({"draw": [1, 2, 3, 4], "effect": [0.0, 1, 2, 3], "cost": 0.0})
    for outcomes in (table, table[::-1]):
        assert bdcea.dcea(outcomes, parameters=posterior).parameters["x"].tolist() == [0, 1, 2, 3]


def test_a_table_of_chains_is_matched_to_an_xarray():
    effects = chained([1, 2, 3, 4])
    table = effects.to_dataframe("x").reset_index()[::-1]
    assert bdcea.dcea(effects, 0, parameters=table).parameters["x"].tolist() == [1, 2, 3, 4]


def test_reordered_outcomes_keep_their_parameters():
    x = np.arange(100) - 49.5
    effects = pd.DataFrame({"A": 0, "B": x}).sort_values("B", key=abs)
    with pytest.warns(AnalysisWarning, match="another order"):
        result = bdcea.dcea(effects, 0 * effects, wtp=1, parameters=pd.DataFrame({"x": x}))
    assert result.evppi("x")["evppi"].item() == pytest.approx(12.5, rel=1e-3)
    for unlabelled in ({"x": effects["B"].to_numpy()}, pl.DataFrame({"x": effects["B"].tolist()})):
        result = bdcea.dcea(effects, 0 * effects, parameters=unlabelled)
        assert result.parameters["x"].tolist() == effects["B"].tolist()


def test_a_table_of_increments_keeps_its_index():
    table = pd.DataFrame({"effect": [3.0, 1, 2], "cost": 0.0}, [13, 11, 12])
    result = bdcea.dcea(table, parameters=table["effect"].sort_index())
    assert result.parameters["effect"].tolist() == [3, 1, 2]


def test_series_in_a_dict_are_matched_by_label():
    x = pd.Series([3.0, 1, 2], [3, 1, 2])
    result = bdcea.dcea(
        {"A": x, "B": x.sort_index()}, {"A": x, "B": 0}, parameters={"x": x[::-1], "y": x}
    )
    assert not result.simulation_table()["difference: B vs A"].sub(x).any()
    assert result.parameters.to_dict("list") == {"x": [3, 1, 2], "y": [3, 1, 2]}


@pytest.mark.parametrize("effects", [np.zeros(100), 0])
def test_a_samplers_dict(effects):
    flat, cube = np.arange(200.0).reshape(100, 2), np.arange(300.0).reshape(2, 50, 3)
    settings = {"population": PEOPLE, "recipients": np.ones((100, 2))}
    result = bdcea.dcea(effects, 0, parameters={"beta": flat}, **settings)
    assert result.parameters["beta[1]"].tolist() == flat[:, 1].tolist()
    table = result.replace(parameters={"mu": cube[..., 0], "b": cube}).parameters
    assert list(table) == ["mu", "b[0]", "b[1]", "b[2]"]
    assert table["mu"].tolist() == table["b[0]"].tolist() == list(range(0, 300, 3))


@pytest.mark.parametrize("shape", [(50, 2), (3, 100), (30, 2)])
def test_a_variable_whose_draws_cannot_be_found_is_refused(shape):
    with pytest.raises(InputError, match=r"'mu': has the shape .* 100 draws"):
        bdcea.dcea(np.zeros(100), 0, parameters={"mu": np.ones(shape)})


@pytest.mark.parametrize("names", [["V1", "V2"], ["X1", "X2"], ["...1", "...2"], [1, 2]])
def test_default_names_can_be_replaced(names):
    effects, costs = pd.DataFrame([[1, 3]], columns=names), pd.DataFrame([[0, 8]], columns=names)
    result = bdcea.dcea(effects, costs.iloc[:, ::-1], strategies=["Old", "New"])
    assert result.icer.to_dict() == {"New vs Old": 4}
    assert bdcea.dcea(effects, costs, strategies=names[::-1]).incremental["cost"].item() == -8


def test_columns_sorted_one_by_one_warn(tmp_path):
    effects = pd.DataFrame({"A": range(100), "B": range(100, 0, -1)})
    assert bdcea.dcea(effects, 0 * effects).incremental["p_cost_effective"].item() == 0.5
    noise = np.random.default_rng(0).normal(size=(100, 2))
    bdcea.dcea(noise[noise[:, 0].argsort()], noise)  # Whole rows may be sorted.
    ordered = np.sort(noise, axis=0)
    wide = pd.DataFrame(
        np.hstack([ordered, 2 * ordered]), None, ["QALY A", "QALY B", "Cost A", "Cost B"]
    )
    wide.to_csv(tmp_path / "psa.csv", index=False)
    for arguments in (
        (np.sort(effects, axis=0), np.zeros((100, 2))),
        (ordered[::-1], noise),
        (ordered[:, 0], ordered[:, 1]),
        (tmp_path / "psa.csv",),
    ):
        with pytest.warns(AnalysisWarning, match="every column is in order.*joint draws"):
            bdcea.dcea(*arguments)
