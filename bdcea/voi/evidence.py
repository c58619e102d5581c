"""Quick tests for shapes in targets [target, draw], to tell which terms a regression needs."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from bdcea.arrays import FloatArray, IntArray
from bdcea.voi.bases import weighted_sum
from bdcea.voi.margins import Margin, standardised
from bdcea.voi.splines import ROUGH_CURVES

_JUMP_Z = 4.2
_MOST_JUMPS = 4
_MOST_DIRECTIONS = 4
_REFINING_STEPS = 4


def threshold(tests: int) -> float:
    """A z statistic that so many tests of pure noise seldom reach."""
    return float(np.sqrt(2 * np.log(tests + 1)) + 1)


def z_statistic(total: ArrayLike, variance: ArrayLike) -> FloatArray:
    return np.asarray(np.abs(total) / np.sqrt(np.maximum(variance, 1e-300)))


def between_bins_z(residual: FloatArray, bins: IntArray) -> float:
    """Whether residuals differ between bins: χ² as a z statistic, by Wilson and Hilferty."""
    squares = np.bincount(bins, residual**2)
    filled = max(int(np.count_nonzero(squares)), 1)
    chi = (z_statistic(np.bincount(bins, residual), squares) ** 2).sum()
    variance = 2 / (9 * filled)
    return float(((chi / filled) ** (1 / 3) - 1 + variance) / np.sqrt(variance))


def less_main_effects(margins: Sequence[Margin], targets: FloatArray) -> FloatArray:
    """Standardised targets, less a rough fit on each parameter in turn."""
    residuals = targets.copy()
    for margin in margins:
        residuals -= _rough_fit(margin, residuals)
    # What is left of an exact fit is rounding error, so it is not tested.
    residuals[np.einsum("ti,ti->t", residuals, residuals) < 1e-16 * residuals.shape[1]] = 0
    return residuals


def _rough_fit(margin: Margin, centred: FloatArray) -> FloatArray:
    sums = np.array([np.bincount(margin.level, target) for target in centred])
    if margin.category:
        return np.asarray((sums / margin.counts).take(margin.level, axis=1))
    curves = margin.spline.by_level[:ROUGH_CURVES]
    return np.asarray((sums @ curves.T / centred.shape[1] @ curves).take(margin.level, axis=1))


def jumps(margin: Margin, residuals: FloatArray) -> list[int]:
    """The levels after which what a rough fit leaves takes a step."""
    levels: dict[int, float] = {}
    for residual in residuals:
        for _ in range(_MOST_JUMPS):
            evidence = (
                np.bincount(margin.level, residual).cumsum() ** 2 * margin.spline.step_weights
            )
            level, variance = int(evidence.argmax()), residual @ residual / len(residual)
            if evidence[level] <= _JUMP_Z**2 * variance:
                break
            step = margin.step(level)
            step -= step.mean()
            step -= _rough_fit(margin, step[None])[0]
            # The noise may be greater here than elsewhere.
            z = float(z_statistic(step @ residual, step**2 @ residual**2))
            if z <= _JUMP_Z:
                break
            levels[level] = max(z, levels.get(level, 0))
            residual = residual - step * (step @ residual / (step @ step))
    return sorted(sorted(levels, key=lambda level: -levels[level])[: 2 * _MOST_JUMPS])


def directions(linear: FloatArray, targets: FloatArray) -> list[FloatArray]:
    """Weighted sums of standardised parameters [parameter, draw] along which a target bends.

    This is projection pursuit, started from the slope and from the principal Hessian direction
    (Li 1992).
    """
    count, draws = linear.shape
    if draws < 10 * count:
        return []
    variance, vectors = np.linalg.eigh(linear @ linear.T / draws)
    whitening = vectors[:, variance > 1e-8] / np.sqrt(variance[variance > 1e-8])
    white = whitening.T @ linear
    bending: list[tuple[float, FloatArray]] = []
    for target in standardised(targets):
        slope = white @ target / draws
        residual = target - slope @ white
        if residual @ residual < 1e-12 * draws:
            continue
        bends, axes = np.linalg.eigh((white * residual) @ white.T)
        for start in (slope, axes[:, np.abs(bends).argmax()]):
            gain, direction, left = _refine_direction(white, residual, start)
            if gain:
                bending.append((gain, direction))
                residual = left
    kept: list[FloatArray] = []
    for _, direction in sorted(bending, key=lambda pursued: -pursued[0]):
        if all(abs(direction @ other) < 0.999 for other in kept):
            kept.append(direction)
    return [whitening @ direction for direction in kept[:_MOST_DIRECTIONS]]


def _refine_direction(
    white: FloatArray, residual: FloatArray, start: FloatArray
) -> tuple[float, FloatArray, FloatArray]:
    """Turn a direction by Gauss–Newton steps, beside a linear fit on every parameter.

    Returns the χ² that its bend gains, or 0 if chance could gain as much; the direction; and what
    is left of the residuals.
    """
    count, draws = white.shape
    total, best = residual @ residual, (0.0, start, residual)
    direction = start
    for _ in range(_REFINING_STEPS):
        if not direction.any():
            break
        direction = direction / np.linalg.norm(direction)
        index = weighted_sum(direction, white)
        knots = np.quantile(index, [0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98])[:, None]
        hinges = np.abs(index - knots)
        hinges -= hinges.mean(axis=1, keepdims=True)
        hinges -= (hinges @ white.T / draws) @ white
        ridge = 1e-9 * draws * np.eye(len(knots))
        weights = np.linalg.solve(hinges @ hinges.T + ridge, hinges @ residual)
        bend = weights @ hinges
        left = residual - bend
        gain = float(z_statistic(total - left @ left, bend**2 @ residual**2)) ** 2
        if gain < 3 * count + 30:
            break
        if left @ left < best[2] @ best[2]:
            best = gain, direction, left
        turning = white * (weights @ np.sign(index - knots))
        turning -= turning.mean(axis=1, keepdims=True)
        turning -= (turning @ white.T / draws) @ white
        products = turning @ turning.T
        products += (1e-6 * products.trace() + 1e-300) * np.eye(count)
        direction = direction + np.linalg.solve(products, turning @ left)
    return best
