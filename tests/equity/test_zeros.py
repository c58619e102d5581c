"""A group with no health, and a group with no people."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

from bdcea import AnalysisWarning, InputError, equity


def test_one_zero_leaves_the_other_indices():
    with pytest.warns(AnalysisWarning, match="'atkinson', 'ede', because a group's health"):
        value = equity.indices([4, 2, 0])["value"]
    assert value[["sii", "gini", "rii"]].tolist() == pytest.approx([-6, 4 / 9, -3])
    assert value.index[value.isna()].tolist() == ["atkinson", "ede"]


def test_only_the_draws_without_an_index_lack_it():
    with pytest.warns(AnalysisWarning, match="in 1 of 3 draws"):
        table = equity.indices([[4, 2, 1], [4, 2, -1], [-4, 2, 1]])
    pd.testing.assert_frame_equal(table.loc[1], equity.indices([4, 2, 1]))
    lacking = table.index[table["value"].isna()]
    assert [name for draw, name in lacking if draw == 2] == ["gini", "atkinson", "ede", "theil"]
    assert [name for draw, name in lacking if draw == 3][:2] == ["rii", "concentration"]


def test_rates_that_are_all_at_a_bound():
    with pytest.warns(AnalysisWarning, match="'wagstaff', because mean health is at a bound"):
        assert equity.indices([1, 1], bounds=(0, 1)).loc["erreygers", "value"] == 0


MEASURES = [
    *(equity.sii, equity.rii, equity.concentration, equity.gini, equity.theil, equity.lorenz),
    *(equity.atkinson, equity.kolm, equity.indices, partial(equity.indices, bounds=(50, 80))),
    *(partial(equity.gap, kind=kind) for kind in ("predicted", "end_groups", "simple")),
    *(partial(equity.deficit, kind=kind) for kind in ("modelled", "simple")),
    *(partial(equity.ede, welfare=family) for family in ("atkinson", "kolm", "gini")),
]


@pytest.mark.parametrize("measure", MEASURES)
def test_an_empty_group_has_no_weight(measure):
    health, size = [60.0, 72, 66], [100, 300, 200]
    for place in (0, 1, 3):
        for nobody in (0, 1e9, np.nan):
            padded = measure(np.insert(health, place, nobody), np.insert(size, place, 0))
            np.testing.assert_allclose(padded, measure(health, size), rtol=1e-12)


def test_an_empty_group_keeps_its_place():
    assert equity.sii([60, 65, 70], [100, 0, 100]) == 20
    assert equity.ridits([1, 0, 1]).tolist() == [0.25, 0.5, 0.75]
    assert equity.weights([1, 2, 3], [1, 0, 1], eta=1).tolist() == pytest.approx([1.5, 0.75, 0.5])
    with pytest.raises(InputError, match="position 3 "):
        equity.atkinson([np.nan, 5, 0], [0, 1, 1])


@pytest.mark.parametrize(
    ("size", "message"),
    [([0, 0], "every group"), ([0, 5], "only one group"), ([-1, 5], "found -1")],
)
def test_too_few_people_are_refused(size, message):
    with pytest.raises(InputError, match=message):
        equity.sii([60, 70], size)
