"""How the health displaced by extra spending falls on the general population."""

import numpy as np

from bdcea import checks
from bdcea.arrays import FloatArray
from bdcea.equity.slope import ridits
from bdcea.errors import InputError
from bdcea.inputs.by_group import ByGroup, by_group
from bdcea.inputs.population import Population
from bdcea.types import Gradient

_NAME = "opportunity_cost_shares"
_SLOPES = {"flat": 0.0, "slight": 0.25, "moderate": 0.5, "reverse": -0.25}
_STEEP = (0.26, 0.22, 0.22, 0.16, 0.14)  # As in the York health equity impact calculator.
GRADIENTS: tuple[Gradient, ...] = ("flat", "slight", "moderate", "steep", "reverse")


def parse(value: object) -> str | ByGroup:
    """A gradient's name, or checked shares."""
    if isinstance(value, str):
        return checks.option(value, _NAME, GRADIENTS)
    given = by_group(value, _NAME)
    return given._replace(values=checks.shares(given.values, _NAME))


def gradients(population: Population) -> list[Gradient]:
    """The named gradients that this population can take."""
    size = population._size
    fifths = len(size) == 5 and np.allclose(size, size.mean(), rtol=1e-6, atol=0)
    if not population.ordered:
        return ["flat"]
    return [name for name in GRADIENTS if fifths or name != "steep"]


def shares(given: str | ByGroup, population: Population) -> FloatArray:
    """Each group's share of the opportunity cost, as [draw, group].

    >>> shares("moderate", Population([1, 1, 1, 1, 1]))
    array([[0.24, 0.22, 0.2 , 0.18, 0.16]])
    """
    if not isinstance(given, str):
        return given.aligned(population.groups, one_per_group=True)
    if given not in gradients(population):
        needs = "five equal groups" if population.ordered else "ordered groups"
        raise InputError(
            f"{_NAME}: {given!r} is defined only for {needs}. Use "
            f"{' or '.join(map(repr, gradients(population)))}, or give a share for each group."
        )
    if given == "steep":
        return np.array([_STEEP])
    size = population._size
    return np.atleast_2d(size / size.sum() * (1 + _SLOPES[given] * (0.5 - ridits(size))))
