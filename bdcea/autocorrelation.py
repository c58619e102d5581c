"""How much less a Markov chain tells than as many independent draws."""

import numpy as np

from bdcea.arrays import FloatArray

_FEW_LAGS = 16
_MOST_LAGS = 10_000


def variance_inflation(centred: FloatArray) -> float:
    """The variance of a series' mean over that of independent draws, and never below 1.

    Autocorrelations are summed by Geyer's (1992) initial monotone sequence. The series has mean
    0, is not constant, and is scaled so that its squares do not overflow.

    >>> round(variance_inflation(np.tile(np.repeat([1.0, -1.0], 8), 50)), 1)
    4.0
    """
    count = len(centred)
    lags = min(count, max(_MOST_LAGS, count // 10)) // 2 * 2
    covariance = np.array(
        [centred[lag:] @ centred[: count - lag] for lag in range(min(lags, _FEW_LAGS))]
    )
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
    if centred[1:] @ centred[:-1] <= (0.1 + 3 / count**0.5) * (centred @ centred):
        return False
    side, far = np.sign(centred - np.median(centred)), max(count // 20, 2)
    return bool(side[far:] @ side[:-far] < 0.5 * (side[1:] @ side[:-1]))
