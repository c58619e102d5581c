"""Fitting the priority weight function to elicited weights, under constraints.

With β and γ given, the function is α + H × hump(t), where the hump peaks at 1 and H = C / (βe).
Anchors and fixed coefficients are then linear equations in α and H, which hold exactly.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from bdcea.arrays import FloatArray, IntArray
from bdcea.equity.priority_curve import Curve
from bdcea.errors import InputError

_STARTS = 6


def _peaked_term(health: float | FloatArray, gamma: float, beta: float) -> FloatArray:
    scaled = np.maximum(beta * (health - gamma), -200)
    return np.asarray(scaled * np.exp(1 - scaled))


@dataclass(frozen=True)
class Constraints:
    anchor: float | None = None
    anchor_weight: float = 1.0
    peak_weight: float | None = None
    peak_at: float | None = None
    steepest_at: float | None = None
    alpha: float | None = None
    gamma: float | None = None
    c: float | None = None
    beta: float | None = None

    def __post_init__(self) -> None:
        if self.beta is not None and self.beta <= 0:
            raise InputError("beta: must be positive. For a straight line use linear().")
        if self._count("gamma", "peak_at", "steepest_at") > 1:
            raise InputError("Give at most one of `peak_at`, `steepest_at` and `gamma`.")
        if self._count("alpha", "c", "anchor", "peak_weight") > 2:
            raise InputError("Give at most two of `anchor`, `peak_weight`, `alpha` and `c`.")

    def _count(self, *names: str) -> int:
        return sum(getattr(self, name) is not None for name in names)

    @property
    def placed(self) -> bool:
        return bool(self._count("gamma", "peak_at", "steepest_at"))

    @property
    def free_linear(self) -> int:
        return 2 - self._count("alpha", "c", "anchor", "peak_weight")

    @property
    def free(self) -> int:
        return (self.beta is None) + (not self.placed) + self.free_linear

    def unpack(self, free: Sequence[float] | FloatArray) -> tuple[float, float, float, float]:
        """α, γ, H and β from those that are free of: log β, the peak's place, α and H."""
        values = iter(free)
        beta = math.exp(min(max(next(values), -20), 20)) if self.beta is None else self.beta
        if self.gamma is not None:
            gamma = self.gamma
        elif self.steepest_at is not None:
            gamma = self.steepest_at - 2 / beta
        else:
            gamma = (next(values) if self.peak_at is None else self.peak_at) - 1 / beta
        equations = [
            (1.0, 0.0, self.alpha),
            (0.0, 1.0, None if self.c is None else self.c / (beta * math.e)),
            (1.0, 1.0, self.peak_weight),
        ]
        held = [(a, b, value) for a, b, value in equations if value is not None]
        if self.anchor is not None:
            held.append((1.0, float(_peaked_term(self.anchor, gamma, beta)), self.anchor_weight))
        if not any(a for a, _, _ in held):
            held.append((1.0, 0.0, next(values)))
        if len(held) < 2:
            held.append((0.0, 1.0, next(values)))
        (a, b, u), (c, d, v) = held
        determinant = (a * d - b * c) or math.nan
        return (u * d - b * v) / determinant, gamma, (a * v - u * c) / determinant, beta

    def curve(self, free: Sequence[float] | FloatArray) -> Curve:
        alpha, gamma, height, beta = self.unpack(free)
        c = height * beta * math.e if self.c is None else self.c
        return Curve(float(alpha), float(gamma), float(c), float(beta))

    def predict(self, free: Sequence[float] | FloatArray, health: FloatArray) -> FloatArray:
        alpha, gamma, height, beta = self.unpack(free)
        values = alpha + height * _peaked_term(health, gamma, beta)
        return np.asarray(np.maximum(np.fmin(values, 1e30), -1e30))  # NaN becomes 1e30.


def _loss(residual: FloatArray, absolute: bool) -> float:
    return float(np.abs(residual).sum() if absolute else residual @ residual)


def _starts(
    rules: Constraints, health: FloatArray, weight: FloatArray, absolute: bool
) -> list[FloatArray]:
    """The best points of a grid over β and the peak, with the linear part solved at each."""
    span = float(np.ptp(health)) or 1.0
    axes = []
    if rules.beta is None:
        axes.append(np.log(np.geomspace(0.2, 20, 12) / span))
    if not rules.placed:
        axes.append(health.min() + span * np.linspace(-1, 1.25, 10))
    starts = []
    for shape in product(*axes):
        count = rules.free_linear
        offset = rules.predict([*shape, *np.zeros(count)], health)
        columns = [rules.predict([*shape, *unit], health) - offset for unit in np.eye(count)]
        design = np.reshape(columns, (count, len(health))).T
        trust = np.ones(len(health))
        for _ in range(12 if absolute else 1):  # Reweighting keeps outliers from misleading it.
            linear = np.linalg.lstsq(design * trust[:, None], (weight - offset) * trust)[0]
            trust = (np.abs(design @ linear + offset - weight) + 1e-6) ** -0.5
        starts.append(np.array([*shape, *linear]))
    starts.sort(key=lambda free: _loss(rules.predict(free, health) - weight, absolute))
    return starts[:_STARTS]


@np.errstate(all="ignore")
def _minimise(
    rules: Constraints,
    health: FloatArray,
    weight: FloatArray,
    absolute: bool,
    start: FloatArray,
    precision: float,
) -> FloatArray:
    from scipy.optimize import least_squares

    def residual(free: FloatArray) -> FloatArray:
        return rules.predict(free, health) - weight

    options: dict[str, Any] = {"xtol": precision, "ftol": precision, "gtol": precision}
    if not absolute:
        return np.asarray(least_squares(residual, start, x_scale="jac", **options).x)
    # Absolute error is approached through ever sharper smooth versions of it.
    scale = float(np.median(np.abs(weight))) or 1.0
    for sharpness in np.geomspace(0.1, math.sqrt(precision), 2 if precision > 1e-8 else 5):
        width = scale * sharpness

        def rooted(free: FloatArray, width: float = width) -> FloatArray:
            error = residual(free)
            return np.asarray(error / np.sqrt(np.hypot(error, width) + width))

        start = least_squares(rooted, start, x_scale="jac", max_nfev=60 * len(start), **options).x
    return start


def fit(
    rules: Constraints,
    health: FloatArray,
    weight: FloatArray,
    absolute: bool,
    clusters: IntArray,
    replicates: int,
) -> tuple[Curve, list[Curve]]:
    """The best curve from several starts, and the curves of a bootstrap over `clusters`."""
    informative = len(np.unique(health[health != rules.anchor]))
    if informative < rules.free:
        raise InputError(
            f"health: {informative} distinct values cannot settle {rules.free} free coefficients. "
            "Add constraints, such as anchor= and peak_at=."
        )
    if not rules.free:
        return rules.curve([]), []
    starts = _starts(rules, health, weight, absolute)
    ends = [_minimise(rules, health, weight, absolute, start, 1e-13) for start in starts]
    best = min(ends, key=lambda free: _loss(rules.predict(free, health) - weight, absolute))

    generator, count, curves = np.random.default_rng(0), int(clusters.max()) + 1, []
    for _ in range(replicates):
        times = np.bincount(generator.integers(count, size=count), minlength=count)
        some = np.repeat(np.arange(len(health)), times[clusters])
        curves.append(
            rules.curve(_minimise(rules, health[some], weight[some], absolute, best, 1e-5))
        )
    return rules.curve(best), curves
