import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bdcea
from bdcea import AnalysisWarning, InputError
from bdcea.voi import studies

DESIGNS = {"binary": "binomial", "trial_binary": "binomial", "normal_known": "normal"}


@pytest.fixture(scope="module")
def chemo(reference):
    files = {"effects": reference / "chemo.csv", "parameters": reference / "chemo_parameters.csv"}
    return bdcea.dcea(**files, wtp=20_000)


@pytest.fixture(scope="module")
def published(reference):
    return json.loads((reference / "expected_evsi.json").read_text())


@pytest.fixture(scope="module")
def model():
    generator = np.random.default_rng(0)
    x = pd.DataFrame(
        {
            "mean": generator.normal(0.2, 1, 6000),
            "risk": generator.beta(4, 6, 6000),
            "rate": generator.gamma(5, 0.1, 6000),
            "site": generator.choice(["north", "south"], 6000),
            "fixed": 0.5,
        }
    )
    noise = generator.normal(size=6000)
    benefit = x["mean"] + 5 * (x["risk"] - 0.4) + 4 * (x["rate"] - 0.5) + noise
    return bdcea.dcea(benefit.to_numpy(), 0, wtp=1, parameters=x)


@pytest.mark.parametrize("case", range(5))
def test_chemotherapy_matches_voi_and_likelihood_weights(chemo, published, case):
    case = published["cases"][case]
    table = chemo.evsi(
        case["parameters"], case["n"], study=DESIGNS[case["study"]], sd=case.get("sd")
    )
    for source in ("voi", "likelihood"):
        np.testing.assert_allclose(table["evsi"], case[source], atol=case["tolerance"], rtol=0)
    assert table["evsi"].is_monotonic_increasing
    assert table["evsi"].max() <= chemo.evppi(case["parameters"])["evppi"].item()
    np.testing.assert_allclose(table["share_of_evpi"], table["evsi"] / case["evpi"])


def test_the_best_size_of_a_trial(chemo, published):
    case = published["enbs"]
    table = chemo.evsi(
        case["parameters"],
        case["n"],
        study="binomial",
        people=case["people_per_year"],
        years=case["years"],
        fixed_cost=case["setup_cost"],
        cost_per_participant=case["cost_per_n"] / 2,
    )
    [best] = table.index[table["best"]]
    assert case["near_best_n"][0] <= best <= case["near_best_n"][1]
    people = 46_000 * (1.035 ** -np.arange(10)).sum()
    np.testing.assert_allclose(table["enbs"], table["evsi"] * people - 7.5e6 - 35_000 * table.index)


def normal_loss(mean, spread):
    z = abs(mean) / spread
    return spread * (stats.norm.pdf(z) - z * stats.norm.sf(z))


def test_a_normal_prior_and_study_match_the_closed_form():
    theta = 200 + 1000 * stats.norm.ppf(
        (np.random.default_rng(1).permutation(20_000) + 0.5) / 20_000
    )
    sizes = np.array([100, 1, 10_000, 10])
    table = bdcea.dcea(theta, 0, wtp=1, parameters={"theta": theta}).evsi(
        "theta", sizes, study="normal", sd=3000
    )
    exact = normal_loss(200, 1000 / np.sqrt(1 + 9 / sizes))
    assert table.index.tolist() == sizes.tolist()
    assert list(table) == ["evsi", "se", "share_of_evpi"]
    np.testing.assert_allclose(table["evsi"], exact, atol=0.015 * normal_loss(200, 1000))


@pytest.mark.parametrize("n", [1, 8, 600])
def test_counts_match_their_conjugate_priors(model, n):
    k = np.arange(5000)
    binomial = stats.betabinom.pmf(k, n, 4, 6), 0.2 + 5 * ((4 + k) / (10 + n) - 0.4)
    poisson = stats.nbinom.pmf(k, 5, 10 / (10 + n)), 0.2 + 4 * ((5 + k) / (10 + n) - 0.5)
    for name, study, (chance, mean) in (
        ("risk", "binomial", binomial),
        ("rate", "poisson", poisson),
    ):
        row = model.evsi(name, n, study=study).iloc[0]
        assert abs(row["evsi"] - (chance @ mean.clip(0) - 0.2)) < 2.5 * row["se"] < 0.05


@pytest.mark.parametrize("n", [1, 7, 150, 201, 1000, 10**9])
@pytest.mark.parametrize("p", [1e-9, 0.02, 0.5, 0.9])
def test_simulated_counts_have_their_distribution(n, p):
    values = np.full(4000, p)
    [luck] = studies.chances([values], 0)
    for counts, law in (
        (studies.binomial(values, n, luck), stats.binom(n, p)),
        (studies.poisson(values, n, luck), stats.poisson(n * p)),
    ):
        seen, times = np.unique(counts, return_counts=True)
        np.testing.assert_allclose(times.cumsum() / 4000, law.cdf(seen), atol=0.001)


def test_standard_error_agrees_with_the_spread_over_samples():
    rows = []
    for seed in range(40):
        x, z = np.random.default_rng(seed).normal(size=(2, 1500))
        result = bdcea.dcea(0.3 + x + z, 0, wtp=1, parameters={"x": x})
        rows.append(result.evsi("x", 1, study="normal", sd=1, seed=seed))
    table = pd.concat(rows)
    assert 0.75 < table["se"].mean() / table["evsi"].std() < 1.5
    assert ((table["evsi"] - normal_loss(0.3, 0.5**0.5)).abs() < 1.96 * table["se"]).mean() >= 0.85


