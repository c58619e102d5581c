"""The sampling error of shares that were observed in a sample of people."""

import numpy as np

from bdcea.arrays import FloatArray

DRAWS = 1_000
"""How many draws the shares get when no other input has any."""
_SEED = 0x5A3B1E5
"""No user is likely to have made a model's draws from the same random numbers."""
_MOST_STEPS = 1_000


def draw(shares: FloatArray, sample_size: float, count: int) -> FloatArray:
    """Dirichlet draws [draw, group], scaled so that each sums to 1 and their means are `shares`.

    >>> draw(np.array([0.25, 0.75, 0]), 20, 100).mean(axis=0).round(12)
    array([0.25, 0.75, 0.  ])
    """
    observed = shares > 0
    gammas = np.random.default_rng(_SEED).gamma(
        sample_size * shares[observed], size=(count, observed.sum())
    )
    values = gammas + 1e-12  # A very small share may otherwise be 0 in every draw.
    for _ in range(_MOST_STEPS):
        values /= values.sum(axis=1, keepdims=True)
        correction = shares[observed] / values.mean(axis=0)
        values *= correction
        if np.abs(correction - 1).max() < 1e-13:
            break
    draws = np.zeros((count, len(shares)), order="F")
    draws[:, observed] = values
    return draws
