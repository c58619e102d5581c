import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import InputError


def normal(seed=0, draws=10_000, names="abc"):
    return pd.DataFrame(
        np.random.default_rng(seed).normal(size=(draws, len(names))), columns=list(names)
    )


def value(benefit, parameters, chosen=None, **options):
    return bdcea.dcea(np.asarray(benefit), 0, parameters=parameters, wtp=1).evppi(chosen, **options)


def test_known_answers():
    x = normal(names="abcn")
    linear = value(x["a"] + x["n"], x[["a", "b", "c"]])["evppi"]
    assert linear.index[0] == "a"
    assert linear["a"] == pytest.approx(0.399, abs=0.025)
    assert linear[["b", "c"]].max() < 0.02
    product = value(x["a"] * x["b"], x, {"pair": ["a", "b"], "a": "a", "b": "b"})["evppi"]
    assert product["pair"] == pytest.approx(0.318, abs=0.02)
    assert product[["a", "b"]].max() < 0.025


@pytest.mark.parametrize("count", [4, 6, 200])
@pytest.mark.parametrize("formula", ["x0 * x1", "x0 * x1 * x2", "sin(3 * x0)", "abs(x0) - abs(x1)"])
def test_interactions_and_bends_are_found_among_many_parameters(count, formula):
    x = normal(draws=5_000, names=[f"x{i}" for i in range(count + 1)])
    truth = x.eval(formula)
    found = value(truth + x.pop(f"x{count}"), x, list(x))["evppi"].item()
    assert found == pytest.approx(truth.clip(0).mean() - max(truth.mean(), 0), abs=0.035)


def test_skewed_and_discrete_parameters():
    x = normal(names="abn")
    x["skewed"], x["level"] = np.exp(4 * x["a"]), pd.qcut(x["b"], 5, labels=False)
    steps = np.array([1, -2, 0.5, -1, 2])[x["level"]]
    for name, truth in (
        ("skewed", x["a"] + 0.3),
        ("skewed", x["skewed"] / 1e4 - 0.1),
        ("level", steps),
    ):
        gain = np.maximum(truth, 0).mean() - max(truth.mean(), 0)
        assert value(truth + x["n"], x, name)["evppi"].item() == pytest.approx(gain, abs=0.025)


def test_constant_and_collinear_parameters_add_nothing():
    x = normal(draws=2_000).eval("double = 2 * a").eval("total = a + b").assign(constant=3.0)
    sets = {
        "constant": "constant",
        "two": ["a", "b"],
        "four": ["a", "b", "double", "constant"],
        "five": ["a", "b", "double", "total", "constant"],
    }
    table = value(x["a"] ** 2 - 1 + x["b"] + x["c"], x, sets)
    assert table.loc["constant"].tolist() == [0, 0, 0]
    assert table.loc["four"].tolist() == pytest.approx(table.loc["two"].tolist(), rel=1e-6)
    assert table.loc["five", "evppi"] == pytest.approx(table.loc["two", "evppi"], rel=0.01)


def test_nested_sets_do_not_fall_by_more_than_their_error():
    x = normal(draws=3_000, names="abcdefg")
    table = value(
        x.eval("a + b * c + 0.5 * e**2 - 0.4 + g"), x, {n: list("abcdefg"[:n]) for n in range(1, 8)}
    )
    assert (table["evppi"].diff().dropna() > -table["se"][1:]).all()
    assert table["share_of_evpi"].between(0, 1).all()
    assert table["share_of_evpi"].iloc[-1] > 0.99


@pytest.mark.parametrize(
    ("formula", "chosen"),
    [
        ("a + c", ["a"]),
        ("a + 5 * c - 0.5", ["a"]),
        ("a * b + 0.1 * c", ["a", "b"]),
        ("a + c", list("abdef")),
    ],
)
def test_standard_error_agrees_with_the_spread_over_seeds(formula, chosen):
    samples = (normal(seed, 2_000, "abcdef") for seed in range(30))
    table = pd.concat(value(x.eval(formula), x, chosen) for x in samples)
    assert 0.5 < table["se"].mean() / table["evppi"].std() < 2


def who_benefits(tilt, effect):
    """Two groups: `tilt` moves only who gets the 10,000 treatments."""
    share = 1 / (1 + np.exp(-tilt))
    return 1e4 * np.stack([share, 1 - share], axis=-1), 1 + 0.3 * effect


