"""The rise in equally distributed equivalent health by power series, for small changes in health.

Nearly every programme moves a group's health by a tiny share. A few terms of a series are then
exact to 14 digits, and several times quicker than logarithms and exponentials.

Both steps use one function, f(x; a, b) = ((1 + bx)^(a / b) − 1) / a, or its limit where a or b is
0. With ρ as in `welfare`, and κ = 1 for Atkinson's relative changes and 0 for Kolm's absolute ones,
the rise is f(Σ tilt × f(change; ρ, κ); κ, ρ).
"""

import numpy as np

from bdcea.arrays import FloatArray, group_sum

_MOST_TERMS = 16
_FEW_TERMS = 8
"""Past this many terms, a logarithm and an exponential are as quick."""
_LARGEST = 1e15
"""Past this, the powers of a change could overflow."""


def _terms(largest: float, a: float, b: float) -> int | None:
    """How many terms f needs, if x, a and b are at most this large; None if it needs too many."""
    term = 1.0
    if not largest < min(_LARGEST, 1 / max(a, b)):
        return None
    for count in range(1, _MOST_TERMS + 1):
        term *= (a + count * b) * largest / (count + 1)
        if term < 1e-14:
            return count
    return None


def _coefficients(a: FloatArray | float, b: FloatArray | float, terms: int) -> FloatArray:
    """Those of x, x² … in f, as [term, ρ].

    >>> _coefficients(np.array([3.0]), 1.0, 4)[:, 0].round(3).tolist()  # ((1 + x)³ − 1) / 3
    [1.0, 1.0, 0.333, 0.0]
    """
    order = np.arange(terms)[:, None]
    ratios = (a - order * b) / (order + 1)
    ratios[0] = 1
    return np.asarray(ratios.cumprod(axis=0))


def _polynomial(x: FloatArray, coefficients: FloatArray) -> FloatArray:
    """By Horner's rule, with no constant term."""
    value: FloatArray = np.multiply(x, coefficients[-1], order="F")
    for coefficient in coefficients[-2::-1]:
        value += coefficient
        value *= x
    return value


def rise(
    step: FloatArray, tilt: FloatArray, powers: FloatArray, relative: bool
) -> FloatArray | None:
    """The rise in EDE [draw, strategy, ρ], or None if the changes are too large for a series.

    `step` is the change in health [draw, strategy, group]. If `relative`, both are shares of what
    was there before. `tilt` is each group's share of Σ w e^(ρx), as [draw, group, ρ].
    """
    kappa, strongest = float(relative), float(np.abs(powers).max())
    largest = float(max(step.max(), -step.min()))
    if (terms := _terms(largest, strongest, kappa)) is None:
        return None
    mean = _tilted_mean(step, tilt, _coefficients(powers, kappa, terms))
    # A mean of f is within a few percent of the range of x, wherever the second series is short.
    if (terms := _terms(largest, kappa, strongest)) is not None and terms <= _FEW_TERMS:
        return _polynomial(mean, _coefficients(kappa, powers, terms))
    logarithm = np.log1p(mean * powers) / powers
    return np.asarray(np.expm1(logarithm) if relative else logarithm)


def _tilted_mean(step: FloatArray, tilt: FloatArray, coefficients: FloatArray) -> FloatArray:
    """Σ tilt × a polynomial in `step`, for each ρ. With many, they share the powers of `step`."""
    (draws, strategies, groups), (terms, count) = step.shape, coefficients.shape
    if count == 1:
        return group_sum(_polynomial(step, coefficients[:, 0]), tilt[..., 0])[..., None]
    moments = np.empty((terms, groups, strategies, draws))
    moments[0] = step.T
    for term in range(1, terms):
        np.multiply(moments[term - 1], moments[0], out=moments[term])
    mean = np.empty((count, strategies, draws))
    if len(tilt) == 1:
        weights = (coefficients[:, None] * tilt[0]).reshape(-1, count).T
        np.matmul(weights, moments.reshape(terms * groups, -1), out=mean.reshape(count, -1))
        return mean.T
    for at, weights in enumerate(coefficients.T):
        values = (weights @ moments.reshape(terms, -1)).reshape(moments.shape[1:])
        np.einsum("gsi,gi->si", values, tilt[..., at].T, out=mean[at])
    return mean.T
