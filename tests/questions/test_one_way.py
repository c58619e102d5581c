import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import InputError
from bdcea.questions import one_way
from bdcea.questions.two_way import best_map
from tests.cases import ENGLAND, full, outcomes

X, U, Z = np.random.default_rng(5).normal(size=(3, 3_000))
ENDS = np.quantile(X, [0.025, 0.975])


def net_benefit(values, **parameters):
    return bdcea.dcea(values, 0 * values, wtp=1, parameters=parameters)


def test_a_linear_model():
    table = net_benefit(500 + 1_000 * X - 100 * U + 200 * Z, u=U, x=X, fixed=0 * X).one_way()
    assert table.index.names == ["comparison", "parameters"]
    table = table.droplevel(0)
    assert list(table.index) == ["x", "u", "fixed"]
    x = table.loc["x"]
    assert x[["low_at", "high_at"]].tolist() == pytest.approx(ENDS)
    assert x[["low", "high"]].tolist() == pytest.approx(500 + 1_000 * ENDS, abs=25)
    assert x["switch"] == pytest.approx(-0.5, abs=0.015)
    # A straight line's error at x is σ √((1 + x²) / n).
    assert x["high_se"] == pytest.approx(np.hypot(100, 200) * np.sqrt(4.84 / 3_000), rel=0.5)
    assert x["switch_se"] == pytest.approx(0.224 * np.sqrt(1.25 / 3_000), rel=0.5)
    assert table.loc[["u", "fixed"], "switch"].isna().all()
    assert table.loc["fixed", "low"] == pytest.approx(table.loc["fixed", "base"])
    assert table["correlated_with"].isna().all()


def test_a_curved_model_switches_nearest_to_the_median():
    def truth(x):
        return 1_000 * (x + 1.2) * (x - 0.6)

    row = net_benefit(truth(X) + 200 * Z, x=X).one_way("x").iloc[0]
    assert row[["low", "high"]].tolist() == pytest.approx(truth(ENDS), abs=60)
    assert row["switch"] == pytest.approx(0.6, abs=0.02)
    assert row["swing"] == pytest.approx(truth(ENDS[1]) - truth(-0.3), abs=80)

    skewed = 1e-6 * np.exp(X)
    row = net_benefit(1_000 * np.sqrt(skewed / 2e-6) - 1_000 + 50 * Z, x=skewed).one_way().iloc[0]
    assert row["switch"] == pytest.approx(2e-6, rel=0.02)


def test_the_spacing_of_the_draws_does_not_show_in_a_smooth_model():
    row = net_benefit(np.sin(2 * X[:500] - 0.6), x=X[:500]).one_way().iloc[0]
    assert row["switch"] == pytest.approx(0.3, abs=1e-3)
    assert row["high"] == pytest.approx(np.sin(2 * row["high_at"] - 0.6), abs=3e-3)


def test_a_correlated_input_carries_its_partner_and_says_so():
    partner = 0.8 * X + 0.6 * U
    table = net_benefit(1_000 * X, x=X, partner=partner, z=Z).one_way(["partner", "z"])
    row = table.iloc[0]
    assert row["high"] == pytest.approx(800 * row["high_at"], rel=0.05)
    assert table["correlated_with"].fillna("").tolist() == ["x", ""]


def test_a_category_has_its_worst_and_best_level():
    kind = np.resize(["b", "a", "c"], 3_000)
    row = net_benefit(np.resize([0, 900, -400], 3_000) + 100 * Z, kind=kind).one_way().iloc[0]
    assert row[["low", "high"]].tolist() == pytest.approx([-400, 900], abs=10)
    assert (row["low_at"], row["high_at"], np.isnan(row["switch"])) == ("c", "a", True)


def test_a_markov_chain_has_wider_errors():
    slow = np.convolve(Z, np.ones(25), "same") / 5
    chain, shuffled = (
        net_benefit(X + noise, x=X).one_way()["low_se"].item()
        for noise in (slow, np.random.default_rng(0).permutation(slow))
    )
    assert chain > 2 * shuffled


@pytest.mark.parametrize(("objective", "column"), [("health", "nhb"), ("welfare", "ede_gain")])
def test_the_population_objectives_match_a_rerun(objective, column):
    def model(gain, **settings):
        effects = np.column_stack([0 * gain, gain, 2 * gain])
        costs = 0 * effects + [0, 20_000, 50_000]
        return bdcea.dcea(effects, costs, comparisons="all", **ENGLAND, **settings)

    gain = 1 + 0.2 * X[:500]
    table = model(gain, parameters={"gain": gain}).one_way(objective=objective).droplevel(1)
    for label, row in table.iterrows():
        for at, value in ((row["low_at"], row["low"]), (row["switch"], 0)):
            assert model(np.array([at])).impact.loc[label, column] == pytest.approx(value, abs=3)


def test_names_and_refusals():
    result = net_benefit(X[:50], **{"rate[1]": X[:50], "rate[2]": U[:50]})
    assert len(result.one_way("rate")) == 2
    assert result.one_way({"First": "rate[1]"}).index[0][1] == "First"
    for question, message in [
        (lambda: result.one_way("rat"), "there is no 'rat'"),
        (lambda: result.one_way({"Both": "rate"}), "needs one parameter"),
        (lambda: result.one_way(objective="health"), "needs a population"),
        (lambda: bdcea.dcea(X, 0).one_way(), "one_way needs the model's inputs"),
        (lambda: best_map(result, "rate[1]", "rate[1]", "cost_effectiveness"), "are both"),
    ]:
        with pytest.raises(InputError, match=message):
            question()


def test_the_map_of_the_best_strategy():
    values = np.column_stack([0 * X, X + 0.1 * Z, X * U - 0.1 * Z])
    result = net_benefit(values, x=X, u=U, near=X + 0.3 * U, kind=np.where(X > 0, "up", "down"))
    across, up, best, sure = best_map(result, "x", "u", "cost_effectiveness")
    x, u = np.meshgrid(across.points, up.points, indexing="ij")
    right = best == np.argmax([0 * x, x, x * u], axis=0)
    assert right.mean() > 0.97
    assert right[sure].mean() > 0.99
    correlated = best_map(result, "x", "near", "cost_effectiveness").best
    assert (correlated[0, -1], correlated[-1, 0]) == (-1, -1)
    assert (correlated.diagonal() >= 0).all()
    by_level = best_map(result, "kind", "x", "cost_effectiveness")
    assert by_level.across.levels == ("down", "up")
    assert by_level.best[:, [0, -1]].tolist() == [[0, -1], [-1, 1]]


def test_a_curve_is_fitted_once_and_no_reader_can_change_it(monkeypatch):
    fits, surface = [], one_way.Surface
    monkeypatch.setattr(one_way, "Surface", lambda *given: fits.append(1) or surface(*given))
    result = full(parameters={"x": outcomes()[0][:, 1, 0]})
    first = result.one_way()
    for mark in result.plot.one_way_curve("x", "chart").panels[0].marks:
        mark.x[:] = mark.y[:] = 0
    pd.testing.assert_frame_equal(result.one_way(), first)
    assert len(fits) == 1
    assert not result.one_way(objective="equity")["low"].equals(first["low"])
    assert not result.set_wtp(9_000).one_way()["low"].equals(first["low"])
