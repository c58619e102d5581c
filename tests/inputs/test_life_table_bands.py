"""A life table's age bands: their labels, and those that a group lacks."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from bdcea import AnalysisWarning, InputError, Population

STARTS = [0, 1, *range(5, 90, 5)]
RATES = 0.0001 * np.exp(0.085 * np.array(STARTS))
TABLE = pd.concat(
    [
        pd.DataFrame(
            {"group": group, "age": STARTS, "mx": risk * RATES, "quality": 0.9, "population": 10}
        )
        for group, risk in (("Poorer", 1.5), ("Richer", 1))
    ],
    ignore_index=True,
)


def labelled(first="0", middle="{0}-{1}", last="85+"):
    inner = [middle.format(a, b - 1, b) for a, b in pairwise(STARTS[1:])]
    return TABLE.assign(age=[first, *inner, last] * 2)


@pytest.mark.parametrize(
    "forms",
    [
        ("0", "{0}-{1}", "85+"),
        ("<1", "{0:02}–{1:02}", "85 and over"),
        ("Less than 1 year", "{0} to {1} years", "85 years and over"),
        ("0-1", "{0}-{2}", "≥85"),
        ("0", "{0}", "85+"),
    ],
)
def test_bands_as_labels(tmp_path, forms):
    table = labelled(*forms).rename(columns={"age": "Age group"})
    table.to_csv(path := tmp_path / "life.csv", index=False)
    for source in (table, path):
        assert Population.from_life_table(source) == Population.from_life_table(TABLE)


def test_a_label_gives_the_health_of_a_closed_form():
    table = pd.DataFrame({"age": ["0-49", "50+"], "mx": [0, 0.05], "quality": [1, 0.5]})
    assert Population.from_life_table(table.assign(group="All", population=1)).health.item() == 60


@pytest.mark.parametrize(
    ("label", "fault"),
    [("All ages", "'All ages' in row 4"), ("10-12", "must meet"), ("10+", "10 and over")],
)
def test_a_label_that_does_not_fit(label, fault):
    with pytest.raises(InputError, match=fault):
        Population.from_life_table(labelled().replace({"10-14": label}))


@pytest.mark.parametrize(
    ("table", "rows"),
    [
        (TABLE, [16, 17, 18]),
        (TABLE, [18]),
        (TABLE, [7]),
        (labelled(), [16, 17, 18]),
        (TABLE.assign(end_age=[*STARTS[1:], None] * 2), [18]),
    ],
)
def test_bands_that_one_group_lacks(table, rows):
    with pytest.warns(AnalysisWarning) as warnings:
        Population.from_life_table(table.drop(rows), ordered=False)
    lacking = f"'Poorer': lacks the bands that other groups have from age {STARTS[rows[0]]}"
    assert any(lacking in str(warning.message) for warning in warnings)


def test_a_group_may_state_wider_bands():
    table = labelled().drop(18)
    table.loc[17, "age"] = "80+"
    assert Population.from_life_table(table).size.tolist() == [180, 190]


def test_a_table_that_stops_early_for_every_group():
    with pytest.warns(AnalysisWarning, match="ends at 69.*stops early"):
        Population.from_life_table(labelled()[TABLE["age"] < 70])
