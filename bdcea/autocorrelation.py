"""How much less a Markov chain tells than as many independent draws."""

import numpy as np

from bdcea.arrays import FloatArray

_FEW_LAGS = 18
"""Enough to see 16 chains that take turns."""
_LEAST_FOR_CHAINS = 100
_MOST_LAGS = 10_000


def _covariances(centred: FloatArray, lags: int) -> FloatArray:
    return np.array([centred[lag:] @ centred[: len(centred) - lag] for lag in range(lags)])


def _interleaved_chains(covariance: FloatArray, count: int) -> int:
    """How many chains are interleaved, as in a table sorted by iteration; 1 if none do.

    Each draw is then like the one so many rows before it, and unlike those between.
    """
    if count < _LEAST_FOR_CHAINS:
        return 1
    lag = int(covariance[1:].argmax()) + 1
    between, chance = covariance[1:lag], (0.1 + 4 / count**0.5) * covariance[0]
    # A quasi-random sequence has cycles too, but the draws within one balance each other.
    rivals = chance, 2 * np.abs(between).max(initial=0), -1.5 * between.sum()
    return lag if covariance[lag] > max(rivals) else 1


def _sorted_by_chain(centred: FloatArray, chains: int) -> FloatArray:
    return np.concatenate([centred[chain::chains] for chain in range(chains)])


def variance_inflation(centred: FloatArray) -> float:
    """The variance of a series' mean over that of independent draws, and never below 1.

    Autocorrelations are summed by Geyer's (1992) initial monotone sequence. The series has mean
    0, is not constant, and is scaled so that its squares do not overflow.

    >>> round(variance_inflation(np.tile(np.repeat([1.0, -1.0], 16), 50)), 1)
    8.0
    """
    count = len(centred)
    lags = min(count, max(_MOST_LAGS, count // 10)) // 2 * 2
    covariance = _covariances(centred, min(lags, _FEW_LAGS))
    if (chains := _interleaved_chains(covariance, count)) > 1:
        centred = _sorted_by_chain(centred, chains)
        covariance = _covariances(centred, len(covariance))
    # The sequence of independent draws ends within the first few lags, which saves the transform.
    if (covariance[0::2] + covariance[1::2]).min() > 0:
        length = 1 << (count + lags).bit_length()
        covariance = np.fft.irfft(np.abs(np.fft.rfft(centred, length)) ** 2)[:lags]
    pairs = (covariance[0::2] + covariance[1::2]) / covariance[0]
    return max(float(2 * np.minimum.accumulate(pairs).clip(0).sum() - 1), 1.0)


def is_chain(centred: FloatArray) -> bool:
    """Whether each draw is like the one before, as in a Markov chain.

    Draws that have been sorted are so too, but they are still alike far apart.

    >>> is_chain(np.sin(np.arange(1_000) / 25)), is_chain(np.linspace(-1, 1, 1_000))
    (True, False)
    """
    count = len(centred)
    if (chains := _interleaved_chains(_covariances(centred, min(count, _FEW_LAGS)), count)) > 1:
        centred = _sorted_by_chain(centred, chains)
    if centred[1:] @ centred[:-1] <= (0.1 + 3 / count**0.5) * (centred @ centred):
        return False
    side, far = np.sign(centred - np.median(centred)), max(count // 20, 2)
    return bool(side[far:] @ side[:-far] < 0.5 * (side[1:] @ side[:-1]))
