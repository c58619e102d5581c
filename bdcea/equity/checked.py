"""Checks of what the public measures are given."""

import numpy as np
import pandas as pd

from bdcea import checks, formats, limits
from bdcea.arrays import FloatArray
from bdcea.equity import slope
from bdcea.equity import welfare as families
from bdcea.errors import InputError, listing

LEAST = 1 / limits.MAGNITUDE
"""The smallest number that counts as positive."""


def sizes(size: object) -> FloatArray:
    people = checks.vector(size, "size")
    rule = f"a group has 0 people, or at least {LEAST:g}"
    checks.require((people == 0) | (people >= LEAST), people, "size", rule)
    if not people.any():
        raise InputError("size: every group is empty; at least one needs people.")
    return people


def _in_order_of(health: object, values: object, name: str) -> object:
    """Values by group, matched to those of `health` if both have labels."""
    if not isinstance(values, pd.Series) or not isinstance(health, pd.Series | pd.DataFrame):
        return values
    labels, own = health.axes[-1], values.index
    if labels.equals(own):
        return values
    if not labels.is_unique or sorted(map(str, labels)) != sorted(map(str, own)):
        raise InputError(
            f"{name}: has the groups {listing(own)}, but health has {listing(labels)}."
        )
    return values.take(own.map(str).get_indexer(labels.map(str)))


def groups(health: object, size: object, least: int = 1) -> tuple[FloatArray, FloatArray]:
    """Health, with groups on the last axis, and the groups' sizes.

    An empty group has no weight, so its health may be anything, or missing. It is given that of
    the healthiest group, where it can set no bound and fail no check.
    """
    size = _in_order_of(health, size, "size")
    people = None if size is None else sizes(size)
    if people is not None and not people.all():
        given = checks.as_array(health, "health")
        if given.shape[-1:] == people.shape and given.dtype.kind in "fO":
            health = np.where(people > 0, given, 0)
    values = np.atleast_1d(checks.finite(health, "health"))
    count = values.shape[-1]
    if count < least:
        raise InputError("health: has one group; a gradient needs at least two.")
    people = np.ones(count) if people is None else people
    if len(people) != count:
        raise InputError(
            f"size: has {formats.count(len(people), 'group')}, but health has {count} along its "
            "last axis."
        )
    if np.count_nonzero(people) < least:
        raise InputError("size: only one group has people; a gradient needs at least two.")
    if not people.all():
        values[..., people == 0] = values[..., people > 0].max(axis=-1, keepdims=True)
    return values, people


def drop_empty_groups(health: FloatArray, size: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Without the empty groups, for a measure that counts groups or takes the first and last."""
    return health[..., size > 0], size[size > 0]


def positive_mean(health: FloatArray, size: FloatArray) -> FloatArray:
    mean = slope.mean(health, size)
    checks.require(mean >= LEAST, mean, "mean health", "a relative measure needs it to be positive")
    return mean


def not_negative(health: FloatArray) -> None:
    checks.require(health >= 0, health, "health", "shares of health need values of 0 or more")


def welfare(
    health: FloatArray, name: str, eta: object, allow_zero: bool = False
) -> tuple[str, float]:
    """With `allow_zero`, health may be 0 wherever Atkinson's formula has a value for it."""
    family = checks.option(name, "welfare", families.FAMILIES)
    aversion = families.aversion(family, eta)
    if family == "atkinson":
        valid = (health >= LEAST) | ((health == 0) & allow_zero & (aversion < 1))
        rule = "Atkinson welfare needs positive health" + ", or 0 with eta below 1" * allow_zero
        checks.require(valid, health, "health", rule)
    return family, aversion


def standard_errors(se: object, health: object, size: FloatArray) -> FloatArray:
    """One for each group. That of an empty group may be missing."""
    given = checks.as_array(_in_order_of(health, se, "se"), "se")
    if given.shape != size.shape:
        raise InputError(f"se: needs one for each of {len(size)} groups, not shape {given.shape}.")
    errors = checks.finite(given if size.all() else np.where(size > 0, given, 0), "se")
    checks.require(errors >= 0, errors, "se", "a standard error is 0 or more")
    return errors


def bounds(health: FloatArray, given: object, kind: str) -> tuple[float, float]:
    ends = np.zeros(0) if given is None else checks.vector(given, "bounds")
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(
            f"bounds: the {kind} index needs the lowest and highest possible health, "
            "such as bounds=(0, 1)."
        )
    low, high = ends
    rule = f"it must lie within the bounds, {low:g} to {high:g}"
    checks.require((health >= low) & (health <= high), health, "health", rule)
    return low, high


def sign(less_is_better: object) -> float:
    """What makes an index positive when the disadvantaged are worse off."""
    if not isinstance(less_is_better, bool | np.bool_):
        raise InputError(f"less_is_better: must be True or False, not {less_is_better!r}.")
    return -1.0 if less_is_better else 1.0
