import numpy as np
import pandas as pd
import polars as pl
import pytest

import bdcea
from bdcea import AnalysisWarning, InputError, Population

COLUMNS = {"rank": "score", "size": "people", "health": "qale"}


def areas(seed=0, count=40):
    random = np.random.default_rng(seed)
    score = random.permutation(count) * 1.5
    people = 10 * random.integers(1, 30, count)
    qale = 75 - score / 5 + random.normal(size=count)
    index = [f"E{number:02}" for number in range(count)]
    return pd.DataFrame({"score": score, "people": people, "qale": qale}, index)


def from_areas(table, **options):
    return Population.from_areas(table, **{**COLUMNS, "most_disadvantaged": "high", **options})


@pytest.mark.parametrize(("seed", "groups"), [(0, 5), (1, 10), (2, 2)])
def test_groups_are_equal_parts_of_the_people_in_a_row(seed, groups):
    table = areas(seed)
    ranked = table.sort_values("score", ascending=False)
    one_by_one = np.repeat(ranked["qale"].to_numpy(), ranked["people"]).reshape(groups, -1)
    people = from_areas(table, groups=groups)
    assert people.health == pytest.approx(one_by_one.mean(axis=1))
    assert people.size.tolist() == [one_by_one.shape[1]] * groups
    turned = from_areas(
        table.assign(score=-table["score"]), groups=groups, most_disadvantaged="low"
    )
    assert turned.health == pytest.approx(people.health)


def test_ties_and_empty_areas_do_not_depend_on_the_order_of_rows():
    table = {"score": [3, 2, 2, 1, 9], "people": [10, 10, 10, 10, 0], "qale": [60, 62, 68, 70, 0]}
    for given in (table, pl.DataFrame(table), pd.DataFrame(table)[::-1]):
        assert from_areas(given, groups=2).health == pytest.approx([62.5, 67.5])


def test_the_summary_says_how_the_groups_were_made():
    people = from_areas(areas(), health=None, name="Town")
    assert (people.groups[0], people.health) == ("Q1", None)
    summary = " ".join(bdcea.dcea(1, 0, population=people, recipients=[1] * 5).summary().split())
    assert "40 areas, ranked by score, whose high end is the most disadvantaged" in summary


def test_doubtful_tables_warn():
    with pytest.warns(AnalysisWarning, match="Check most_disadvantaged"):
        from_areas(areas(), most_disadvantaged="low")
    table = areas()
    table.loc["Region"] = [30, table["people"].sum(), 69]
    with pytest.warns(AnalysisWarning, match="at area 'Region' is that of all the other"):
        from_areas(table, groups=2)
    with pytest.warns(AnalysisWarning, match="cannot be told apart"):
        from_areas(areas().assign(score=lambda t: t["score"].clip(upper=10)))


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({}, {"most_disadvantaged": None}, "which end of 'score'"),
        ({}, {"most_disadvantaged": "top"}, "most_disadvantaged: there is no 'top'"),
        ({}, {"size": "peeple"}, "no column 'peeple'. Did you mean 'people'"),
        ({}, {"groups": 41}, "41 groups need .* there are 40"),
        ({}, {"groups": 2.5}, "groups: found 2.5"),
        ({"people": -5}, {}, "size 'people': found -5 at area 'E03'"),
        ({"score": np.nan}, {}, "rank 'score': found a missing value at area 'E03'"),
        ({"qale": 0}, {}, "health 'qale': found 0 at area 'E03'"),
    ],
)
def test_bad_input_is_named(change, options, message):
    table = areas()
    for column, value in change.items():
        table.loc["E03", column] = value
    with pytest.raises(InputError, match=message):
        from_areas(table, **options)
