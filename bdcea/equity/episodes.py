"""The social gradient in counts of hospital episodes, for all diseases at once (Cookson et al.).

Counts are [..., quintile], from the most deprived fifth.
"""

import numpy as np

from bdcea.arrays import FloatArray, snap
from bdcea.equity import slope

_FIFTHS = np.ones(5)


def gap_reduction(counts: FloatArray) -> FloatArray:
    """How far one unit of health, shared like the counts, narrows the predicted gap.

    >>> gap_reduction(np.array([30.0, 25, 20, 15, 10])).round(9)
    np.float64(0.2)
    """
    share = counts / np.maximum(counts.sum(axis=-1, keepdims=True), np.finfo(float).tiny)
    return snap(-slope.gap_per_sii(_FIFTHS) * slope.sii(share, _FIFTHS), 1e-12)


def corrected(impact: FloatArray) -> FloatArray:
    """Allow for repeat admissions, which are commoner in deprived areas."""
    return np.where(impact > 0, 0.72 * impact - 0.01, np.where(impact < 0, 1.22 * impact + 0.01, 0))


def _two_sided(z: FloatArray) -> FloatArray:
    from scipy.special import ndtr

    return np.asarray(2 * ndtr(-np.abs(z)))


def p_ends_equal(counts: FloatArray) -> FloatArray:
    """Wald's test, in a Poisson regression on quintile, that the end fifths have the same rate."""
    first, last = counts[..., 0], counts[..., -1]
    return _two_sided(np.log(first / last) / np.sqrt(1 / first + 1 / last))


def p_no_trend(counts: FloatArray) -> FloatArray:
    """Wald's test of the slope in a Poisson regression on ridit, by Newton's method."""
    rank, total = slope.ridits(_FIFTHS) - 0.5, counts.sum(axis=-1)
    observed, trend = counts @ rank / total, np.zeros(total.shape)
    for _ in range(100):
        share = np.exp(trend[..., None] * rank)
        share /= share.sum(axis=-1, keepdims=True)
        mean = share @ rank
        variance = share @ rank**2 - mean**2
        step = (observed - mean) / variance
        trend += step
        if np.abs(step).max() < 1e-12:
            break
    return _two_sided(trend * np.sqrt(total * variance))
