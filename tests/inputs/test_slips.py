"""Legal input that is probably not what was meant is analysed with a warning."""

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import AnalysisWarning
from tests.cases import outcomes, tidy

EFFECTS, COSTS = (pd.DataFrame(each[..., 0], columns=list("ABC")) for each in outcomes())


def long(effects, costs):
    table = tidy(effects.to_numpy(), costs.to_numpy())
    return [table.assign(draw=effects.index.repeat(3))]


DOORS = pytest.mark.parametrize("door", [lambda *tables: tables, long], ids=["wide", "tidy"])


@DOORS
@pytest.mark.parametrize("prefix", ["", "sim "])
@pytest.mark.parametrize("name", ["Deterministic", "2.5%", "Std dev", "Moyenne"])
def test_a_named_row_among_numbered_draws(door, prefix, name):
    tables = [t.rename(lambda at: f"{prefix}{at}" if prefix else at) for t in (EFFECTS, COSTS)]
    bdcea.dcea(*door(*tables))
    with pytest.warns(AnalysisWarning, match=f"took the rows '{name}' for draws"):
        result = bdcea.dcea(*door(*(pd.concat([t, t.std().to_frame(name).T]) for t in tables)))
    assert result.n_draws == len(EFFECTS) + 1


def test_draws_may_all_have_names():
    names = [f"chain {at % 2}, step {at}" for at in range(len(EFFECTS))]
    assert bdcea.dcea(EFFECTS.set_axis(names), COSTS.set_axis(names)).n_draws == len(names)


@DOORS
def test_rows_that_were_never_filled(door):
    padded = [t.reindex(range(100), fill_value=0) for t in (EFFECTS, COSTS)]
    with pytest.warns(AnalysisWarning, match="0 after draw 60 of 100"):
        bdcea.dcea(*door(*padded))
    order = [*range(30), *range(60, 80), *range(30, 60), *range(80, 100)]
    bdcea.dcea(*door(*(t.iloc[order].reset_index(drop=True) for t in padded)))


@pytest.mark.parametrize("form", [np.asarray, pd.DataFrame])
@pytest.mark.parametrize(
    ("effects", "costs", "message"),
    [
        (EFFECTS.T, COSTS.T, "60 strategies and only 3 draws"),
        (COSTS, EFFECTS, "not swapped"),
        (EFFECTS, EFFECTS, "given twice"),
    ],
)
def test_tables_that_are_turned_swapped_or_repeated(form, effects, costs, message):
    with pytest.warns(AnalysisWarning, match=message):
        bdcea.dcea(form(effects), form(costs))
