"""Which terms a regression gets.

Each number enters as it is and in products, so that a model which is linear or multiplicative is
fitted exactly, and through splines for the rest. Where there are too many possible terms, a screen
of the standardised targets [target, draw] picks them.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import combinations

import numpy as np

from bdcea import limits
from bdcea.arrays import FloatArray, IntArray
from bdcea.voi.bases import Factor, Term
from bdcea.voi.evidence import (
    between_bins_z,
    directions,
    jumps,
    less_main_effects,
    threshold,
    z_statistic,
)
from bdcea.voi.margins import Margin, independent, same_ranks, standardised

MOST_FOR_SPLINES = 4
MOST_LEVELS = 1_000
_MAIN_CURVES = {1: 32, 2: 32, 3: 24, 4: 20}
"""How many of a spline's columns a main effect has, by the number of parameters."""
_INTERACTION_CURVES = {2: {2: 10}, 3: {2: 7, 3: 4}, 4: {2: 5, 3: 3, 4: 2}}
"""The same for each parameter of an interaction, by the number of parameters and its order."""
_WIDEST_INTERACTION = 600
_FEW_LEVELS = 30
_MOST_SCREENED = 8
_MOST_NONLINEAR = 48
_BINS = 16


def spline_terms(margins: Sequence[Margin], targets: FloatArray) -> list[Term]:
    """Main effects and every interaction of up to four parameters."""
    free = independent(margins)
    # A sum of others has no linear term of its own, and a monotone function no spline.
    curved = _with_own_ranks(margins)
    linear = [at for at in range(len(margins)) if at in free or at not in curved]
    linear = [at for at in linear if not margins[at].category]
    terms = [_products([[at] for at in linear])._replace(penalised=False)] if linear else []
    width = _MAIN_CURVES[min(len(curved), MOST_FOR_SPLINES)]
    terms += [_tensor(margins, [at], width) for at in curved]
    interacting = curved if len(curved) <= MOST_FOR_SPLINES else free
    for order in range(2, len(interacting) + 1):
        for some in combinations(interacting, order):
            terms += _interaction(margins, some, _INTERACTION_CURVES[len(interacting)][order])
    coded = [at for at in curved if margins[at].discrete and not margins[at].category]
    residuals = less_main_effects([margins[at] for at in curved], targets)
    terms += _level_terms(margins, coded, curved, residuals) + _steps(margins, curved, residuals)
    return terms + (_projections(margins, targets) if len(curved) > 1 else [])


def process_terms(margins: Sequence[Margin], targets: FloatArray) -> list[Term]:
    """For any number of parameters: all of them linearly, and a low-rank Gaussian process, with
    splines and products, in the few that act in other ways."""
    categories = [at for at, margin in enumerate(margins) if margin.category]
    numbers = len(margins) - len(categories)  # They come first.
    terms = [_tensor(margins, [at], 0) for at in categories]
    residuals = less_main_effects([margins[at] for at in categories], targets)
    if numbers:
        number_terms, residuals = _screened(margins[:numbers], residuals)
        terms += number_terms + _projections(margins, targets)
    discrete = [at for at, margin in enumerate(margins) if margin.discrete]
    return terms + _level_terms(margins, discrete, range(len(margins)), residuals)


