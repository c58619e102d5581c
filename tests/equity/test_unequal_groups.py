"""One QALY moves a gap by at most one QALY, however unequal the groups."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bdcea
from bdcea import equity
from tests import plain


def result_of(size, gains):
    people = bdcea.Population(size, np.linspace(60, 70, len(size)))
    return bdcea.dcea(1, 0, population=people, recipients=gains)


@pytest.mark.parametrize(
    ("size", "gains", "fall"),
    [([1e6, 25e6], [1_000, 0], 1_000), ([3e6, 1e6], [2_000, 1_000], -1_000 / 3)],
)
def test_every_table_has_the_same_gap(size, gains, fall):
    result = result_of(size, gains)
    gaps = result.impact[["gap_reduction", "simple_gap_reduction"]]
    assert [*gaps.iloc[0], *result.impact_draws["gap_reduction"]] == pytest.approx([fall] * 3)
    change, indices = np.divide(gains, size), result.inequality.droplevel(0)
    slope = plain.sii(change, np.array(size))
    assert result.impact["sii_reduction"].item() == pytest.approx(-slope)
    assert indices.loc["sii", "change"] == pytest.approx(slope)
    assert indices.loc["gap", ["before", "change"]].tolist() == pytest.approx([10e6, -fall])
    assert equity.gap(change, size) == pytest.approx(-fall)
    assert equity.indices([60, 70], size).loc["gap", "value"] == pytest.approx(10e6)


def test_the_figure_and_the_assumptions_say_so():
    result = result_of([1e6, 25e6], [1_000, 0])
    assert "fitted gap is divided by 8.32" in " ".join(str(result.summary()).split())
    [step] = [mark for mark in result.plot.baseline("chart").legend() if mark.role == "gap"]
    # The lowest fifth is 5.2 million people, of whom a million have 10 fewer.
    assert np.ptp(step.y) == pytest.approx(10 / 5.2)
    assert "divided" not in str(result_of([1e6] * 5, [1_000, 0, 0, 0, 0]).summary())


@given(st.lists(st.floats(0, 7), min_size=2, max_size=12), st.sampled_from(["predicted", "simple"]))
def test_one_qaly_moves_a_gap_by_at_most_one(digits, kind):
    size = 10 ** np.array(digits)
    moves = equity.gap(np.diag(1 / size), size, kind)
    assert np.abs(moves).max() <= 1 + 1e-7
    assert equity.gap(np.ones(len(size)), size, kind) == 0


@pytest.mark.parametrize("groups", [2, 3, 4, 5, 10, 100])
def test_equal_groups_are_not_scaled(groups):
    health, size = np.sqrt(np.arange(groups)), np.ones(groups)
    assert equity.gap(health) == pytest.approx(0.16 * groups * plain.sii(health, size))
