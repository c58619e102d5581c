"""Models on which a plain regression gives a wrong EVPPI, or a wrong error for it."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import qmc

import bdcea
from bdcea import AnalysisWarning
from bdcea.cea.sampling import monte_carlo_error
from tests.plain import autoregressive

rng = np.random.default_rng


def result_of(benefit, **parameters):
    benefit = np.asarray(benefit, dtype=float)
    return bdcea.dcea(benefit, 0 * benefit, wtp=1, parameters=pd.DataFrame(parameters))


def worth(expected):
    return np.maximum(expected, 0).mean() - max(np.mean(expected), 0)


def value(result, chosen="x", **options):
    return result.evppi(chosen, **options)["evppi"].item()


def chain(generator, draws, rho=0.95):
    steps = generator.normal(size=draws) * np.sqrt(1 - rho**2)
    steps[0] = generator.normal()
    return autoregressive(steps, rho)


@pytest.mark.parametrize("objective", ["cost_effectiveness", "health"])
@pytest.mark.parametrize("own_wtp", [20_000, 31_000])
def test_noise_that_cancels_in_net_benefit(objective, own_wtp):
    x, u, z = rng(7).normal(size=(3, 2000))
    s = 500 * (x**2 - 1)
    result = bdcea.dcea(
        2 * u,
        40_000 * u - s + 100 * z,
        wtp=own_wtp,
        parameters={"x": x},
        population=bdcea.Population([1e6, 1e6]),
        recipients=[10_000, 10_000],
    )
    assert value(result, objective=objective, wtp=20_000) == pytest.approx(worth(s), rel=0.05)
    curve = result.evppi("x", objective=objective, wtp=np.arange(1_000, 50_001, 500))
    assert curve.loc[("x", 20_000), "evppi"] == pytest.approx(worth(s), rel=0.05)


def test_a_noisy_strategy_beside_two_close_rivals():
    x, u, z = rng(7).normal(size=(3, 2000))
    s = 500 * (x**2 - 1)
    costs = np.column_stack([200_000 + 40_000 * u, 0 * u, 100 * z - s])
    result = bdcea.dcea(0 * costs, costs, parameters={"x": x})
    values = [value(result.set_comparator(name)) for name in result.strategies]
    assert values[0] == pytest.approx(worth(s), rel=0.05)
    assert values == pytest.approx([values[0]] * 3, rel=1e-9)


def test_two_close_rivals_that_are_both_noisy_against_the_best():
    x, u, z = rng(2).normal(size=(3, 4000))
    noise, s = 5_000 * (u - u.mean()) - 1, 500 * np.sin(3 * x)
    benefit = np.column_stack(
        [0 * u, noise + s - s.mean() + 50 * (z - z.mean()), noise - s + s.mean()]
    )
    assert value(result_of(benefit, x=x)) == pytest.approx(np.abs(s).mean(), rel=0.1)


def test_intervals_cover_on_a_markov_chain():
    rows = []
    for generator in map(rng, range(100)):
        x, z = chain(generator, 4000), chain(generator, 4000)
        rows.append(result_of(500 + 1000 * (x + z), x=x).evppi("x"))
    table = pd.concat(rows)
    assert ((table["evppi"] - 197.8).abs() < 1.96 * table["se"]).sum() >= 85
    assert table["se"].mean() == pytest.approx(50, rel=0.25)


@pytest.mark.parametrize("chains", [2, 3, 8])
def test_chains_that_take_turns_have_the_error_of_chains_one_after_another(chains):
    generator = rng(chains)
    x, z = np.array([[chain(generator, 1500, 0.9) for _ in range(chains)] for _ in "xz"])
    stacked, by_turns = (
        result_of((0.5 + x + z).ravel(order), x=x.ravel(order)) for order in ("C", "F")
    )
    pd.testing.assert_frame_equal(by_turns.evppi(), stacked.evppi(), rtol=0.1)
    pd.testing.assert_frame_equal(by_turns.intervals(), stacked.intervals())


@pytest.mark.parametrize("sequence", [qmc.Halton, qmc.Sobol])
def test_the_cycles_of_quasi_random_draws_are_not_taken_for_chains(sequence):
    """That would multiply the error by 15 or more. Their first few lags add up to a quarter."""
    for draws in sequence(7, seed=0).random(2048).T:
        assert monte_carlo_error(draws) < 1.5 * draws.std() / 2048**0.5


def test_draws_sorted_by_their_result_are_not_smoothed_as_a_chain():
    x, z = rng(3).normal(size=(2, 3000))
    benefit = np.sin(3 * x) + z
    order = np.argsort(benefit)
    as_drawn = value(result_of(benefit, x=x))
    assert value(result_of(benefit[order], x=x[order])) == pytest.approx(as_drawn, rel=1e-6)


@pytest.mark.parametrize("copy", [np.repeat, np.tile])
def test_repeated_draws_tell_nothing_new(copy):
    y, x = 1000 * rng(1).normal(size=(2, 100))
    once, often = (result_of(copy(y - y.mean(), k), x=copy(x, k)) for k in (1, 50))
    pd.testing.assert_frame_equal(often.evppi("x"), once.evppi("x"), rtol=1e-6)
    pd.testing.assert_frame_equal(often.ancova(), once.ancova(), rtol=1e-6)


def test_every_copy_counts_when_draws_are_resampled_by_weight():
    """Weights move z from N(0, 1) to N(1, 1), which gives x a slope of 1."""
    generator = rng(4)
    x, z = generator.normal(size=(2, 4000))
    rows = generator.choice(4000, 40_000, p=np.exp(z) / np.exp(z).sum())
    estimate = result_of((x * z)[rows], x=x[rows], z=z[rows]).evppi("x").iloc[0]
    assert abs(estimate["evppi"] - 0.399) < 2 * estimate["se"] < 0.1


def test_several_runs_of_each_set_of_parameters_are_one_draw():
    generator = rng(9)
    x, z = generator.normal(size=(2, 200)).round(4)
    runs = generator.permutation(np.repeat(np.arange(200), 25))
    benefit = (0.5 * x + z)[runs] + generator.normal(size=5000)
    means = pd.Series(benefit).groupby(runs).mean()
    nested = result_of(benefit, x=x[runs], z=z[runs]).evppi("x").iloc[0]
    averaged = result_of(means, x=x, z=z).evppi("x").iloc[0]
    assert nested["evppi"] == pytest.approx(averaged["evppi"], rel=1e-6)
    assert nested["se"] == pytest.approx(averaged["se"], rel=0.3)


def test_a_signal_in_the_difference_of_two_correlated_parameters():
    a, b, z = rng(10).normal(size=(3, 3000))
    result = result_of(b**2 - 1 + z, a=a, near=a + 0.02 * b)
    assert value(result, ["a", "near"]) == pytest.approx(worth(b**2 - 1), rel=0.06)


def test_the_error_owns_up_to_a_shape_that_the_fit_rounds_off():
    a, b, z = rng(11).normal(size=(3, 5000))
    estimate = result_of(np.sign(a * b) + z, a=a, b=b).evppi(["a", "b"]).iloc[0]
    assert 3 * estimate["se"] < estimate["evppi"]
    assert abs(estimate["evppi"] - 0.5) < 1.96 * estimate["se"]


@pytest.mark.parametrize("distinct", [1, 2, 3, 7])
@pytest.mark.filterwarnings("ignore:.*distinct draws")
def test_a_handful_of_distinct_draws(distinct):
    y, a, b = (np.resize(values, 24) for values in rng(12).normal(size=(3, distinct)))
    result = result_of(y - y.mean(), a=a, b=b)
    study = result.evsi(["a", "b"], 5, study="normal", sd=1)
    for table in (result.evppi(), result.evppi(["a", "b"]), result.ancova(), study):
        assert np.isfinite(table).all(axis=None)


def test_a_model_with_few_results_keeps_every_draw():
    k, luck = rng(5).integers(0, 2, size=(2, 2000))
    estimate = result_of(2.0 * k - 1 + (2 * luck - 1), x=k).evppi("x").iloc[0]
    assert estimate["evppi"] == pytest.approx(0.5, abs=0.05)
    assert estimate["se"] < 0.03


def test_more_parameters_than_the_draws_can_bear():
    generator = rng(1)
    benefit, noise = 1000 * generator.normal(size=100), generator.normal(size=(100, 150))
    result = bdcea.dcea(benefit, 0, wtp=1, parameters=noise)
    names = list(result.parameters)
    for _ in range(2):
        with pytest.warns(AnalysisWarning, match="150 parameters for 100 distinct draws"):
            result.evppi(names)
    result.evppi(names[:10])
    copies = bdcea.dcea(np.tile(benefit, 9), 0, wtp=1, parameters=np.tile(noise, (9, 1)))
    with pytest.warns(AnalysisWarning, match="11 parameters for 100 distinct draws"):
        copies.evppi(names[:11])


@pytest.mark.parametrize("chosen", ["abc", "cba", "bca", "abcde", "ab"])
def test_a_parameter_that_is_the_sum_of_others(chosen):
    a, b, z = rng(1).normal(size=(3, 2000))
    d, e = rng(2).normal(size=(2, 2000))
    signal = 1000 * np.sin(3 * (a + b))
    result = result_of(signal + 300 * z, a=a, b=b, c=a + b, d=d, e=e)
    assert value(result, list(chosen)) == pytest.approx(worth(signal), rel=0.05)


@pytest.mark.parametrize("numbering", ["plain", "shuffled", "sparse", "text"])
def test_categories_however_they_are_numbered(numbering):
    generator = rng(1)
    k = generator.integers(0, 30, 3000)
    signal = 1000 * (-1.0) ** k
    codes = {
        "plain": np.arange(30),
        "shuffled": rng(2).permutation(30),
        "sparse": rng(3).choice(10**6, 30),
        "text": np.array([f"site {at}" for at in range(30)]),
    }[numbering]
    result = result_of(signal + 500 * generator.normal(size=3000), x=codes[k])
    assert value(result) == pytest.approx(worth(signal), rel=0.05)


@pytest.mark.parametrize("kind", [lambda k: np.array(["u", "v", "w"])[k], pd.Categorical])
def test_named_categories(kind):
    generator = rng(1)
    k = generator.integers(0, 3, 3000)
    signal = np.array([1000, -1000, 0])[k]
    result = result_of(signal + 500 * generator.normal(size=3000), x=kind(k))
    assert value(result) == pytest.approx(324, rel=0.05)
    assert result.ancova()["share"].tolist() == pytest.approx([0.73, 0.27], abs=0.01)


@pytest.mark.parametrize("others", [0, 5])
@pytest.mark.parametrize("kind", [np.asarray, pd.Categorical])
def test_a_slope_that_differs_by_level(kind, others):
    generator = rng(6)
    k, (x, z, *noise) = generator.integers(0, 12, 4000), generator.normal(size=(2 + others, 4000))
    signal = (-1.0) ** k * x
    named = {"k": kind(k), "x": x} | {f"noise{at}": column for at, column in enumerate(noise)}
    assert value(result_of(signal + z, **named), list(named)) == pytest.approx(0.399, abs=0.03)


def test_a_category_that_only_names_each_draw_is_worth_nothing():
    result = result_of(rng(13).normal(size=300), x=pd.Categorical(np.arange(300)))
    with pytest.warns(AnalysisWarning, match="299 parameters and levels for 300"):
        assert result.evppi()["share_of_evpi"].item() < 0.01


def test_variance_explained_by_chance():
    generator = rng(1)
    parameters = generator.normal(size=(200, 100))
    noise = generator.normal(size=200)
    table = bdcea.dcea(noise, 0, wtp=1, parameters=parameters).ancova()
    assert table["share"].iloc[-1] == pytest.approx(0.56, abs=0.01)
    assert table["adjusted"].tolist() == [0] * 100 + [1]

    benefit = noise + 2 * parameters[:, 0]
    twins = np.column_stack([parameters, 2 * parameters[:, :9]])
    table = bdcea.dcea(benefit, 0, wtp=1, parameters=twins).ancova()
    squares = np.linalg.lstsq(np.column_stack([parameters, np.ones(200)]), benefit)[1].item()
    assert table["adjusted"].iloc[-1] == pytest.approx(squares / 99 / benefit.var(ddof=1))
    assert table["adjusted"].sum() == pytest.approx(1)


def mixed_model(seed, draws=600):
    generator = rng(seed)
    x = pd.DataFrame(generator.normal(size=(draws, 6)), columns=list("abcdef"))
    x["b"], x["c"] = np.exp(x["b"]), generator.integers(0, 6, draws)
    signals = [
        "0 * a",
        "a * d + 0.3 * b - 0.5",
        "sin(2 * a) + (-1.0) ** c",
        "abs(e) + 0.2 * f - 0.8",
    ]
    benefit = np.column_stack([x.eval(signal) for signal in signals])
    return pd.DataFrame(benefit + generator.normal(size=benefit.shape), columns=list("ABCD")), x


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("chosen", ["a", "c", "ad", "abc", "abcd", "abcdef"])
def test_no_estimate_depends_on_the_comparator_an_order_or_a_unit(seed, chosen):
    def estimates(benefit, x, chosen, **options):
        result = bdcea.dcea(benefit, 0 * benefit, wtp=1, parameters=x, **options)
        curve = result.evppi(chosen, wtp=np.linspace(0.5, 1.6, 12))
        study = result.evsi(chosen, 3, study="normal", sd=x.std()[chosen])
        return np.vstack([curve.to_numpy(), study.to_numpy()])

    (benefit, x), generator = mixed_model(seed), rng(seed)
    units = 10 ** generator.uniform(-8, 8, 6)
    rescaled = ((x + generator.normal(size=6)) * units).iloc[:, generator.permutation(6)]
    reordered = benefit.iloc[:, generator.permutation(4)]
    np.testing.assert_allclose(
        estimates(reordered, rescaled, list(chosen[::-1]), comparator="C"),
        estimates(benefit, x, list(chosen)),
        rtol=1e-5,
    )


def test_a_long_curve_stays_close_to_fitting_each_point():
    x, u, z = rng(8).normal(size=(3, 2000))
    effects = np.column_stack([0 * x, 0.05 + 0.03 * np.sin(2 * x) + 0.02 * u, 0.1 + 0.05 * z])
    costs = np.column_stack([0 * x, 800 + 300 * x**2 + 400 * u, 2_500 + 600 * np.abs(x)])
    result = bdcea.dcea(effects, costs, parameters={"x": x})
    curve = result.evppi("x", wtp=result.wtp_grid)["evppi"].xs("x")
    for wtp in result.wtp_grid[::25]:
        assert (
            abs(curve[wtp] - value(result, wtp=wtp))
            <= 0.03 * np.asarray(result.evpi.loc[wtp]) + 1e-9
        )
    assert curve[result.wtp] == value(result)


def test_a_curve_with_certain_costs_is_what_each_point_gives_alone():
    x, z = rng(8).normal(size=(2, 500))
    result = bdcea.dcea(0.05 + 0.03 * np.sin(2 * x) + 0.02 * z, 1_000, parameters={"x": x})
    wtps = np.geomspace(12_000, 80_000, 14)
    curve = result.evppi("x", wtp=wtps)["evppi"].to_numpy()
    assert curve == pytest.approx([value(result, wtp=wtp) for wtp in wtps], rel=1e-6, abs=1e-9)
