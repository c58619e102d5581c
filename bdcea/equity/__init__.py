"""Measures of inequality in health, and priority weights, usable without `dcea()`.

Each function takes `health`, with groups on the last axis so that draws broadcast, and `size`,
the people in each group (equal by default). Groups run from the most to the least disadvantaged.
A group with no people has no weight.

The indices that rank by disadvantage are positive when the disadvantaged are worse off. For a rate
of illness or death, pass `less_is_better=True`, which turns their sign so that this still holds.
"""

from bdcea.equity.index_table import indices
from bdcea.equity.measures import (
    atkinson,
    concentration,
    deficit,
    ede,
    gap,
    gini,
    kolm,
    lorenz,
    ridits,
    rii,
    sii,
    theil,
    weights,
)
from bdcea.equity.priority import PriorityWeight

__all__ = [
    "PriorityWeight",
    "atkinson",
    "concentration",
    "deficit",
    "ede",
    "gap",
    "gini",
    "indices",
    "kolm",
    "lorenz",
    "ridits",
    "rii",
    "sii",
    "theil",
    "weights",
]
