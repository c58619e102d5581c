"""Whether one strategy's distribution of health is better whatever the aversion to inequality."""

import numpy as np
import pandas as pd

from bdcea.analysis.comparisons import Comparison
from bdcea.analysis.state import State
from bdcea.arrays import BoolArray, FloatArray, chunks, rows
from bdcea.equity import lorenz_curves
from bdcea.errors import InputError

CRITERIA = ("pareto", "lorenz", "generalised_lorenz")
_VERDICTS = {(True, False): "dominates", (False, True): "dominated", (False, False): "neither"}


def _compare(
    health: FloatArray, before: FloatArray, after: FloatArray, size: FloatArray, floor: FloatArray
) -> BoolArray:
    """Whether A dominates, B dominates or they are equal, as [criterion, draw, those three].

    `before` and `after` are the changes per head with B and with A.
    """
    mean = np.minimum((health + before) @ size, (health + after) @ size) / size.sum()
    if mean.min() <= 0:
        raise InputError("dominance: a strategy leaves no health, so it has no Lorenz curve.")
    differences = [
        ((after - before) * size, floor),
        (
            lorenz_curves.difference(health, before, after, size, False).change * mean[:, None],
            floor / size.sum(),
        ),
        (lorenz_curves.difference(health, before, after, size, True).change, floor / size.sum()),
    ]
    return np.array(
        [
            np.column_stack(
                [
                    lorenz_curves.dominates(change, least),
                    lorenz_curves.dominates(-change, least),
                    np.abs(change).max(axis=1) <= least,
                ]
            )
            for change, least in differences
        ]
    )


def expected_changes(state: State, pair: Comparison) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Mean baseline health, and the mean change per head with B and with A, each as one row."""
    change = state.flows.change.mean()
    before, after = change[[pair.b]], change[[pair.a]]
    return state.need_health("dominance").mean(axis=0, keepdims=True), before, after


def dominance(state: State) -> pd.DataFrame:
    health, flows = state.need_health("dominance"), state.flows
    size, table = flows.size, []
    for pair in state.pairs:
        floor = flows.contrast(pair).floor
        expected = _compare(*expected_changes(state, pair), size, floor.mean(keepdims=True))[:, 0]
        counts = np.zeros((len(CRITERIA), 3))
        for run in chunks(state.n_draws, len(size)):
            before, after = flows.change[run, pair.b], flows.change[run, pair.a]
            counts += _compare(rows(health, run), before, after, size, floor[run]).sum(axis=1)
        shares = counts / (state.n_draws if state.n_draws > 1 else np.nan)
        for (better, worse, equal), share in zip(expected.tolist(), shares, strict=True):
            table.append(("equal" if equal else _VERDICTS[better, worse], *share[:2]))
    keys = [[pair.label for pair in state.pairs], list(CRITERIA)]
    index = pd.MultiIndex.from_product(keys, names=["comparison", "criterion"])
    return pd.DataFrame(table, index, ["expected", "p_dominates", "p_dominated"])
