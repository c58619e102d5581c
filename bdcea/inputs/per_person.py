"""Outcomes that were given as totals, or by the levels of a characteristic, per person by group."""

import numpy as np

from bdcea.errors import InputError
from bdcea.inputs.by_group import ByGroup
from bdcea.inputs.outcomes import Outcomes, aligned
from bdcea.inputs.population import Population, for_each_group


def per_person(outcomes: Outcomes, population: Population | None, are_totals: bool) -> Outcomes:
    """The same object, if they are so already."""
    if population is None:
        return outcomes
    groups, count = population.groups, outcomes.effect.shape[2]
    columns = ByGroup("effects", np.arange(count, dtype=float)[None, :], outcomes.groups)
    if (by_group := for_each_group(columns, population)) is not columns:
        own = by_group.values[0].astype(int)
        people = np.bincount(own, population.size)[own] if are_totals else 1
        return outcomes.mapped(lambda x: np.divide(x[..., own], people, order="F"), groups=groups)
    if not are_totals:
        return outcomes
    if count == 1 < len(groups):
        raise InputError(
            "recipients: says that the outcomes are totals, so they need one for each group. "
            "These are the same for all."
        )
    return aligned(outcomes, groups).mapped(lambda x: np.divide(x, population.size, order="F"))
