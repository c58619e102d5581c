"""Writes `files/first_release_*`. It must be run with commit 09a94a6 of bdcea on the path.

The committed files were written under pandas 2.2.3 and numpy 2.0.2, the oldest that it accepted.
"""

import json
import pickle
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import bdcea
from bdcea.equity import PriorityWeight

FILES = Path(__file__).parent / "files"
SMALL = {"wtp_grid": [0, 2e4, 5e4], "eta_grid": [1, 5]}


def results():
    generator = np.random.default_rng(7)
    effects, costs = (
        generator.normal([5, 5.2, 5.3], 0.2, (12, 3)),
        generator.normal(3e3, 900, (12, 3)),
    )
    smoking = bdcea.dcea(**bdcea.examples.smoking(12), **SMALL)
    yield "smoking", smoking
    sickle_cell = bdcea.Recipients(500, shares=[35.92, 33.49, 17.34, 8.15, 5.10])
    yield "aggregate", bdcea.dcea(1, 40_000, population="england", recipients=sickle_cell, **SMALL)
    yield "ordinary", bdcea.dcea(effects, costs, comparisons="all", currency="$", **SMALL)

    # That release paired these shuffled rows by position, and its answer must be the one to open.
    rows = pd.MultiIndex.from_product([generator.permutation(12) + 1, list("ABC")])
    table = pd.DataFrame({"effect": effects.ravel(), "cost": costs.ravel()}, rows)
    uptake = pd.DataFrame(generator.uniform(0.2, 0.9, (12, 2)), range(12, 0, -1), ["Poor", "Rich"])
    shuffled = bdcea.dcea(
        table.rename_axis(["draw", "strategy"]).reset_index(),
        population=bdcea.Population(
            {"Poor": 3e4, "Rich": 7e4}, generator.normal([60, 70], 1, (12, 2))
        ),
        recipients=bdcea.Recipients([900, 600], uptake={"B": uptake, "C": 0.5}),
        parameters={"rate": effects[:, 1]},
        opportunity_cost_shares=generator.dirichlet([9, 7], 12),
        opportunity_cost_threshold=15_000,
        welfare="kolm",
        eta=0.1,
        wtp_grid=SMALL["wtp_grid"],
        eta_grid=[0, 0.2],
    )
    yield "shuffled", shuffled.set_comparator("B")
    other = bdcea.dcea(**bdcea.examples.smoking(12, seed=1), **SMALL)
    yield "averaged", bdcea.average([smoking, other])


def answers(result):
    """What a result says, as it is and after each of some setters."""
    changed = {
        "as it is": result,
        "set_wtp": result.set_wtp(9_000),
        "set_welfare": result.set_welfare("gini"),
        "set_comparator": result.set_comparator(result.strategies[-1]),
        "set_shares": result.set_opportunity_cost_shares("moderate"),
    }
    table = result.intervals().select_dtypes("number")[["mean", "lower", "upper"]]
    means = {
        name: (new.impact[["nhb", "ede_gain"]] if new.population else new.incremental[["eib"]])
        for name, new in changed.items()
    }
    parameters = result.parameters
    return {
        "numbers": {
            name: values.to_numpy().tolist()
            for name, values in (means | {"evpi": result.evpi, "intervals": table}).items()
        },
        "note": result.to_dict()["note"],
        "comparisons": list(result.comparisons),
        "parameters": None if parameters is None else parameters.iloc[-1].to_dict(),
    }


if __name__ == "__main__":
    assert not hasattr(bdcea, "load"), "This is not the first release."
    warnings.simplefilter("ignore", bdcea.AnalysisWarning)
    written = dict(results())
    for name, result in written.items():
        protocol = {"aggregate": 0, "ordinary": 2, "smoking": 5}.get(name)
        (FILES / f"first_release_{name}.pickle").write_bytes(pickle.dumps(result, protocol))
    expected = {name: answers(result) for name, result in written.items()}
    (FILES / "first_release_answers.json").write_text(json.dumps(expected) + "\n")
    parts = [bdcea.Population.builtin("england"), written["aggregate"].recipients]
    parts.append(PriorityWeight.preset("gbd"))
    (FILES / "first_release_parts.pickle").write_bytes(pickle.dumps(parts))
