"""Differences and increments among strategies, in a long table, a tidy one or two wide ones."""

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import InputError
from bdcea.errors import collected_warnings
from tests.readers.reading import notes, printed_options
from tests.readers.test_detection import DC, DE, RUN, C, E, assert_right


@pytest.mark.parametrize(
    ("names", "effects", "costs", "kept"),
    [
        (["Usual", "Chemo", "Chemo minus steroid"], E, C, 3),
        (["Usual", "Drug", "New vs old"], [*E[:2], DE[1]], [*C[:2], DC[1]], 2),
        (["Usual", "Drug", "Drug vs Usual"], [*E[:2], DE[1][::-1]], [*C[:2], DC[1][::-1]], 2),
        (["Usual", "Drug", "∆"], [*E[:2], DE[1]], [*C[:2], DC[1]], 2),
    ],
)
def test_a_long_table_loses_its_differences_and_no_strategy(names, effects, costs, kept):
    columns = {"draw": np.tile(RUN, 3), "strategy": np.repeat(names, len(RUN))}
    table = pd.DataFrame(columns | {"QALYs": np.ravel(effects), "Cost": np.ravel(costs)})
    with collected_warnings() as doubts:
        read = bdcea.read_psa(table)
    assert list(read["strategy"].unique()) == names[:kept]
    assert (f"Left out {names[2]!r}" in notes(read), doubts) == (kept == 2, [])


def doors(names, effects, costs):
    """A long table that is detected, a tidy one, and two wide ones."""
    draws = np.arange(1, len(effects[0]) + 1)
    keys = {"draw": np.tile(draws, len(names)), "strategy": np.repeat(names, len(draws))}
    tidy = pd.DataFrame(keys | {"effect": np.ravel(effects), "cost": np.ravel(costs)})
    wide = [pd.DataFrame(np.transpose(values), columns=names) for values in (effects, costs)]
    return [tidy.rename(columns={"effect": "QALYs"})], [tidy], wide


def strategies_by_each_door(*table):
    with collected_warnings() as doubts:
        return [list(bdcea.dcea(*given).strategies) for given in doors(*table)], doubts


@pytest.mark.parametrize("at", [0, 1, 2])
@pytest.mark.parametrize("name", ["Incremental", "Incremental Drug", "Drug vs No-drug", "Drg-No"])
def test_a_difference_is_left_out_wherever_it_stands(name, at):
    rows = [("Drug", E[1], C[1]), ("No-drug", E[0], C[0])]
    rows.insert(at, (name, DE[1], DC[1]))
    kept, doubts = strategies_by_each_door(*map(list, zip(*rows, strict=True)))
    assert kept == [["Drug", "No-drug"]] * 3
    assert all(f"left out {name!r}" in doubt for doubt in doubts)


def test_a_hyphen_does_not_make_a_strategy_a_difference():
    names, effects, costs = ["High-dose", "Mid-dose", "Low-dose"], [[3], [2], [1]], [[9], [6], [3]]
    assert strategies_by_each_door(names, effects, costs)[0] == [names] * 3


@pytest.mark.parametrize(
    ("total", "count"), [((6.5, 3000), 3), ((11, 2100), 2), ((5.5, 1050), 2)], ids=str
)
def test_a_strategy_called_total_is_kept_unless_it_may_be_a_sum_or_a_mean(total, count):
    rows = [("None", 5, 100), ("Partial", 6, 2000), ("Total", *total)]
    with collected_warnings():
        table = bdcea.read_psa(pd.DataFrame(rows, columns=["Strategy", "QALYs", "Cost"]))
    assert table["strategy"].nunique() == count


def test_increments_over_a_comparator_of_zeros_are_taken_as_they_are():
    names = ["Usual", "A vs Usual", "B vs Usual"]
    assert strategies_by_each_door(names, DE, DC) == ([names] * 3, [])


@pytest.mark.parametrize("word", ["vs", "minus"])
@pytest.mark.parametrize("has_third", [False, True])
def test_increments_over_a_missing_comparator_gain_it(word, has_third):
    names = [f"B {word} A", f"C {word} A", f"C {word} B"][: 2 + has_third]
    outcomes = [[steps[1], steps[2], steps[2] - steps[1]][: len(names)] for steps in (DE, DC)]
    for door in doors(names, *outcomes):
        with collected_warnings():
            result = bdcea.dcea(*door)
        assert result.strategies == ("A", *names[:2])
        assert result.icer.tolist() == pytest.approx(DC[1:].mean(axis=1) / DE[1:].mean(axis=1))


@pytest.mark.parametrize("second", ["Radio minus steroid", "Radio minus boost"])
def test_regimens_that_leave_something_out_are_no_increments(second):
    names = ["Chemo minus steroid", second]
    assert strategies_by_each_door(names, E[:2], C[:2])[0] == [names] * 3


def test_increments_over_different_comparators_are_not_compared():
    names = ["B vs A", "C vs B"]
    detected, *in_memory = doors(names, np.diff(E, axis=0), np.diff(C, axis=0))
    with pytest.raises(InputError, match="different comparators") as refusal:
        bdcea.dcea(*detected)
    assert_right(*detected, **printed_options(refusal.value)[0])
    assert set(bdcea.read_psa(*detected, where={"strategy": names})["strategy"]) == set(names)
    for door in in_memory:
        with pytest.raises(InputError, match="different comparators"):
            bdcea.dcea(*door)
        assert list(bdcea.dcea(*door, strategies=names).strategies) == names


@pytest.mark.parametrize("name", ["Incremental", "B vs A", "B-A"])
@pytest.mark.parametrize("costs", [C[:2], [0 * C[0], C[1]], [C[0], C[0]]])
def test_a_rounded_difference_is_left_out(name, costs):
    effects, costs = ([first, second, second - first] for first, second in (E[:2], costs))
    kept, doubts = strategies_by_each_door(["A", "B", name], np.round(effects, 2), np.round(costs))
    assert kept == [["A", "B"]] * 3
    assert sum(f"left out {name!r}" in doubt for doubt in doubts) == 2  # A file's is a note.


def test_a_strategy_as_large_as_the_others_may_have_any_name():
    names = ["Alpha", "Beta", "Delta"]
    assert strategies_by_each_door(names, E, C) == ([names] * 3, [])


@pytest.mark.parametrize(
    ("names", "effects", "costs"),
    [
        (["A", "B vs A"], [E[0], DE[1]], [C[0], DC[1]]),
        (["A", "Incremental"], [E[0], DE[1]], [C[0], DC[1]]),
    ],
)
def test_what_may_be_an_increment_among_totals_is_kept_with_a_warning(names, effects, costs):
    kept, doubts = strategies_by_each_door(names, effects, costs)
    assert kept == [names] * 3
    assert sum(f"took {names[-1]!r} for a strategy's own totals" in d for d in doubts) == 3
