import numpy as np
import pandas as pd
import pytest

from bdcea import InputError, equity
from tests import plain

HEALTH, SIZE = np.array([61.0, 68, 66, 74, 75]), np.array([3.0, 1, 4, 2, 6])
MEASURES = ["sii", "rii", "concentration", "gap", "deficit", "gini", "atkinson", "kolm", "ede"]


def test_indices_match_their_definitions():
    truth = plain.indices(
        plain.exact(HEALTH), plain.exact(SIZE), {"atkinson": 10.95, "kolm": 0.15, "gini": 2}
    )
    table = equity.indices(HEALTH, SIZE)["value"]
    for name, value in truth.items():
        assert getattr(equity, name)(HEALTH, SIZE) == pytest.approx(float(value), rel=1e-12)
        assert table[name] == pytest.approx(float(value), rel=1e-12)


def test_gini_is_half_the_relative_mean_difference():
    share = SIZE / SIZE.sum()
    differences = share @ np.abs(HEALTH[:, None] - HEALTH) @ share
    assert equity.gini(HEALTH, SIZE) == pytest.approx(differences / 2 / (share @ HEALTH))


def test_standard_errors_match_statsmodels():
    import statsmodels.api as sm  # It takes over a second, which only one worker need spend.

    rank = (SIZE.cumsum() - SIZE / 2) / SIZE.sum()
    fit = sm.WLS(HEALTH, sm.add_constant(rank), weights=SIZE).fit()
    table = equity.indices(HEALTH, SIZE)
    theirs = [fit.params[1], fit.bse[1], fit.pvalues[1], fit.rsquared]
    assert table.loc["sii", "value":"r_squared"].tolist() == pytest.approx(theirs)
    assert table.loc["rii", "se"] == pytest.approx(fit.bse[1] / np.average(HEALTH, weights=SIZE))
    ends = fit.fittedvalues * SIZE
    assert equity.gap(HEALTH, SIZE, "end_groups") == pytest.approx(ends[-1] - ends[0])


def test_bounded_concentration_indices():
    mean, index = np.average(HEALTH, weights=SIZE), equity.concentration(HEALTH, SIZE)
    table = equity.indices(HEALTH, SIZE, bounds=(20, 100))["value"]
    assert table["erreygers"] == pytest.approx(4 * mean * index / 80)
    wagstaff = equity.concentration(HEALTH, SIZE, "wagstaff", bounds=(20, 100))
    assert wagstaff == pytest.approx(mean * 80 * index / ((100 - mean) * (mean - 20)))


@pytest.mark.parametrize("name", MEASURES)
def test_draws_broadcast(name):
    draws, measure = HEALTH + np.random.default_rng(0).normal(size=(2, 3, 5)), getattr(equity, name)
    np.testing.assert_allclose(
        measure(draws, SIZE), [[measure(each, SIZE) for each in row] for row in draws]
    )


@pytest.mark.parametrize(("family", "eta"), [("atkinson", 4), ("kolm", 0.2), ("gini", 3)])
def test_weights_are_the_slope_of_the_ede(family, eta):
    health, size = plain.exact(HEALTH), plain.exact(SIZE)
    rises = [
        plain.ede(health + 1e-20 * step, size, family, eta) - plain.ede(health, size, family, eta)
        for step in np.eye(5)
    ]
    slopes = np.array([float(rise / sum(rises)) for rise in rises]) / SIZE * SIZE.sum()
    np.testing.assert_allclose(equity.weights(HEALTH, SIZE, eta, welfare=family), slopes)


def test_equal_health_gets_equal_rank_weights():
    assert equity.weights([5, 9, 5], [1, 2, 1], welfare="gini").tolist() == pytest.approx(
        [1.5, 0.5, 1.5]
    )


def test_lorenz_curves_rank_by_health():
    assert np.array(equity.lorenz([3, 1], [1, 3])).tolist() == [[0, 0.75, 1], [0, 0.5, 1]]
    assert equity.lorenz([3, 1], [1, 3], generalised=True).health.tolist() == [0, 0.75, 1.5]


def test_labelled_sizes_follow_their_groups():
    health, size = pd.Series(HEALTH, list("abcde")), pd.Series(SIZE, list("abcde"))
    assert equity.sii(health, size[::-1]) == equity.sii(HEALTH, SIZE)


@pytest.mark.parametrize("name", MEASURES[:-1])
def test_equal_health_has_no_inequality(name):
    assert getattr(equity, name)([70.1] * 5, SIZE) == 0


def test_one_group_and_negative_values_where_they_are_defined():
    assert (equity.gini([70]), equity.atkinson([70]), equity.ede([70])) == (0, 0, 70)
    assert equity.sii([-1, 1]) == 4
    assert equity.indices([60, 70])["se"].isna().all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: equity.sii([]), "empty"),
        (lambda: equity.sii([70]), "at least two"),
        (lambda: equity.sii([1, 2], [1, 0]), "only one group has people"),
        (lambda: equity.sii([1, 2], [1, 2, 3]), "3 groups"),
        (lambda: equity.atkinson([1, -2]), "position 2"),
        (lambda: equity.gini([-1, 2]), "0 or more"),
        (lambda: equity.rii([-1, 1]), "mean health"),
        (lambda: equity.ede([1, 2], eta=-1), "eta"),
        (lambda: equity.concentration([1, 2], kind="erreygers"), "bounds"),
        (lambda: equity.concentration([1, 2], kind="wagstaff", bounds=(0, 1)), "within the bounds"),
    ],
)
def test_undefined_measures_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
