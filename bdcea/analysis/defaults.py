"""What settings come to by default, and the checks that several of them must pass together."""

import math
from typing import Any

import numpy as np

from bdcea import checks, formats, limits
from bdcea.analysis.comparisons import Comparison
from bdcea.arrays import TOLERANCE, FloatArray
from bdcea.equity.welfare import FAMILIES, aversion
from bdcea.errors import InputError
from bdcea.inputs.by_group import common_draws
from bdcea.inputs.outcomes import Outcomes, check_size
from bdcea.inputs.parameters import Parameters
from bdcea.inputs.population import Population
from bdcea.inputs.recipients import Staircase


class _Default(int):
    """A number that can be told, by its identity, from the same number typed by the user."""


class _DefaultText(str):
    """Likewise for text."""


DEFAULT_WTP = _Default(25_000)
DEFAULT_CURRENCY, DEFAULT_UNIT = _DefaultText("£"), _DefaultText("QALY")


def grid(value: Any, name: str) -> FloatArray:
    """Distinct values, none negative, in rising order."""
    if hasattr(value, "__len__") and getattr(value, "shape", None) != ():
        limits.check(len(value), limits.GRID_POINTS, f"{name}: number of points")
    points = checks.vector(value, name) + 0.0
    checks.require(points >= 0, points, name, "it cannot be negative")
    points.sort()
    # Values of willingness to pay within the tolerance of a tie cannot be told apart.
    repeats = np.diff(points) <= (4 * TOLERANCE if name == "wtp_grid" else 0) * points[1:]
    if repeats.any():
        raise InputError(f"{name}: {points[np.argmax(repeats)]:,.10g} is there twice.")
    return points


def wtp_points(wtp: float, wtp_grid: FloatArray | None) -> FloatArray:
    """By default, from 0 to the smallest 1, 2 or 5 × 10ⁿ that is at least twice `wtp`.

    >>> wtp_points(30_000, None)[[0, 1, -1]].tolist()
    [0.0, 200.0, 100000.0]
    """
    if wtp_grid is not None:
        return wtp_grid
    least = 2 * wtp if wtp >= 1 / limits.MAGNITUDE else 50_000
    power = math.floor(math.log10(least))
    top = next(end for m in (1, 2, 5, 10) if (end := float(f"{m}e{power}")) >= least)
    return np.arange(501) * top / 500


def threshold(wtp: float, given: float | None, population: Population | None) -> float:
    if given is None and population is not None and wtp < 1 / limits.MAGNITUDE:
        raise InputError(
            "opportunity_cost_threshold: follows wtp, which is 0, but it must be positive. "
            "Give opportunity_cost_threshold too."
        )
    return wtp if given is None else given


def eta_points(welfare: str, eta_grid: FloatArray | None) -> FloatArray:
    if eta_grid is None:
        return np.array(FAMILIES[welfare].grid)
    for end in eta_grid[[0, -1]]:
        aversion(welfare, end, "eta_grid")
    return eta_grid


def n_draws(
    outcomes: Outcomes,
    population: Population | None,
    health: FloatArray | None,
    staircase: Staircase | None,
    cost_shares: FloatArray | None,
    programme: FloatArray | None,
    parameters: Parameters | None,
) -> int:
    counts, groups = {"effects": len(outcomes.effect)}, 1
    if population is not None and staircase is not None and cost_shares is not None:
        groups = len(population.groups)
        counts["recipients"] = staircase.draws
        counts["opportunity_cost_shares"] = len(cost_shares)
        counts["population health"] = 1 if health is None else len(health)
        counts["programme_costs"] = 1 if programme is None else len(programme)
    draws = common_draws(counts)
    if parameters is not None and len(parameters.values) != draws:
        raise InputError(
            f"parameters: has {formats.count(len(parameters.values), 'draw')}, but the outcomes "
            f"have {draws:,}. Each row of parameters must be the one that produced the same row "
            "of outcomes."
        )
    check_size(draws, len(outcomes.strategies), groups)
    return draws


def check_tables(
    outcomes: Outcomes,
    population: Population | None,
    pairs: tuple[Comparison, ...],
    grid: FloatArray,
    etas: FloatArray,
) -> None:
    """Refuse settings that are each within their limit, but together make a table too large."""
    columns = max(len(pairs), len(outcomes.strategies))
    lengths = {"wtp_grid points": len(grid)}
    if population is not None:
        lengths |= {"eta_grid points": len(etas), "groups": len(population.groups)}
    for name, length in lengths.items():
        what = f"{length:,} {name} × {columns:,} strategies or comparisons"
        limits.check(length * columns, limits.VALUES // 2, what)
