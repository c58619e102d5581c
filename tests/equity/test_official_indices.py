"""Indices in the forms that statistics offices report."""

import math

import numpy as np
import pandas as pd
import pytest

from bdcea import InputError, equity

HEALTH, SIZE, SE = np.array([42.0, 30, 33, 12]), np.array([3, 1, 4, 2]), np.array([2, 1, 3, 2]) / 50


def test_the_relative_index_as_a_ratio():
    assert equity.rii([60, 65, 70], kind="ratio") == pytest.approx(72.5 / 57.5)
    line = np.polyfit([0.15, 0.35, 0.6, 0.9], HEALTH, 1, w=np.sqrt(SIZE))
    ratio = np.polyval(line, 0) / np.polyval(line, 1)
    draws = [HEALTH, 2 * HEALTH]
    assert equity.rii(draws, SIZE, "ratio", less_is_better=True) == pytest.approx([ratio] * 2)
    with pytest.raises(InputError, match="positive at both ends"):
        equity.rii([1, 2, 30], kind="ratio")


def test_the_error_of_the_slope_from_those_of_the_groups():
    table = equity.indices([60, 65, 70], se=[0.5] * 3)
    assert table.loc["sii", "se"] == pytest.approx(0.75 * math.sqrt(2))
    assert table.loc["theil", "value"] == equity.theil([60, 65, 70])
    two = equity.indices([60, 61], se=[0.3, 0.4])
    assert two.loc[["sii", "simple_gap"], "p_value"].tolist() == pytest.approx(
        [math.erfc(math.sqrt(2))] * 2
    )


def test_each_error_is_the_spread_of_simulated_groups():
    simulated = np.random.default_rng(0).normal(HEALTH, SE, (20_000, 4))
    spread = equity.indices(simulated, SIZE, bounds=(0, 45))["value"].groupby("index").std()
    errors = equity.indices(HEALTH, SIZE, bounds=(0, 45), se=SE)["se"].dropna()
    assert len(errors) == 9
    assert errors.to_numpy() == pytest.approx(spread[errors.index].to_numpy(), rel=0.02)


def test_errors_are_matched_by_label_and_an_empty_group_needs_none():
    health, se = (pd.Series([*values, np.nan], list("abcde")) for values in (HEALTH, SE))
    table = equity.indices(health, [*SIZE, 0], se=se[::-1])
    pd.testing.assert_frame_equal(table, equity.indices(HEALTH, SIZE, se=SE))


@pytest.mark.parametrize("se", [[1, 1], [1, -1, 1], [1, np.nan, 1], 0.5, ["a", "b", "c"]])
def test_bad_errors_are_refused(se):
    with pytest.raises(InputError, match=r"^se"):
        equity.indices([60, 65, 70], se=se)


def test_atkinson_allows_no_health_below_an_aversion_of_one():
    assert equity.atkinson([0, 4, 9], eta=0.5) == pytest.approx(1 - (5 / 3) ** 2 / (13 / 3))
    assert equity.ede([[0, 0], [0, 8]], eta=2 / 3) == pytest.approx([0, 1])
    for refused in (
        lambda: equity.atkinson([0, 4], eta=1),
        lambda: equity.atkinson([0, 0], eta=0.5),
        lambda: equity.weights([0, 4], eta=0.5),
    ):
        with pytest.raises(InputError, match="positive"):
            refused()
