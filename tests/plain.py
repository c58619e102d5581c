"""The methods written out slowly, in 50-digit arithmetic. Nothing here comes from bdcea."""

from itertools import accumulate

import mpmath
import numpy as np

mpmath.mp.dps = 50
exact = np.vectorize(lambda value: mpmath.mpf(float(value)), otypes=[object])


def ede(health, size, family, eta):
    share, eta = size / size.sum(), mpmath.mpf(float(eta))
    if family == "gini":
        total, above = 0, mpmath.mpf(1)
        for level, part in sorted(zip(health, share, strict=True)):
            below = max(above - part, 0)
            total, above = total + level * (above**eta - below**eta), below
        return total
    if family == "kolm" and eta:
        return -mpmath.log(sum(share * [mpmath.exp(-eta * level) for level in health])) / eta
    if family == "atkinson" and eta == 1:
        return mpmath.exp(sum(share * [mpmath.log(level) for level in health]))
    return sum(share * health ** (1 - eta)) ** (1 / (1 - eta))


def sii(health, size):
    share = size / size.sum()
    rank = share.cumsum() - share / 2
    rank = rank - sum(share * rank)
    return sum(share * rank * health) / sum(share * rank**2)


def indices(health, size, etas):
    share = size / size.sum()
    mean, rank = sum(share * health), share.cumsum() - share / 2
    return {
        "sii": sii(health, size),
        "rii": sii(health, size) / mean,
        "gap": sii(health, size) * size.sum() * 16 / 100,
        "concentration": 2 * sum(share * (health - mean) * (rank - 0.5)) / mean,
        "gini": 1 - ede(health, size, "gini", etas["gini"]) / mean,
        "atkinson": 1 - ede(health, size, "atkinson", etas["atkinson"]) / mean,
        "kolm": mean - ede(health, size, "kolm", etas["kolm"]),
    }


def curves(effects, costs, grid):
    """`p_best`, `expected_loss` and `ceac` against the first strategy, a grid point at a time."""
    rows = []
    for wtp in grid:
        benefit = wtp * effects - costs
        top = benefit.max(axis=1, keepdims=True)
        wins = (benefit == top) / (benefit == top).sum(axis=1, keepdims=True)
        rows.append(
            [each.mean(axis=0) for each in (wins, top - benefit, benefit[:, 1:] > benefit[:, :1])]
        )
    return [np.array(each) for each in zip(*rows, strict=True)]


def autoregressive(steps, correlation):
    """Each value is its step plus a share of the value before."""
    return np.array(list(accumulate(steps.tolist(), lambda last, step: correlation * last + step)))
