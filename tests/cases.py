"""Inputs and comparisons that several test files share."""

from pathlib import Path

import numpy as np
import pandas as pd

import bdcea

ROOT = Path(__file__).parent.parent
GROUPS = [f"IMD{i}" for i in range(1, 6)]
ENGLAND = {"population": "england", "recipients": [9_000, 7_500, 6_000, 5_000, 4_000]}
ORDINARY = [
    "incremental",
    "frontier",
    "eib",
    "ceac",
    "p_best",
    "expected_loss",
    "ceaf",
    "icer",
    "evpi",
    "decision",
]
DISTRIBUTIONAL = [
    "by_group",
    "impact",
    "impact_draws",
    "quadrants",
    "inequality",
    "eta_profile",
    "p_best_by_eta",
    "trade_off",
]


def outcomes(seed=0, draws=60, strategies=3, groups=5):
    """Effects and costs [draw, strategy, group] for which the decision is uncertain."""
    generator, shape = np.random.default_rng(seed), (draws, strategies, groups)
    step = np.arange(strategies)[:, None]
    return generator.normal(5 + 0.2 * step, 0.3, shape), generator.normal(
        2e3 + 4e3 * step, 900, shape
    )


def full(seed=0, draws=60, **settings):
    arguments = {"strategies": ["A", "B", "C"], **ENGLAND, **settings}
    return bdcea.dcea(*outcomes(seed, draws), **arguments)


def tidy(effects, costs, strategies=("A", "B", "C"), groups=GROUPS):
    keys = {"draw": range(1, len(effects) + 1), "strategy": strategies, "group": groups}
    keys = dict(list(keys.items())[: effects.ndim])
    index = pd.MultiIndex.from_product(keys.values(), names=list(keys))
    return pd.DataFrame({"effect": effects.ravel(), "cost": costs.ravel()}, index).reset_index()


def means(**strategies):
    """A deterministic result from (cost, effect) by strategy."""
    costs, effects = zip(*strategies.values(), strict=True)
    return bdcea.dcea([effects], [costs], strategies=list(strategies))


def tables(result):
    names = ORDINARY + DISTRIBUTIONAL * bool(result.population)
    found = {name: getattr(result, name) for name in names}
    return {name: each if each.ndim == 2 else each.to_frame() for name, each in found.items()}


def has_finite_places(chart):
    frame = chart.to_frame()
    return all(np.isfinite(frame[side].to_numpy()).all() for side in "xy")


def _kinds(table):
    parts = [part for axis in table.axes for part in getattr(axis, "levels", [axis])]
    return [(part.name, part.dtype) for part in parts]


def identical(one, other):
    """Stricter than `assert_frame_equal`, and many times quicker."""
    return one.equals(other) and _kinds(one) == _kinds(other)


def _close(one, other, rtol):
    """As `identical`, for numbers that may be rounded differently and rows in another order."""
    if one.shape != other.shape or _kinds(one) != _kinds(other):
        return False
    rows, columns = other.index.get_indexer(one.index), other.columns.get_indexer(one.columns)
    if min(rows.min(), columns.min()) < 0 or [*one.dtypes] != [*other.dtypes.iloc[columns]]:
        return False
    ours, theirs = one.to_numpy(), other.to_numpy()[np.ix_(rows, columns)]
    is_float = np.array([kind.kind == "f" for kind in one.dtypes])
    a, b = ours[:, is_float].astype(float), theirs[:, is_float].astype(float)
    same_words = (ours[:, ~is_float] == theirs[:, ~is_float]).all()
    return same_words and np.allclose(a, b, rtol=rtol, atol=0, equal_nan=True)


def assert_same(one, other, rtol=0.0, skip=()):
    """Every table agrees, whatever the order of its rows and columns."""
    ours, theirs = tables(one), tables(other)
    assert ours.keys() == theirs.keys()
    for name, table in ours.items():
        if not (
            name in skip or identical(table, theirs[name]) or _close(table, theirs[name], rtol)
        ):
            close = {"rtol": rtol, "atol": 1e-9} if rtol else {"check_exact": True}
            pd.testing.assert_frame_equal(table, theirs[name], check_like=True, obj=name, **close)
    np.testing.assert_allclose(one.break_even, other.break_even, rtol=rtol)
