"""The best strategy over two of the model's inputs, from the draws."""

from typing import NamedTuple

import numpy as np

from bdcea.analysis.base import ResultBase, state_of
from bdcea.arrays import TOLERANCE, BoolArray, FloatArray, IntArray
from bdcea.cea.frontier import first_best
from bdcea.cea.sampling import quantiles
from bdcea.errors import InputError
from bdcea.inputs.parameters import Parameters
from bdcea.questions.one_way import ENDS, column_of, surface
from bdcea.questions.parameter_sets import need_parameters

_CELLS = 60
_FARTHEST = 13.8
"""The squared Mahalanobis distance that one draw in 1,000 passes, of two normal parameters."""
SURE = 0.9
"""The share of the regression's replicates that must agree on the best strategy."""


class Side(NamedTuple):
    name: str
    edges: FloatArray
    """Of the cells. A category has a cell around each of 0, 1, 2…"""
    points: FloatArray
    """The parameter's value in each cell."""
    levels: tuple[str, ...] | None
    mean: float


class BestMap(NamedTuple):
    across: Side
    up: Side
    best: IntArray
    """The strategy with the highest expected objective, [across, up]; −1 far from every draw."""
    sure: BoolArray


def _side(known: Parameters, column: int) -> Side:
    name, draws = known.names[column], known.values[:, column]
    if name in known.levels:
        codes = np.unique(draws)
        levels = tuple(known.levels[name][int(code)] for code in codes)
        return Side(name, np.arange(-0.5, len(codes), dtype=float), codes, levels, np.nan)
    low, high = quantiles(draws, ENDS)
    if low == high:
        raise InputError(f"two_way: {name!r} hardly varies in the draws, so it has no range.")
    edges = np.linspace(low, high, _CELLS + 1)
    return Side(name, edges, (edges[1:] + edges[:-1]) / 2, None, float(draws.mean()))


def _near_the_draws(draws: FloatArray, points: FloatArray, categories: list[bool]) -> BoolArray:
    """Whether each point [point, 2] has draws near it. With correlation, corners have none."""
    if any(categories):
        level, other = (0, 1) if categories[0] else (1, 0)
        near = np.zeros(len(points), dtype=bool)
        for code in np.unique(points[:, level]):
            seen, here = draws[draws[:, level] == code, other], points[:, other]
            within = (
                np.isin(here, seen)
                if all(categories)
                else here == here.clip(seen.min(), seen.max())
            )
            near |= within & (points[:, level] == code)
        return near

    from scipy.special import ndtri

    def scores(values: FloatArray) -> FloatArray:
        ranks = [
            np.searchsorted(ordered, column, "left") + np.searchsorted(ordered, column, "right")
            for ordered, column in zip(np.sort(draws.T), values.T, strict=True)
        ]
        return np.asarray(ndtri((np.array(ranks) + 1) / (2 * len(draws) + 2)))

    spread, place = np.corrcoef(scores(draws)) + 1e-3 * np.eye(2), scores(points)
    return np.asarray((place * np.linalg.solve(spread, place)).sum(axis=0) <= _FARTHEST)


def best_map(result: ResultBase, x: object, y: object, objective: str) -> BestMap:
    state = state_of(result)
    known = need_parameters(state, "two_way")
    columns = [column_of(known, x, "x"), column_of(known, y, "y")]
    if columns[0] == columns[1]:
        name = known.names[columns[0]]
        raise InputError(f"two_way needs two parameters, but x and y are both {name!r}.")
    across, up = (_side(known, column) for column in columns)
    fit, shape = surface(state, columns, objective, "two_way"), (len(across.points), len(up.points))
    slack, cost = TOLERANCE * np.abs(fit.contrasts.values).mean(), state.delivery.cost.mean
    grid = np.stack(np.meshgrid(across.points, up.points, indexing="ij"), axis=-1)
    best, sure = np.empty(shape, np.intp), np.empty(shape, bool)
    for at, points in enumerate(grid):
        best[at] = first_best(fit.at(points), slack, cost)
        sure[at] = (first_best(fit.replicates(points), slack, cost) == best[at]).mean(
            axis=0
        ) >= SURE
    categories = [side.levels is not None for side in (across, up)]
    near = _near_the_draws(known.values[:, columns], grid.reshape(-1, 2), categories)
    return BestMap(across, up, np.where(near.reshape(shape), best, -1), sure)
