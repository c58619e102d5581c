import numpy as np
import pytest

import bdcea
from bdcea.cea import sampling
from tests.plain import autoregressive


def effect_row(draws, **options):
    return bdcea.dcea(draws, 0).intervals(**options).xs("effect", level="statistic").iloc[0]


def test_intervals_are_percentiles():
    row = effect_row(np.random.default_rng(0).permutation(101), level=0.9)
    assert row[["mean", "lower", "upper"]].tolist() == pytest.approx([50, 5, 95])


@pytest.mark.parametrize("correlation", [0, 0.5, 0.9])
def test_monte_carlo_error_allows_for_autocorrelation(correlation):
    chain = autoregressive(np.random.default_rng(0).normal(size=40_000), correlation)
    assert effect_row(chain)["mc_error"] == pytest.approx(1 / (1 - correlation) / 200, rel=0.1)


def test_summary_warns_only_when_the_choice_is_within_the_error():
    noise = np.random.default_rng(0).normal(size=400)
    noise -= noise.mean()
    assert "Monte Carlo error" in " ".join(str(bdcea.dcea(noise + 0.05, 0)).split())
    assert "Warning" not in str(bdcea.dcea(noise + 0.5, 0))


@pytest.mark.parametrize("shape", [(1,), (2,), (101,), (40, 3), (7, 2, 3)])
@pytest.mark.parametrize("shares", [0.3, [0, 0.025, 0.5, 0.975, 1]])
def test_quantiles_are_numpys(shape, shares):
    draws = np.random.default_rng(0).normal(size=shape).round(1)
    for _ in range(2):
        expected = np.quantile(draws, shares, axis=0)
        np.testing.assert_allclose(sampling.quantiles(draws, shares), expected, atol=1e-15)
        draws.flat[-1] = np.nan
