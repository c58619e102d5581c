"""The whole interface on awkward input: a right answer or an InputError, and no NumPy warning."""

import contextlib
import json
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bdcea
from bdcea import InputError, equity
from bdcea.errors import collected_warnings
from bdcea.plots.catalogue import WITHOUT_ARGUMENTS
from tests.cases import has_finite_places, tables

SCALES = st.sampled_from([0, 1e-300, 1e-30, 1e-9, 1, 1, 1, 1e4, 1e12, 1e40])


def frozen(array):
    array = array.copy()
    array.flags.writeable = False
    return array


FORMS = st.sampled_from(
    [
        frozen,
        np.asfortranarray,
        np.ndarray.tolist,
        lambda x: np.repeat(x, 2, axis=0)[::2],
        lambda x: x.clip(-1e30, 1e30).astype(np.float32),
        lambda x: x.clip(-100, 100).astype(np.int8),
        lambda x: np.abs(x).clip(0, 200).astype(np.uint8),
    ]
)


@st.composite
def analyses(draw):
    generator = np.random.default_rng(draw(st.integers(0, 10**6)))
    draws, count, groups = (
        draw(st.sampled_from([1, 2, 25])),
        draw(st.integers(2, 4)),
        draw(st.sampled_from([1, 2, 5])),
    )
    shape = (draws, count, draw(st.sampled_from([1, groups])))
    spread = draw(st.sampled_from([0, 1, 1]))
    effects, costs = (
        draw(FORMS)(
            draw(SCALES)
            * (generator.integers(-1, 3, shape[1:]) + spread * generator.normal(size=shape))
        )
        for _ in range(2)
    )
    size = generator.uniform(1, 9, groups) * draw(st.sampled_from([1, 1e7]))
    health = draw(
        st.sampled_from(
            [
                None,
                np.full(groups, 70.0),
                np.linspace(60, 75, groups),
                np.geomspace(1e-3, 1e4, groups),
            ]
        )
    )
    return {
        "effects": effects,
        "costs": costs,
        "population": bdcea.Population(size, health),
        "recipients": bdcea.Recipients(
            size * generator.random(groups) * draw(st.sampled_from([0, 1e-9, 1e-3, 1])),
            uptake=draw(st.sampled_from([0, 0.5, 1, 1])),
        ),
        "parameters": generator.normal(size=(draws, 2)) * [draw(SCALES), 1],
        "wtp": draw(st.sampled_from([1e-6, 1, 25_000, 1e15])),
        "welfare": draw(st.sampled_from(["atkinson", "kolm", "gini"])),
        "eta": draw(st.sampled_from([None, 1, 100, 1e5])),
    }


@contextlib.contextmanager
def strictly():
    with warnings.catch_warnings(), collected_warnings(), contextlib.suppress(InputError):
        warnings.simplefilter("error")
        yield


@settings(max_examples=400)
@given(analyses())
def test_tables_are_right_and_every_nan_has_a_reason(arguments):
    with strictly():
        result = bdcea.dcea(**arguments)
        found, sampled = tables(result), result.n_draws > 1
        effects, costs = (np.asarray(arguments[name], dtype=float) for name in ("effects", "costs"))
        treated = result.recipients.eligible * result.recipients.uptake
        moved = (
            (effects[:, 1] - effects[:, 0]) * treated,
            (costs[:, 1] - costs[:, 0]) * treated / result.wtp,
        )
        truth, scale = (moved[0] - moved[1]).sum(axis=1).mean(), np.abs(moved).sum() / len(effects)
        assert result.impact["nhb"].iloc[0] == pytest.approx(
            truth, rel=0, abs=2e-9 * scale + 1e-290
        )

        defined = {
            "eib": True,
            "expected_loss": True,
            "ceac": sampled,
            "p_best": sampled,
            "evpi": sampled,
        }
        defined |= {"eta_profile": result.population.health is not None}
        defined |= {"p_best_by_eta": sampled and defined["eta_profile"]}
        for name, is_defined in defined.items():
            assert (np.isfinite(found[name].to_numpy()) == is_defined).all(), name
        assert (result.impact["ede_gain"].notna() == defined["eta_profile"]).all()
        assert (result.impact["gap_reduction"].notna() == (len(result.groups) > 1)).all()
        assert not sampled or np.allclose(result.p_best.sum(axis=1), 1)
        assert not sampled or (result.evpi >= 0).all()
        assert "nan" not in str(result).replace("dominan", "")
        json.dumps(result.to_dict(), allow_nan=False)


QUESTIONS = [
    lambda r: r.intervals()["mean"][:3],
    lambda r: r.simulation_table()["maximum"],
    lambda r: r.evppi(),
    lambda r: r.evppi(["Parameter 1", "Parameter 2"], objective="equity", method="gp"),
    lambda r: r.ancova(objective="health"),
    lambda r: r.set_wtp_grid([0, 5]).risk_aversion([0, 1])["certainty_equivalent"],
    lambda r: r.market_loss(np.ones(len(r.strategies)) / len(r.strategies))["loss"],
    lambda r: r.priority_weighted("survey_median", 40)[["effect", "eib", "nhb"]],
    lambda r: r.dominance()["expected"].str.len(),
    lambda r: r.sensitivity()[["low", "high"]],
    lambda r: r.nice_table()["net_benefit"],
    lambda r: bdcea.average([r, r]).eib,
]


@settings(max_examples=80)
@given(analyses())
def test_further_questions_and_figures_are_finite(arguments):
    with strictly():
        result = bdcea.dcea(**arguments)
        for question in QUESTIONS:
            with strictly():
                assert np.isfinite(question(result).to_numpy(dtype=float)).all()
        for name in WITHOUT_ARGUMENTS:
            with strictly():
                assert has_finite_places(getattr(result.plot, name)("chart"))


@settings(max_examples=200)
@given(st.integers(0, 10**6), st.integers(1, 4), SCALES, SCALES, FORMS, st.sampled_from([-1, 0, 3]))
def test_equity_measures_are_finite(seed, groups, scale, people, form, shift):
    generator = np.random.default_rng(seed)
    health, size = (
        form(scale * (shift + generator.random(groups))),
        people * generator.uniform(1, 9, groups),
    )
    for name in set(equity.__all__) - {"PriorityWeight", "ridits", "indices"}:
        with strictly():
            assert np.isfinite(getattr(equity, name)(health, size)).all(), name
    with strictly():
        value = equity.indices(health, size)["value"]
        relative = ["rii", "concentration", "gini", "atkinson", "ede", "theil"]
        assert np.isfinite(value if float(np.min(health)) >= 1e-50 else value.drop(relative)).all()
        assert not np.isinf(value).any()