def test_equity_matches_nested_monte_carlo():
    """A survey of uptake in the poorer of two groups. The effect is uncertain too."""
    generator = np.random.default_rng(2)
    health = np.array([60.0, 75.0])

    def equity_gain(uptake, effect):
        treated = 1e4 * np.stack(np.broadcast_arrays(uptake, 0.5), axis=-1)
        net = treated * effect[..., None] - treated.sum(axis=-1, keepdims=True) * 0.2 / 2
        after, before = ((h**-7).mean(axis=-1) ** (-1 / 7) for h in (health + net / 1e6, health))
        return 2e6 * (after - before) - net.sum(axis=-1)

    uptake, effect = generator.beta(5, 5, 10_000), generator.normal(1, 0.3, 10_000)
    result = bdcea.dcea(
        effect,
        5_000,
        population=bdcea.Population([1e6, 1e6], health),
        recipients=bdcea.Recipients([1e4, 1e4], uptake=np.column_stack([uptake, 0 * uptake + 0.5])),
        parameters={"uptake": uptake, "effect": effect},
        eta=8,
        wtp=25_000,
    )
    for n in (5, 40):
        k = np.arange(n + 1)
        posterior = generator.beta(5 + k, 5 + n - k, (10_000, n + 1))
        given = equity_gain(posterior, generator.normal(1, 0.3, posterior.shape)).mean(axis=0)
        chance = stats.betabinom.pmf(k, n, 5, 5)
        row = result.evsi("uptake", n, study="binomial", objective="equity").iloc[0]
        assert row["evsi"] == pytest.approx(
            chance @ given.clip(0) - max(chance @ given, 0), rel=0.05
        )


@pytest.mark.parametrize("objective", ["cost_effectiveness", "health", "equity", "welfare"])
def test_every_objective_is_counted_in_money(smoking, objective):
    options = {"objective": objective, "years": 3, "discount": 0}
    name = "quit_rate_varenicline"
    table = smoking.evsi(name, [10**9, 20], study="binomial", cost_per_participant=3, **options)
    ceiling = smoking.evppi(name, **options).iloc[0]
    money = "total" if objective == "cost_effectiveness" else "total_money"
    assert table[money].iloc[0] == pytest.approx(ceiling[money], rel=0.02)
    assert table["enbs"].tolist() == (table[money] - [3e9, 60]).tolist()
    assert table["best"].tolist() == [False, True]


def test_a_size_gives_the_same_in_any_list_and_a_seed_changes_it(model):
    def value(n, **options):
        return model.replace(wtp=1).evsi("risk", n, study="binomial", **options).loc[30, "evsi"]

    assert value(30) == value([5, 100, 30]) != value(30, seed=1)
    assert model.evsi("fixed", 30, study="binomial").iloc[0].tolist() == [0, 0, 0]


@pytest.mark.parametrize("wrap", [np.asarray, pd.Series, pd.DataFrame, lambda k: {"events": k}])
def test_a_users_own_study(model, wrap):
    def trial(parameters, n, generator):
        assert list(parameters) == ["risk"]
        return wrap(generator.binomial(n, parameters["risk"]))

    table, built_in = (model.evsi("risk", [5, 50], study=study) for study in (trial, "binomial"))
    assert ((table["evsi"] - built_in["evsi"]).abs() < 2 * built_in["se"]).all()


def test_a_study_that_sees_other_inputs_is_doubted(model):
    with pytest.warns(AnalysisWarning, match="other inputs"):
        model.evsi("fixed", 5, study=lambda *_: model.parameters["mean"].to_numpy())


@pytest.mark.parametrize(
    ("chosen", "n", "options", "message"),
    [
        ("mean", 10, {"study": "binomial"}, "'mean'.*probability"),
        ("mean", 10, {"study": "poisson"}, "cannot be negative"),
        ("site", 10, {"study": "binomial"}, "category"),
        ("mean", 10, {"study": "normal"}, "sd: is needed"),
        ("mean", 10, {"study": "normal", "sd": 0}, "positive"),
        ("mean", 10, {"study": "normal", "sd": [1, 2]}, "2 values"),
        ("mean", 10, {"study": "normal", "sd": {"risk": 1}}, "the study has 'mean'"),
        ("risk", 10, {"study": "binomial", "sd": 1}, "only to"),
        ("risk", 10, {"study": "binary"}, "binomial"),
        (["risk", "risk"], 10, {"study": "binomial"}, "twice"),
        (None, 10, {"study": "binomial"}, "needs a name"),
        ([], 10, {"study": "binomial"}, "empty"),
        ("risk", [10, 2.5], {"study": "binomial"}, "whole number"),
        ("risk", 0, {"study": "binomial"}, "whole number"),
        ("risk", [], {"study": "binomial"}, "empty"),
        ("risk", 10, {"study": "binomial", "fixed_cost": 1}, "people"),
        ("risk", 10, {"study": "binomial", "people": 9, "fixed_cost": -1}, "fixed_cost"),
        ("risk", 10, {"study": "binomial", "objective": "equity"}, "needs a population"),
        ("risk", 10, {"study": lambda *_: None}, "returned nothing"),
        ("risk", 10, {"study": lambda *_: np.zeros(3)}, "a row for each"),
        ("risk", 10, {"study": lambda p, *_: p * np.nan}, "missing value"),
    ],
)
def test_impossible_designs_are_refused(model, chosen, n, options, message):
    with pytest.raises(InputError, match=message):
        model.evsi(chosen, n, **options)
