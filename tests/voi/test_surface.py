import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea.analysis.base import state_of
from bdcea.questions import information, one_way
from bdcea.questions.one_way import surface
from bdcea.voi import evppi


@pytest.fixture
def model():
    generator = np.random.default_rng(0)
    x = pd.DataFrame(generator.normal(size=(3000, 7)), columns=list("abcdefg"))
    x["k"] = pd.Categorical(generator.integers(0, 3, 3000))
    benefit = np.column_stack(
        [x["g"], x["g"] + x["a"] ** 2 + x["a"] * x["b"], 2 + x["k"].cat.codes]
    )
    benefit += 0.3 * generator.normal(size=benefit.shape)
    return bdcea.dcea(benefit, 0 * benefit, wtp=1, parameters=x), x


@pytest.mark.parametrize("columns", [[0], [7], [1, 0], [0, 7, 1], list(range(8))])
def test_predictions_at_the_draws_are_the_fitted_values(model, columns):
    state = state_of(model[0])
    fit = surface(state, columns, "cost_effectiveness", "test")
    predicted = fit.at(state.parameters.values[:, columns])
    np.testing.assert_allclose(predicted, fit.at_draws().T, atol=1e-7)


def test_predictions_between_the_draws_recover_the_model(model):
    fit = surface(state_of(model[0]), [0, 1], "cost_effectiveness", "test")
    a, b = (axis.ravel() for axis in np.meshgrid(*[np.linspace(-1.5, 1.5, 7)] * 2))
    points = np.column_stack([a, b])
    np.testing.assert_allclose(np.diff(fit.at(points))[:, 0], a**2 + a * b, atol=0.1)
    spread = np.diff(fit.replicates(points))[..., 0].std(axis=0)
    assert ((spread > 0.005) & (spread < 0.1)).all()


def test_no_fit_is_repeated_and_a_table_is_the_users_own(monkeypatch):
    result = bdcea.dcea(**bdcea.examples.smoking(100))
    fresh = result.replace(wtp=result.wtp).evppi(objective="welfare")
    for _ in range(2):
        ranked = information.valuable(result, ["health", "welfare"])["welfare"]
        clear = fresh.query("evppi > 3 * se and share_of_evpi >= 0.001")
        pd.testing.assert_frame_equal(ranked, clear.drop(columns="money"))
        ranked.iloc[:] = -1.0
        monkeypatch.delattr(evppi, "at_least", raising=False)
    assert 0 < len(clear) < len(fresh)
    pd.testing.assert_frame_equal(result.evppi(objective="welfare"), fresh)
    monkeypatch.delattr(evppi, "estimate")
    result.evppi({"again": "cost_disease"}, objective="welfare")


def test_the_screen_for_a_report_keeps_the_inputs_that_swing_most():
    generator = np.random.default_rng(0)
    x = pd.DataFrame(generator.normal(size=(3000, 30))).add_prefix("x")
    benefit = x.to_numpy() @ np.linspace(0, 1, 30) + 2 * np.sin(4 * x["x0"]) + x["x1"] ** 2
    x["x29"], x["site"] = np.exp(3 * x["x29"]), np.where(np.arange(3000) % 100, "most", "few")
    result = bdcea.dcea((benefit + 9 * (x["site"] == "few")).to_numpy(), 0, wtp=1, parameters=x)
    kept = one_way.candidates(result, state_of(result).pairs[0], 5)
    assert set(result.one_way().droplevel(0).index[:5]) < set(kept)
    assert len(kept) == 11
