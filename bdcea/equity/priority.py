"""Priority weights for lifetime health."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NoReturn, Self, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from bdcea import checks, formats
from bdcea.arrays import FloatArray
from bdcea.equity.priority_curve import Curve
from bdcea.errors import InputError, warn
from bdcea.types import Array, Numbers, Preset

if TYPE_CHECKING:
    from bdcea.equity.priority_fit import Constraints

_PRESETS: dict[Preset, Curve] = {
    "gbd": Curve(0.0, 0.0, 0.1658, 0.04),
    "survey_mean": Curve(-0.42, -22.2, 0.27, 0.031),
    "survey_median": Curve(0.79, -8.85, 0.17, 0.053),
}


def _constraints(**given: float | None) -> "Constraints":
    from bdcea.equity.priority_fit import Constraints

    checked = {
        name: checks.number(value, name) for name, value in given.items() if value is not None
    }
    return Constraints(**checked)


class PriorityWeight:
    """The weight of a gain to someone with lifetime health t: α + (t − γ) C e^(−β(t − γ)).

    It peaks at γ + 1/β and is steepest at γ + 2/β. Call it for the weight at any health.

    >>> round(PriorityWeight.preset("gbd")(25), 3)
    1.525
    """

    alpha: float
    gamma: float
    c: float
    beta: float
    _curve: Curve
    _data: tuple[FloatArray, FloatArray] | None = None
    _replicates: tuple[Curve, ...] = ()

    def __init__(self, alpha: float, gamma: float, c: float, beta: float) -> None:
        given = zip(Curve._fields, (alpha, gamma, c, beta), strict=True)
        curve = Curve(*(checks.number(value, name) for name, value in given))
        vars(self).update(curve._asdict(), _curve=curve)

    @classmethod
    def preset(cls, name: Preset) -> Self:
        """`"gbd"`, `"survey_mean"` or `"survey_median"`, with their published, rounded values."""
        return cls(*_PRESETS[checks.option(name, "preset", _PRESETS)])

    @classmethod
    def linear(cls, intercept: float, slope: float) -> Self:
        """The straight line `intercept` + `slope` × t."""
        return cls(checks.number(intercept, "intercept"), 0.0, checks.number(slope, "slope"), 0.0)

    @classmethod
    def anchored(
        cls,
        anchor: float,
        anchor_weight: float = 1.0,
        *,
        peak_weight: float,
        beta: float,
        peak_at: float | None = None,
        steepest_at: float | None = None,
    ) -> Self:
        """The curve through a point, with a given peak.

        Args:
            anchor: The lifetime health that is the reference.
            anchor_weight: The weight there.
            peak_weight: The highest weight.
            beta: How narrow the peak is.
            peak_at: The health at which it peaks; 0 unless `steepest_at` is given.
            steepest_at: The health at which the weight falls fastest.

        >>> weight = PriorityWeight.anchored(70, peak_weight=3, beta=0.04, peak_at=10)
        >>> weight([10, 70]).round(9)
        array([3., 1.])
        """
        rules = _constraints(
            anchor=checks.number(anchor, "anchor"),
            anchor_weight=anchor_weight,
            peak_weight=checks.number(peak_weight, "peak_weight"),
            beta=checks.positive(beta, "beta"),
            peak_at=0.0 if peak_at is None and steepest_at is None else peak_at,
            steepest_at=steepest_at,
        )
        if peak_weight < anchor_weight:
            raise InputError("peak_weight: is below anchor_weight, but it is the highest weight.")
        curve = rules.curve([])
        if not abs(curve.c) < 1e8 * beta * max(abs(peak_weight), abs(anchor_weight), 1):
            raise InputError("anchor: lies at the peak, so the two cannot settle the curve.")
        return cls(*curve)

    @classmethod
    def fit(
        cls,
        health: ArrayLike,
        weight: ArrayLike,
        loss: Literal["squared", "absolute"] = "squared",
        *,
        anchor: float | None = None,
        anchor_weight: float = 1.0,
        peak_weight: float | None = None,
        peak_at: float | None = None,
        steepest_at: float | None = None,
        alpha: float | None = None,
        gamma: float | None = None,
        c: float | None = None,
        beta: float | None = None,
        respondent: ArrayLike | None = None,
        bootstrap: int = 200,
    ) -> Self:
        """Fit elicited weights from several starts, with a repeatable bootstrap.

        `loss="squared"` fits the mean and `"absolute"` the median. The constraints are those of
        `anchored`, and any coefficient that is given is held fixed. With `respondent`, one label
        for each answer, whole respondents are resampled. `bootstrap=0` skips the resampling.
        """
        from bdcea.equity import priority_fit

        points, weights = checks.vector(health, "health"), checks.vector(weight, "weight")
        people = np.arange(len(points)) if respondent is None else np.ravel(respondent)
        if not len(points) == len(weights) == len(people):
            raise InputError(
                f"health has {formats.count(len(points), 'value')}, weight {len(weights)} and "
                "respondent "
                f"{len(people)}; each answer needs one of each."
            )
        clusters = pd.factorize(people)[0]
        if clusters.min() < 0:
            raise InputError(f"respondent: answer {clusters.argmin() + 1} has none.")
        count = checks.whole(bootstrap, "bootstrap", 0, 100_000)
        if count and not clusters.max():
            raise InputError("respondent: a bootstrap needs more than one; or pass bootstrap=0.")
        rules = _constraints(
            anchor=anchor,
            anchor_weight=anchor_weight,
            peak_weight=peak_weight,
            peak_at=peak_at,
            steepest_at=steepest_at,
            alpha=alpha,
            gamma=gamma,
            c=c,
            beta=beta,
        )
        absolute = checks.option(loss, "loss", ["squared", "absolute"]) == "absolute"
        curve, replicates = priority_fit.fit(rules, points, weights, absolute, clusters, count)
        if not all(map(math.isfinite, curve)):
            raise InputError("No curve meets these constraints; is the anchor at the peak?")
        if curve.c < 0 and (peak_at, peak_weight) != (None, None):
            warn("The fitted curve has a trough, not a peak, where the peak was asked for.")
        fitted = cls(*curve)
        vars(fitted).update(_data=(points, weights), _replicates=tuple(replicates))
        fitted._check_range(points.min(keepdims=True), points.max(keepdims=True))
        return fitted

    @overload
    def __call__(self, health: float) -> float: ...
    @overload
    def __call__(self, health: Sequence[float] | Array) -> FloatArray: ...
    def __call__(self, health: object) -> float | FloatArray:
        points = checks.finite(health, "health")
        self._check_range(points, points)
        return self._curve.at(points) if points.ndim else float(self._curve.at(points))

    @overload
    def gain(self, start: float, amount: float) -> float: ...
    @overload
    def gain(self, start: Sequence[float] | Array, amount: Numbers) -> FloatArray: ...
    @overload
    def gain(self, start: Numbers, amount: Sequence[float] | Array) -> FloatArray: ...
    def gain(self, start: object, amount: object) -> float | FloatArray:
        """The weighted worth of `amount` more health from `start`. A loss stays a loss.

        >>> PriorityWeight.linear(2, -0.01).gain(60, -10)
        -14.5
        """
        begin, change = checks.finite(start, "start"), checks.finite(amount, "amount")
        try:
            np.broadcast_shapes(begin.shape, change.shape)
        except ValueError:
            raise InputError(f"start has shape {begin.shape}, but amount {change.shape}.") from None
        worth = self._gain(begin, change)
        return worth if worth.ndim else float(worth)

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """A fitted curve's coefficients, with the `lower` and `upper` limits of its bootstrap."""
        limits = self._limits(np.array(self._bootstrap()), level)
        index = pd.Index(Curve._fields, name="coefficient")
        return pd.DataFrame({"estimate": list(self._curve), **limits}, index)

    def band(self, health: ArrayLike, level: float = 0.95) -> pd.DataFrame:
        """A fitted curve's `weight` at each health, with its `lower` and `upper` limits."""
        points = checks.vector(health, "health")
        curves = np.array([curve.at(points) for curve in self._bootstrap()])
        limits = self._limits(np.nan_to_num(curves).clip(-1e100, 1e100), level)
        return pd.DataFrame(
            {"weight": self._curve.at(points), **limits}, pd.Index(points, name="health")
        )

    def _bootstrap(self) -> tuple[Curve, ...]:
        if not self._replicates:
            raise InputError("Intervals need a weight from fit(), with bootstrap above 0.")
        return self._replicates

    @staticmethod
    def _limits(replicates: FloatArray, level: float) -> dict[str, FloatArray]:
        tail = (1 - checks.level(level)) / 2
        lower, upper = np.nanquantile(replicates, [tail, 1 - tail], axis=0)
        return {"lower": lower, "upper": upper}

    def _gain(self, start: FloatArray, amount: FloatArray) -> FloatArray:
        end = start + amount
        self._check_range(np.minimum(start, end), np.maximum(start, end))
        worth = self._curve.integral(start, amount)
        checks.require(np.isfinite(worth), np.asarray(end), "health", "the weight overflows there")
        return worth

    def _check_range(self, low: FloatArray, high: FloatArray) -> None:
        for ends in (np.asarray(low), np.asarray(high)):
            checks.require(
                np.isfinite(self._curve.at(ends)), ends, "health", "the weight overflows there"
            )
        where, value = self._curve.lowest(np.asarray(low), np.asarray(high))
        if value <= 0:
            warn(
                f"The priority weight is not positive in the range used: it is {value:.3g} at a "
                f"lifetime health of {where:.4g}, so a gain there counts for nothing, or as a loss."
            )

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A PriorityWeight cannot be changed; build another.")

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={value:.6g}" for name, value in self._curve._asdict().items())
        return f"PriorityWeight({shown})"


def as_weight(weight: object) -> PriorityWeight:
    """A `PriorityWeight`, or the preset of that name."""
    if isinstance(weight, str):
        return PriorityWeight.preset(checks.option(weight, "preset", _PRESETS))
    if not isinstance(weight, PriorityWeight):
        raise InputError("weight: needs a bdcea.equity.PriorityWeight, or the name of a preset.")
    return weight


def weighted_gain(weight: PriorityWeight, start: FloatArray, amount: FloatArray) -> FloatArray:
    """`weight.gain()` for arrays that are already checked."""
    return weight._gain(start, amount)


def fitted_answers(weight: PriorityWeight) -> tuple[FloatArray, FloatArray] | None:
    """The health and the weight of each answer, if the curve was fitted to any."""
    return weight._data


def has_bootstrap(weight: PriorityWeight) -> bool:
    return bool(weight._replicates)
