from fractions import Fraction
from itertools import accumulate

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bdcea
from tests.cases import GROUPS


def verdicts(effect):
    result = bdcea.dcea(pd.Series(effect, GROUPS), 0, population="england", recipients=[1] * 5)
    return result.dominance()["expected"].tolist()


@pytest.mark.parametrize(
    ("effect", "truth"),
    [
        ([0.01, 0, 0, 0, 0], ["dominates"] * 3),
        ([0.01, 0, 0, 0, -0.01], ["neither", "dominates", "dominates"]),
        ([0, 0, 0, 0, 0.01], ["dominates", "dominated", "dominates"]),
        ([0.01, -0.03, 0, 0, 0.02], ["neither"] * 3),
        ([0.0] * 5, ["equal"] * 3),
        ([0.622, 0.655, 0.695, 0.711, 0.733], ["dominates", "equal", "dominates"]),
    ],
)
def test_dominance_resolves_a_hundredth_of_a_qaly_in_england(effect, truth):
    assert verdicts(effect) == truth


def curve(health, size, points):
    ranked = sorted(zip(health, size, strict=True))
    starts = [0, *accumulate(people for _, people in ranked)]
    return np.array(
        [
            sum(
                h * min(max(x - start, 0), n) for (h, n), start in zip(ranked, starts, strict=False)
            )
            for x in points
        ]
    )


@given(st.integers(0, 10**6))
def test_shares_of_draws_match_exact_fractions_when_ranks_swap(seed):
    generator = np.random.default_rng(seed)
    size, health = generator.integers(1, 5, 3).tolist(), generator.integers(10, 13, 3)
    change = generator.integers(-2, 3, (8, 3))
    effects = np.stack([0 * change, change], axis=1)
    people = bdcea.Population(size, health, ordered=False)
    table = bdcea.dcea(effects, 0 * effects, population=people, recipients=size).dominance()
    points, found = range(sum(size) + 1), []
    for step in change:
        old, new = (
            curve([Fraction(int(h)) for h in each], size, points)
            for each in (health, health + step)
        )
        differences = step, new / new[-1] - old / old[-1], new - old
        found.append([[min(d) >= 0 < max(d), max(d) <= 0 > min(d)] for d in differences])
    np.testing.assert_array_equal(table[["p_dominates", "p_dominated"]], np.mean(found, axis=0))
