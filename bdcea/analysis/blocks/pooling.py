"""A part of the cost or another outcome, pooled over groups as the cost or the effect is."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from bdcea.arrays import FloatArray
from bdcea.inputs.recipients import Staircase


class Pooled(NamedTuple):
    """By draw, over the fallback."""

    per_person: FloatArray
    total: FloatArray


def pooled(
    gain: FloatArray, strategy: int, staircase: Staircase, people: float | None, is_cost: bool
) -> Pooled:
    """`gain` is over the fallback's for each person treated, [draw, group].

    `people` is from `people_to_average_over`. Without it, each draw's own people are averaged over.
    """
    steps = [staircase.uptake, staircase.adherence, staircase.effect][: 1 if is_cost else 3]
    each = gain * reduce(np.multiply, (step[strategy] for step in steps))
    heads = staircase.eligible
    total = (each * heads).sum(axis=1)
    if people:
        return Pooled(total / people, total)
    weights = np.where(heads.sum(axis=1, keepdims=True) > 0, heads, 1)
    return Pooled((each * weights).sum(axis=1) / weights.sum(axis=1), total)
