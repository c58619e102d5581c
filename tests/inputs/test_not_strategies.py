"""Counters, differences and totals in tables in memory are no strategies or groups."""

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import bdcea
from bdcea import AnalysisWarning, Recipients

EFFECTS = pd.DataFrame({"A": [1, 1.1, 1.2], "B": [1.5, 1.6, 1.4]})
COSTS = pd.DataFrame({"A": [100, 110, 120], "B": [500, 510, 505]})
CONTAINERS = [pd.DataFrame, pl.from_pandas, pa.table, lambda table: table.to_dict("list")]


def counted(table, name):
    return pd.concat([pd.Series([1, 2, 3], name=name), table], axis=1)


@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize("name", ["run", "X", "id", "index", "sim_id", ".draw", "PSA run", "...1"])
def test_a_counter_labels_the_draws(name, container):
    costs = counted(COSTS, name).iloc[[2, 0, 1]].reset_index(drop=True)
    result = bdcea.dcea(container(counted(EFFECTS, name)), container(costs), wtp=1_000)
    assert result.strategies == ("A", "B")
    assert result.decision["evpi"].item() == pytest.approx((385 - 200) / 3)


def test_a_counter_of_any_name_is_found_by_its_numbers():
    with pytest.warns(AnalysisWarning, match="'Lauf' counts the rows"):
        result = bdcea.dcea(counted(EFFECTS, "Lauf"), counted(COSTS, "Lauf"))
    assert result.strategies == ("A", "B")


def test_a_strategy_called_x_stays():
    result = bdcea.dcea(counted(EFFECTS, "X"), COSTS.assign(X=[10, 30, 20]))
    assert result.strategies == ("X", "A", "B")


@pytest.mark.parametrize("name", ["run", "id"])
def test_parameters_follow_the_same_counter(name):
    parameters = pd.DataFrame({name: [3, 1, 2], "p": [0.3, 0.1, 0.2]})
    result = bdcea.dcea(counted(EFFECTS, name), counted(COSTS, name), parameters=parameters)
    assert result.parameters.to_dict("list") == {"p": [0.1, 0.2, 0.3]}


@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize("name", ["Incremental", "diff", "B vs A", "B - A", "Δ", "inc_B"])
def test_a_difference_is_left_out(name, container):
    tables = [container(t.assign(**{name: t["B"] - t["A"]})) for t in (EFFECTS, COSTS)]
    with pytest.warns(AnalysisWarning, match="left out"):
        assert bdcea.dcea(*tables, strategies=["B", "A"]).strategies == ("B", "A")
    assert len(bdcea.dcea(*tables, strategies=["A", "B", name]).strategies) == 3


def test_increments_over_a_comparator_of_zeros_stay():
    tables = [t.add_suffix(" vs usual").assign(Usual=0) for t in (EFFECTS, COSTS)]
    assert len(bdcea.dcea(*tables).strategies) == 3


@pytest.mark.parametrize("container", CONTAINERS[:3])
@pytest.mark.parametrize("order", [[0, 1, 2], [2, 0, 1]])
def test_a_total_is_no_group(container, order):
    table = pd.DataFrame({"group": ["Poor", "Rich", "Total"], "size": [100, 100, 200]})
    people = container(table.iloc[order].reset_index(drop=True))
    result = bdcea.dcea(1, 0, population=people, recipients=Recipients(prevalence=0.1))
    assert "Left out 'Total'" in " ".join(str(result.summary()).split())
    assert result.impact["nhb"].item() == pytest.approx(20)
