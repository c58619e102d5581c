import re

import pytest

import bdcea
from bdcea import AnalysisWarning, Population


@pytest.mark.parametrize(
    "groups",
    [
        [5, 4, 3, 2, 1],
        ["IMD 3", "IMD 2", "IMD 1"],
        ["3rd", "2nd", "1st"],
        ["Least deprived", "Middle", "Most deprived"],
        ["Q1 (least deprived)", "Q2", "Q3"],
        ["Rich", "Poor"],
        ["Middle", "Richest", "Poorest"],
        ["High income", "Low income", "Middle income"],
        sorted(["Poorest", "Poorer", "Middle", "Richer", "Richest"]),
        sorted(["Poorest", "Second", "Middle", "Fourth", "Richest"]),
        sorted(["Low", "Middle", "High"]),
        ["Middle income", "Low income", "High income"],
        sorted(f"D{number}" for number in range(1, 11)),
    ],
)
def test_labels_that_contradict_the_order_warn(groups):
    with pytest.warns(AnalysisWarning, match=re.escape(f"the order '{groups[0]}', '{groups[1]}'")):
        Population([100] * len(groups), groups=groups)
    Population([100] * len(groups), groups=groups, ordered=False)


@pytest.mark.parametrize(
    ("groups", "health"),
    [
        ([1, 2, 3, 4, 5], None),
        (["Most deprived", "2", "3", "Least deprived"], None),
        (["Most disadvantaged", "Least disadvantaged"], None),
        (["Q3 (most deprived)", "Q2", "Q1"], None),
        (["SVI3", "SVI2", "SVI1"], [60, 65, 70]),
        (["Poor", "Non-poor"], None),
        (["Extremely poor", "Poor", "Non-poor"], None),
        (["Poorest", "Poorer", "Middle", "Richer", "Richest"], None),
        (["Very high", "High", "Moderate", "Low"], None),
        (["Low income", "Lower middle income", "Upper middle income", "High income"], None),
        (["North", "South", "Other"], None),
        (["All"], None),
        (range(1, 101), None),
    ],
)
def test_labels_that_agree_with_the_order_do_not(groups, health):
    people = Population([100] * len(groups), health, groups=groups)
    first_gains = bdcea.dcea(1, 0, population=people, recipients=[10] + [0] * (len(groups) - 1))
    assert len(groups) == 1 or first_gains.impact["gap_reduction"].item() > 0


@pytest.mark.parametrize("label", ["Unknown", "IMD not known", "missing", "N/A", "Other", "Q99"])
@pytest.mark.parametrize("health", [None, [60, 70, 65]])
def test_a_group_without_a_rank_is_named(label, health):
    with pytest.warns(AnalysisWarning, match=f"'{label}' seems to have no social rank") as caught:
        Population([100, 100, 10], health, groups=["Q1", "Q2", label])
    assert len(caught) == 1
