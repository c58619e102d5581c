"""With many draws, and outcomes without groups, impacts by group are computed again when read."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import arrays
from bdcea.analysis.blocks import derived
from bdcea.cea import curves

TABLES = (
    *("incremental", "p_best", "evpi", "by_group", "impact", "impact_draws", "quadrants"),
    *("inequality", "eta_profile", "p_best_by_eta", "trade_off", "decision"),
)


def model(draws, strategies=4, groups=5):
    generator, shape = np.random.default_rng(0), (draws, strategies)
    return {
        "effects": generator.normal(np.linspace(5, 5.3, strategies), 0.2, shape),
        "costs": generator.normal(np.linspace(1_000, 8_500, strategies), 500, shape),
        "population": bdcea.Population(np.full(groups, 1e6), np.linspace(62, 73, groups)),
        "recipients": np.linspace(9_000, 4_000, groups),
    }


def answers(arguments):
    result = bdcea.dcea(**arguments)
    questions = [result.headroom, result.switching_values, result.dominance, result.evppi]
    return [
        *(pd.DataFrame(getattr(result, name)) for name in TABLES),
        *(question() for question in (*questions, result.intervals, result.choice_by_group)),
        result.evppi(objective="equity", wtp=21_000),
        result.set_eta(3).impact,
    ]


@pytest.mark.parametrize("welfare", ["atkinson", "gini"])
@pytest.mark.parametrize("uncertain", [False, True])
def test_what_is_computed_again_equals_what_is_kept(monkeypatch, welfare, uncertain):
    arguments, generator = model(1_100, 3) | {"welfare": welfare}, np.random.default_rng(1)
    arguments["parameters"] = {"x": arguments["effects"][:, 1]}
    if uncertain:
        uptake = generator.uniform(0.4, 0.9, (1_100, 5))
        health = generator.normal(np.linspace(62, 73, 5), 2, (1_100, 5))
        arguments |= {
            "recipients": bdcea.Recipients(arguments["recipients"], uptake=uptake),
            "population": bdcea.Population(np.full(5, 1e6), health),
            "programme_costs": {"Strategy 3": 1e6},
            "comparator": "Strategy 2",
            "comparisons": "all",
        }
    kept = answers(arguments)
    monkeypatch.setattr(derived, "KEPT_VALUES", 0)
    monkeypatch.setattr(curves, "KEPT_VALUES", 0)
    monkeypatch.setattr(arrays, "_CHUNK_VALUES", 4_000)
    for again, expected in zip(answers(arguments), kept, strict=True):
        pd.testing.assert_frame_equal(again, expected, rtol=1e-8, atol=1e-10)


@pytest.mark.parametrize(("draws", "strategies"), [(100_000, 4), (200_000, 2)])
def test_memory_stays_within_five_times_the_input(draws, strategies):
    arguments = model(draws, strategies)
    tracemalloc.start()
    result = bdcea.dcea(**arguments)
    for name in TABLES:
        getattr(result, name)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5 * (arguments["effects"].nbytes + arguments["costs"].nbytes)