def _screened(margins: Sequence[Margin], targets: FloatArray) -> tuple[list[Term], FloatArray]:
    """The terms for numbers, and what a linear fit leaves of the targets."""
    linear = np.array([margin.linear() for margin in margins])
    scores = standardised(np.array([margin.score() for margin in margins]))
    count, draws = linear.shape
    slopes = np.linalg.solve(linear @ linear.T + np.eye(count), linear @ targets.T)
    residuals = targets - slopes.T @ linear
    noise = np.maximum(residuals.std(axis=1), 1e-9) / np.sqrt(draws)
    direct = (np.abs(slopes) / noise).max(axis=1) > threshold(count)

    # Evidence of a pair, of a bend, and of a higher interaction, which shows as a change in the
    # residuals' size.
    squares, bins = scores**2, [_bins(margin) for margin in margins]
    pair, spread = np.zeros((count, count)), np.zeros(count)
    for residual in residuals:
        weighted = scores * residual
        pair = np.maximum(pair, z_statistic(weighted @ scores.T, weighted**2 @ squares.T))
        spread = np.maximum(spread, [between_bins_z(residual, row) for row in bins])
        size = np.abs(residual) - np.abs(residual).mean()
        for shape in (scores, squares - 1):
            spread = np.maximum(spread, z_statistic(shape @ size, shape**2 @ size**2))
    evidence = np.maximum(pair.max(axis=1) - threshold(count**2), spread - threshold(count))
    ranked = np.lexsort((-np.abs(slopes).max(axis=1).round(9), -evidence.clip(0).round(6))).tolist()
    bent = [at for at in ranked if evidence[at] > 0 or direct[at]]
    bent = bent[: int(np.clip((evidence > 0).sum(), _MOST_NONLINEAR // 2, _MOST_NONLINEAR))]
    # Slopes that chance made the largest would be fitted again, so they play no part here.
    by_evidence = np.argsort(-evidence.round(6), kind="stable").tolist()
    few = (bent or by_evidence)[:_MOST_SCREENED]
    multiplied = by_evidence if count <= _MOST_SCREENED else few

    terms = [_products(np.argwhere(some).tolist()) for some in (direct, ~direct) if some.any()]
    terms += [_tensor(margins, [at], 24 if evidence[at] > 0 and at in few else 10) for at in bent]
    pairs = [both for both in combinations(bent, 2) if pair[both] > threshold(count**2)]
    for rank, both in enumerate(sorted(pairs, key=lambda both: -pair[both].round(6))[:24]):
        terms += [_products([both]), *[_tensor(margins, both, 5)] * (rank < 6)]
    for order in range(2, min(len(multiplied), 3) + 1):
        sets = np.array(list(combinations(multiplied, order)))
        products = standardised(np.array([linear[some].prod(axis=0) for some in sets]))
        strength = z_statistic(products @ residuals.T, products**2 @ residuals.T**2)
        strong = strength.max(axis=1) > threshold(len(sets))
        terms += [_products(sets[some].tolist()) for some in (strong, ~strong) if some.any()]
    terms += _steps(margins, few, less_main_effects([margins[at] for at in few], residuals))
    return [*terms, Term(process=few)], residuals


def _bins(margin: Margin) -> IntArray:
    middle = (margin.counts.cumsum() - margin.counts / 2) / len(margin.level)
    return np.asarray((middle * _BINS).astype(np.intp)[margin.level])


def _steps(margins: Sequence[Margin], some: Sequence[int], residuals: FloatArray) -> list[Term]:
    """A spline rounds off a jump, such as a discount that starts at a threshold."""
    steps = [
        [Factor(at, "step", level)]
        for at in some
        if not margins[at].discrete
        for level in jumps(margins[at], residuals)
    ]
    return [Term(steps)] if steps else []


def _projections(margins: Sequence[Margin], targets: FloatArray) -> list[Term]:
    """Many parameters may act through one sum, such as a risk score."""
    numbers = [margin for margin in margins if not margin.category]
    if len(numbers) < 2:
        return []
    linear = np.array([margin.linear() for margin in numbers])
    terms = [Term(direction=direction.tolist()) for direction in directions(linear, targets)]
    if len(numbers) > MOST_FOR_SPLINES:
        scores = standardised(np.array([margin.score() for margin in numbers]))
        if np.sort((scores * linear).mean(axis=1))[1] < 0.995:
            sums = directions(scores, targets)
            terms += [Term(direction=direction.tolist(), of_scores=True) for direction in sums]
    return terms


def _with_own_ranks(margins: Sequence[Margin]) -> list[int]:
    return [
        at
        for at, margin in enumerate(margins)
        if not any(same_ranks(margin, earlier) for earlier in margins[:at])
    ]


def _products(sets: Iterable[Sequence[int]]) -> Term:
    return Term([[Factor(at, "linear") for at in some] for some in sets])


def _factor(margins: Sequence[Margin], at: int, width: int) -> Factor:
    return Factor(at, "levels") if margins[at].category else Factor(at, "curves", width)


def _tensor(margins: Sequence[Margin], some: Sequence[int], width: int) -> Term:
    return Term([[_factor(margins, at, width) for at in some]])


def _interaction(margins: Sequence[Margin], some: Sequence[int], width: int) -> list[Term]:
    """The parameters' own product, and that of their splines, each within every category."""
    numbers = sum(not margins[at].category for at in some)
    cells = math.prod(len(margins[at].values) for at in some if margins[at].category)
    room = min(_WIDEST_INTERACTION, limits.VALUES // len(margins[0].level))
    if cells > room:
        return []
    product = [Factor(at, "levels" if margins[at].category else "linear") for at in some]
    width = min(width, int((room / cells + 1e-9) ** (1 / numbers))) if numbers else 0
    return [Term([product]), *[_tensor(margins, some, width)] * (width > 0)]


def _level_terms(
    margins: Sequence[Margin], discrete: Sequence[int], others: Sequence[int], residuals: FloatArray
) -> list[Term]:
    """An effect for each level of a number with few values, and effects that differ by level."""
    room = min(MOST_LEVELS, limits.VALUES // residuals.shape[1])
    discrete = [at for at in discrete if len(margins[at].values) <= room]
    mains, pairs = [], []
    for at in discrete:
        margin = margins[at]
        if not margin.category and len(margin.values) > 2:
            z = max(between_bins_z(residual, margin.level) for residual in residuals)
            if z > threshold(len(discrete)) or (
                len(margin.values) <= _FEW_LEVELS and len(discrete) <= MOST_FOR_SPLINES
            ):
                mains.append((z, Term([[Factor(at, "levels")]])))
        if not margin.category and len(margin.values) <= 3:
            continue  # Its spline can take any value at each level.
        for other in (other for other in others if other != at):
            pairs += _differences_by_level(margins, at, other, residuals)
    bar = threshold(len(pairs))
    pairs = [(z, term) for z, term in pairs if z > bar]
    return [
        term
        for tested_terms, most in ((mains, _MOST_SCREENED), (pairs, MOST_FOR_SPLINES))
        for _, term in sorted(tested_terms, key=lambda tested: -round(tested[0], 6))[:most]
    ]


def _differences_by_level(
    margins: Sequence[Margin], at: int, other: int, residuals: FloatArray
) -> list[tuple[float, Term]]:
    """Terms in which `other` acts differently at each level of `at`, with their evidence."""
    margin, partner = margins[at], margins[other]
    room = min(_WIDEST_INTERACTION, limits.VALUES // len(margin.level)) // len(margin.values)
    levels, tested = Factor(at, "levels"), []
    if (
        partner.discrete
        and len(partner.values) <= room
        and (other > at or len(partner.values) <= 3)
    ):
        cell = margin.level * len(partner.values) + partner.level
        z = max(between_bins_z(residual, cell) for residual in residuals)
        tested.append((z, Term([[levels, Factor(other, "levels")]])))
    if not partner.category and room:
        score = partner.score()
        shapes = (score, score**2 - 1)
        z = max(
            between_bins_z(residual * shape, margin.level)
            for residual in residuals
            for shape in shapes
        )
        tested.append((z, Term([[levels, Factor(other, "curves", min(room, 4))]])))
    return tested
