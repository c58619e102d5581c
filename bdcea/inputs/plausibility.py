"""Mistakes that leave effects and costs legal, but make the results wrong."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from bdcea import formats, limits
from bdcea.arrays import FloatArray
from bdcea.errors import listing, warn
from bdcea.inputs import arithmetic, labels
from bdcea.inputs.arithmetic import Sample
from bdcea.inputs.draw_labels import DrawLabels

_FEWEST_STEPS = 10
"""A column that changes less often than this could be in order by chance."""
_FEW_DRAWS, _MANY_STRATEGIES = 10, 30
_NUMBERED = re.compile(r"\D*\d+")
_LAST_ROWS, _ROWS_COMPARED, _COLUMNS_COMPARED = 12, 50, 30
_NINES = [sign * (10**digits - 1) for digits in range(2, 10) for sign in (1, -1)]
_CODES_AMONG_TOTALS = [0, -1, -9]
_SUMMARIES: dict[str, Callable[..., Any]] = {
    "sum": np.sum,
    "mean": np.mean,
    "greatest": np.max,
    "least": np.min,
}
_SAYS_SUMMARY = re.compile(r"\b(?:total|sum|mean|average|overall|all|m(?:ax|in)(?:imum)?)\b", re.I)


def warn_if_implausible(
    effect: FloatArray, cost: FloatArray, draws: "DrawLabels | None", strategies: Sequence[str]
) -> None:
    """The arrays are [draw, strategy, group], and the others label their first two axes."""
    _warn_if_turned(effect, strategies)
    _warn_if_mixed_up(effect, cost)
    if not _warn_of_stray_rows(draws):
        _warn_of_a_row_of_means(effect, cost)
    if not _warn_of_unfilled_rows(effect, cost):
        _warn_of_codes("effects", effect, strategies, _CODES_AMONG_TOTALS)
    _warn_of_codes("costs", cost, strategies, [])
    _warn_if_sorted(effect, cost)
    _warn_of_running_means(effect, strategies)
    if len(strategies) <= _COLUMNS_COMPARED:
        _warn_of_a_summary_of_strategies(effect, cost, strategies)
        _warn_of_increments_among_totals(effect, strategies)


def _warn_if_turned(effect: FloatArray, names: Sequence[str]) -> None:
    draws, strategies, _ = effect.shape
    if draws == 1 and strategies >= _MANY_STRATEGIES:
        stems = dict.fromkeys(re.sub(r"[._]*\d+$", "", name) for name in names)
        if 1 < len(stems) <= strategies / _FEW_DRAWS and stems.keys() <= {*names}:
            warn(
                f"effects: has {strategies:,} strategies and only one draw. If they are draws of "
                f"{listing(stems)}, as R numbers repeated rows, add a `strategy` column."
            )
    if 1 < draws <= _FEW_DRAWS and strategies >= _MANY_STRATEGIES:
        warn(
            f"effects: has {strategies:,} strategies and only {draws} draws. Each row is read as a "
            "draw; if each is a strategy, transpose the effects and costs."
        )


def _warn_if_mixed_up(effect: FloatArray, cost: FloatArray) -> None:
    if np.array_equal(effect[0], cost[0]) and effect.any() and np.array_equal(effect, cost):
        if effect.size > 2 * _FEW_DRAWS:
            warn("costs: are the same numbers as the effects. Was one of them given twice?")
        return
    effects, costs = (np.abs(values[:100]).mean() for values in (effect, cost))
    if 0 < costs < limits.LONGEST_LIFE < effects / 5 and np.ptp(cost[:100], axis=0).any():
        warn(
            f"effects: are about {effects:,.0f} each, while costs are about {costs:.3g}. Effects "
            "come first, and both are per person; check that they are not swapped or scaled."
        )


def _warn_of_stray_rows(draws: "DrawLabels | None") -> bool:
    """Such as "Deterministic" or "2.5%", among draws that are numbered."""
    if draws is None or draws.nlevels > 1 or draws.dtype.kind != "O":
        return False
    strays = [name for name in draws.tolist() if not _NUMBERED.fullmatch(labels.text(name))]
    if found := 0 < 2 * len(strays) < len(draws):
        warn(
            f"effects: took the rows {listing(strays)} for draws, although the others are "
            "numbered. If they are summaries or another run, leave them out."
        )
    return found


def _warn_of_a_row_of_means(effect: FloatArray, cost: FloatArray) -> None:
    """A range copied from a sheet may end with its means, and then its spread and its limits."""
    if (first := max(len(effect) - _LAST_ROWS, 2 * _FEW_DRAWS)) >= len(effect):
        return
    arrays = [values[:, -3:, 0] for values in (effect, cost)]
    top = np.hstack([a[: min(first, _ROWS_COMPARED)] for a in arrays])
    end = np.hstack([a[first:] for a in arrays])
    spread = top.std(axis=0)
    if np.count_nonzero(varies := spread > 1e-9 * np.abs(top[0])) < 2:
        return
    sums = np.hstack([a[:first].sum(axis=0) for a in arrays]) + end.cumsum(axis=0) - end
    means = sums / np.arange(first, len(effect))[:, None]
    is_mean = (np.abs(end - means) < 1e-4 * spread)[:, varies].all(axis=1)
    if is_mean.any():
        warn(
            f"effects: row {first + int(is_mean.argmax()) + 1:,} of {len(effect):,} is the mean "
            "of those above it. If it and any below it are summaries, leave them out."
        )


def _warn_of_unfilled_rows(effect: FloatArray, cost: FloatArray) -> bool:
    """A sheet is often made ready for more draws than were run."""
    if effect[-1].any() or cost[-1].any():
        return False
    is_filled = np.asarray(effect.any(axis=(1, 2)) | cost.any(axis=(1, 2)))
    filled = int(np.count_nonzero(is_filled))
    if found := filled >= _FEW_DRAWS and bool(is_filled[:filled].all()):
        warn(
            f"effects: every effect and cost is 0 after draw {filled:,} of {len(effect):,}. If "
            "those rows were never filled, leave them out."
        )
    return found


def _warn_of_codes(
    name: str, values: FloatArray, strategies: Sequence[str], among_totals: list[int]
) -> None:
    """Such as −999 for a draw that failed. Those `among_totals` are ordinary as increments."""
    ends = np.array([values.min(axis=0), values.max(axis=0)])
    suspects = np.isin(ends, _NINES + among_totals) & (ends[0] < ends[1])
    for end, strategy, group in np.argwhere(suspects)[:_COLUMNS_COMPARED]:
        code, column = ends[end, strategy, group], values[:, strategy, group]
        rest = column[column != code]
        if len(np.unique(rest)) < _FEW_DRAWS or np.abs(rest - code).min() < np.ptp(rest) / 2:
            continue
        if code in _NINES or arithmetic.are_totals(Sample(rest, 0)):
            warn(
                f"{name}: {strategies[strategy]!r} has exactly {formats.exact(code)} in "
                f"{formats.count(len(column) - len(rest), 'draw')}, far from its other values. If "
                "that marks a draw that failed or is missing, leave those draws out."
            )
            return


def _warn_of_a_summary_of_strategies(
    effect: FloatArray, cost: FloatArray, strategies: Sequence[str]
) -> None:
    """The name alone says nothing: "Total" may be a hip replacement, and "All" whom to screen."""
    named = [at for at, name in enumerate(strategies) if _SAYS_SUMMARY.search(name)]
    for at in named if len(strategies) > 2 else ():
        sides = [arithmetic.samples(v[:_ROWS_COMPARED, :, 0].T) for v in (effect, cost)]
        for word, summary in _SUMMARIES.items():
            if all(_is_summary(side[at], side[:at] + side[at + 1 :], summary) for side in sides):
                warn(
                    f"effects: {strategies[at]!r} is the {word} of the other strategies in both "
                    "effects and costs. If it is not a strategy itself, leave it out."
                )
                return


def _is_summary(column: Sample, others: list[Sample], summary: Callable[..., Any]) -> bool:
    guess = summary([other.values for other in others], axis=0)
    return arithmetic.is_close(column, guess, sum(other.error for other in others))


def _warn_of_increments_among_totals(effect: FloatArray, strategies: Sequence[str]) -> None:
    """Years of life are never negative, while a gain in them often is."""
    draws = effect[: 10 * _ROWS_COMPARED, :, 0].T
    negative = (draws < 0).any(axis=1)
    if negative.all() or not negative.any() or not draws.any(axis=1).all():
        return
    totals = np.array([arithmetic.are_totals(Sample(each, 0)) for each in draws])
    if totals.any() and np.abs(draws[~totals].mean(axis=1)).max() < draws[totals].min() / 4:
        small, large = (strategies[int(kind.argmax())] for kind in (negative, totals))
        warn(
            f"effects: those of {small!r} are small and at times negative, as increments are, "
            f"while those of {large!r} look like totals. Give totals for every strategy, or "
            "increments with 0 for the comparator."
        )


def _warn_of_running_means(effect: FloatArray, strategies: Sequence[str]) -> None:
    """They are often kept beside the draws, to show convergence. Their steps shrink as 1 / n."""
    if len(effect) < 2 * _ROWS_COMPARED:
        return
    ends = effect[:_ROWS_COMPARED, :, 0], effect[-_ROWS_COMPARED:, :, 0]
    first, last = (np.abs(np.diff(rows, axis=0)) for rows in ends)
    if not (is_calm := last.max(axis=0) < first[:_FEW_DRAWS].max(axis=0) / 4).any():
        return
    rows = np.arange(2, _ROWS_COMPARED + 1)[:, None]
    early = np.median(first * rows, axis=0)
    late = np.median(last * (rows + len(effect) - _ROWS_COMPARED), axis=0)
    if (suspects := is_calm & (late > early / 2) & (late < 2 * early)).any():
        warn(
            f"effects: the draws of {strategies[int(suspects.argmax())]!r} settle down as a "
            "running mean does. If they are one, every probability and interval is wrong."
        )


def _warn_if_sorted(effect: FloatArray, cost: FloatArray) -> None:
    """Columns that were sorted one by one keep their means, but no longer vary together."""
    if len(effect) < 2 * _FEWEST_STEPS:
        return
    candidates = {"effects and costs": (effect, cost), "effects": (effect,), "costs": (cost,)}
    for name, arrays in candidates.items():
        first_rows = [values[:_FEWEST_STEPS] for values in arrays]
        if _in_one_order(first_rows) and _in_one_order(arrays) and _two_columns_vary(arrays):
            warn(
                f"{name}: every column is in order of size, so the rows may not be joint draws. "
                "If the columns were sorted one by one, the means hold, but every probability, "
                "interval and value of information is wrong."
            )
            return


def _in_one_order(arrays: Sequence[FloatArray]) -> bool:
    return any(
        all(compare(values[1:], values[:-1]).all() for values in arrays)
        for compare in (np.greater_equal, np.less_equal)
    )


def _two_columns_vary(arrays: Sequence[FloatArray]) -> bool:
    """One sorted column, or copies of it, may only mean that whole rows were sorted."""
    columns = (column for values in arrays for column in values.reshape(len(values), -1).T)
    varied = (column for column in columns if np.count_nonzero(np.diff(column)) >= _FEWEST_STEPS)
    first = next(varied, None)
    return first is not None and any(not np.array_equal(column, first) for column in varied)