@pytest.mark.parametrize("objective", ["equity", "welfare"])
def test_equity_and_welfare_match_nested_monte_carlo(objective):
    x, size, health = normal(names=["tilt", "effect"]), np.array([1e6, 1e6]), np.array([60.0, 75.0])
    people, effect = who_benefits(x["tilt"].to_numpy(), x["effect"].to_numpy())
    result = bdcea.dcea(
        effect,
        25_000,
        population=bdcea.Population(size, health),
        recipients=people,
        parameters=x,
        eta=8,
    )

    inner = np.random.default_rng(9).normal(size=(1, 400))
    people, effect = who_benefits(x["tilt"].to_numpy()[:, None], inner - inner.mean())
    net = people * effect[..., None] - 5e3
    gain = 2e6 * (
        ((health + net / size) ** -7).mean(axis=-1) ** (-1 / 7) - (health**-7).mean() ** (-1 / 7)
    )
    given_tilt = (gain - net.sum(axis=-1) * (objective == "equity")).mean(axis=1)
    truth = given_tilt.clip(0).mean() - max(given_tilt.mean(), 0)

    row = result.evppi("tilt", objective=objective).iloc[0]
    assert row["evppi"] == pytest.approx(truth, rel=0.04)
    assert row["money"] == 25_000 * row["evppi"]
    assert result.evppi("tilt", objective="health")["share_of_evpi"].item() < 0.04


@pytest.mark.parametrize("objective", ["cost_effectiveness", "health", "welfare"])
def test_a_curve_equals_its_points_and_repeats(smoking, objective):
    curve = smoking.evppi("quit_risk", objective=objective, wtp=[8_000, 30_000])
    for wtp in (8_000, 30_000):
        alone = smoking.set_wtp(wtp)
        point = alone.evppi("quit_risk", objective=objective)
        np.testing.assert_allclose(curve.xs(wtp, level="wtp"), point, rtol=1e-6)
    top = alone.evppi("quit_rate_varenicline", objective=objective).iloc[0]
    assert top["evppi"] / top["share_of_evpi"] == pytest.approx(
        alone.decision.loc[objective, "evpi"]
    )


def test_scaling_to_everyone_affected(smoking):
    row = smoking.evppi("quit_rate_varenicline", people=1_000, years=3, discount=0.1).iloc[0]
    assert row["total"] == pytest.approx(row["evppi"] * 1_000 * (1 + 1 / 1.1 + 1 / 1.21))
    row = smoking.evppi("quit_rate_varenicline", objective="health", years=2, discount=0).iloc[0]
    assert row[["total", "total_money"]].tolist() == pytest.approx(
        [2 * row["evppi"], 2 * row["money"]]
    )


def test_errors_say_what_is_needed(smoking):
    for call, message in (
        (bdcea.dcea([1, 2], 0).evppi, "parameters="),
        (bdcea.dcea([1, 2], 0).ancova, "parameters="),
        (bdcea.dcea(1, 0).evppi, "needs draws"),
        (lambda: smoking.evppi("cost_desease"), "Did you mean 'cost_disease'"),
        (lambda: smoking.evppi("uptake", method="spline"), "at most 4"),
        (lambda: value(np.arange(30), np.arange(30), objective="equity"), "needs a population"),
        (lambda: smoking.ancova({"x": "uptake", "y": "uptake[IMD1]"}), "twice"),
    ):
        with pytest.raises(InputError, match=message):
            call()


def test_ancova_shares_by_construction():
    x = normal(names="abcn").eval("twin = b").assign(constant=1.0)
    result = bdcea.dcea(x.eval("3 * a + 2 * b + 3**0.5 * n"), 0, parameters=x.drop(columns="n"))
    shares = result.ancova()["share"].droplevel(0)
    assert shares.tolist() == pytest.approx([9 / 16, 2 / 16, 0, 2 / 16, 0, 3 / 16], abs=0.015)
    assert shares.sum() == pytest.approx(1)
    sets = result.ancova({"bs": ["twin", "b"], "a": "a"})["share"]
    assert sets.tolist() == pytest.approx([4 / 16, 9 / 16, 3 / 16], abs=0.015)
