import sys
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest

import bdcea
from bdcea import AnalysisWarning, InputError
from bdcea.inputs.outcomes import from_arrays
from bdcea.inputs.parameters import parameters

TABLE = pd.DataFrame({"draw": [3, 1, 2], "effect": [30.0, 10, 20], "cost": 0.0})


def test_an_arviz_posterior_is_flattened_chain_after_chain():
    vector = np.arange(24.0).reshape(2, 6, 2)
    draws = {"mu": vector[..., 0] * 10, "beta": vector}
    labels = {"coords": {"arm": ["x", "y"]}, "dims": {"beta": ["arm"]}}
    if sys.version_info >= (3, 12):  # ArviZ 1 needs that, and gives a DataTree.
        import arviz_base

        posterior = arviz_base.from_dict({"posterior": draws}, **labels)
    else:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            import arviz
        posterior = arviz.from_dict(draws, **labels)
    table = bdcea.dcea(np.arange(12), 0, parameters=posterior).parameters
    assert list(table) == ["mu", "beta[x]", "beta[y]"]
    assert table["beta[y]"].tolist() == list(range(1, 24, 2))


def test_parameters_follow_their_draw_column():
    result = bdcea.dcea(TABLE, parameters=pd.DataFrame({"sim": [2, 3, 1], "p": [20, 30, 10]}))
    assert result.parameters["p"].tolist() == [10, 20, 30]
    with pytest.raises(InputError, match="draw 1"):
        bdcea.dcea(TABLE, parameters=pd.DataFrame({"draw": [2, 3, 4], "p": 1}))


@pytest.mark.parametrize("draws", [[3, 1, 2], [2, 0, 1]])
def test_unlabelled_parameters_follow_the_order_given_with_a_warning(draws):
    with pytest.warns(AnalysisWarning, match="rising order"):
        result = bdcea.dcea(TABLE.assign(draw=draws), parameters={"p": [30, 10, 20]})
    assert result.parameters["p"].tolist() == [10, 20, 30]


def test_a_missing_parameter_is_named():
    with pytest.raises(InputError, match="draw 2, parameter 'p'"):
        bdcea.dcea([1, 2], 0, parameters=pd.DataFrame({"p": [1, None]}))


def checked(table, draws=3):
    return parameters(table, from_arrays(np.zeros(draws), 0, None, None))


@pytest.mark.parametrize("table", [dict, pd.DataFrame, pl.DataFrame])
def test_text_and_booleans_are_categories(table):
    given = checked(table({"curve": ["b", "a", "b"], "x": [1, 2, 3], "on": [True, False, True]}))
    assert given.levels == {"curve": ("a", "b"), "on": ("False", "True")}
    assert given.values.tolist() == [[1, 1, 1], [0, 2, 0], [1, 3, 1]]
    assert given.table(pd.RangeIndex(3))["curve"].tolist() == ["b", "a", "b"]


def test_a_categorical_keeps_the_order_of_the_levels_that_it_uses():
    given = checked({"k": pd.Categorical([10, 30, 10], [30, 20, 10])})
    assert (given.levels, given.values[:, 0].tolist()) == ({"k": ("30", "10")}, [1, 0, 1])


@pytest.mark.parametrize("table", [dict, pd.DataFrame])
@pytest.mark.parametrize(
    ("column", "message"),
    [
        ([0.1, "oops", 0.3], "'oops' at draw 2, parameter 'p'"),
        (["0.1", "n/a", "0.3"], "'n/a' at draw 2, parameter 'p'"),
        (["£1,200", "£900", "?"], "'\\?' at draw 3"),
        (["0.1", "0.2", "0.3"], "stored as numbers"),
        (["a", None, "b"], "missing value at draw 2"),
        (["a", " ", "b"], "missing value at draw 2"),
        ([True, None, False], "missing value at draw 2"),
        (pd.Categorical(["a", None, "b"]), "missing value at draw 2"),
        ([f"run {number}" for number in range(99)], "99 different values"),
    ],
)
def test_what_is_not_a_category_is_refused(table, column, message):
    with pytest.raises(InputError, match=message):
        checked(table({"p": column}), len(column))
