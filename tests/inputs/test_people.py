import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import AnalysisWarning, InputError, Population, Recipients
from tests.cases import GROUPS, full


def test_arguments_read_back():
    people = Population({"a": 1, "b": 3}, pd.Series({"B": 70, "A": 60}), name="Town")
    assert (people.groups, people.size.tolist(), people.health.tolist()) == (
        ("a", "b"),
        [1, 3],
        [60, 70],
    )
    assert (people.ordered, people.name) == (True, "Town")
    people.size[0] = 9
    assert people.size[0] == 1


def test_columns_of_one_table_stay_together_whatever_its_row_numbers():
    table = pd.DataFrame({"group": ["Q1", "Q2"], "size": [10, 30], "health": [60, 70]}, [2, 1])
    people = Population(table["size"], table["health"], groups=table["group"])
    assert (people.size.tolist(), people.health.tolist()) == ([10, 30], [60, 70])


def test_a_reversed_population_warns_at_the_callers_line():
    with pytest.warns(AnalysisWarning, match="health falls") as caught:
        Population([1, 1], [70, 60])
    assert caught[0].filename == __file__


def test_every_built_in_loads_and_owns_up_to_its_stand_ins():
    table = bdcea.populations()
    assert list(table.index) == [
        "england",
        "england_2015",
        "england_deciles",
        "scotland",
        "wales",
        "who_regions",
        "us_race_svi",
        "netherlands",
        "india",
    ]
    for name, row in table.dropna().iterrows():
        assert Population.builtin(name).size.sum() == pytest.approx(row["size"])
    assert all(
        words in table.loc["wales", "notes"]
        for words in ("mean of the two", "split equally", "stronger weights")
    )
    assert Population.builtin("wales").health[0] == (49.7 + 47.3) / 2
    assert Population.builtin("england").groups == tuple(GROUPS)
    assert Population.builtin("england", size=[1, 2, 3, 4, 5]).size.tolist() == [1, 2, 3, 4, 5]
    with pytest.raises(InputError, match="both sexes"):
        Population.builtin("england_2015", "male")


@pytest.mark.parametrize(
    ("name", "percent"),
    [
        ("flat", [20] * 5),
        ("slight", [22, 21, 20, 19, 18]),
        ("moderate", [24, 22, 20, 18, 16]),
        ("reverse", [18, 19, 20, 21, 22]),
        ("steep", [26, 22, 22, 16, 14]),
    ],
)
def test_gradients_of_opportunity_cost(name, percent):
    assert (
        100 * full(opportunity_cost_shares=name).opportunity_cost_shares
    ).tolist() == pytest.approx(percent)


def test_gradients_that_a_population_cannot_take():
    with pytest.raises(InputError, match="five equal groups"):
        full(population=Population([1e6, 2e6, 1e6, 1e6, 1e6]), opportunity_cost_shares="steep")
    with pytest.raises(InputError, match="ordered groups"):
        full(population=Population([1e6] * 5, ordered=False), opportunity_cost_shares="slight")


def test_shares_given_as_counts_warn():
    with pytest.warns(AnalysisWarning, match="If they are shares"):
        full(recipients=[0.3, 0.25, 0.2, 0.15, 0.1])


def test_a_total_is_spread_by_size_with_a_warning():
    with pytest.warns(AnalysisWarning, match="equal need"):
        result = bdcea.dcea(1, 0, population=Population([100, 300]), recipients=40)
    assert result.by_group["treated"].tolist() == [10, 30]
    result.set_eta(2)  # It does not warn again.


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "either"),
        ({"eligible": 5, "prevalence": 0.1}, "not both"),
        ({"eligible": [1] * 5, "shares": [20] * 5}, "one number"),
        ({"eligible": 5, "shares": [30] * 5}, "sum to 150"),
        ({"eligible": [1, 1, -1, 1, 1]}, "group 3"),
        ({"eligible": [1, 1, 1]}, "3 values"),
        ({"eligible": pd.Series([1] * 5)}, "never matched by row order"),
        ({"eligible": [0] * 5}, "nobody is eligible"),
        ({"prevalence": 0.1, "uptake": 40}, "proportion"),
        ({"prevalence": 0.1, "uptake": {"D": 0.5}}, "no 'D'"),
        ({"prevalence": 0.1, "uptake": {"A": 0.5}}, "is the fallback"),
        ({"prevalence": np.full((7, 5), 0.1)}, "effects has 60, recipients has 7"),
    ],
)
def test_bad_recipients_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        full(recipients=Recipients(**arguments))


def life_table(**changes):
    bands = {
        "start_age": [0, 10],
        "end_age": [9, None],
        "mortality_rate": [0.02, 0.1],
        "quality": [1, 0.5],
    }
    return pd.DataFrame({"group": "All", **bands, "population": 50, **changes})


def test_life_table_by_hand():
    dying = 0.2 / 1.1
    first = 10 * (1 - dying / 2)
    assert Population.from_life_table(life_table()).health.item() == pytest.approx(
        first + (1 - dying) / 0.1 * 0.5
    )
    for ends in ([9, 39], [10, 40]):
        closed = Population.from_life_table(life_table(end_age=ends))
        assert closed.health.item() == pytest.approx(first + (1 - dying) * 15 * 0.5)
    assert closed.size.item() == 100


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"end_age": [4, None]}, "must meet"),
        ({"start_age": [0, 0]}, "two bands"),
        ({"mortality_rate": [20, 900]}, "per 1,000"),
        ({"quality": [1, None]}, "missing value at row 2"),
        ({"mortality_rate": [0.1, 0]}, "last band"),
    ],
)
def test_bad_life_tables_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        Population.from_life_table(life_table(**changes))
