"""From a table of numbers to one for a page: rounded alike, with intervals and verdicts."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from bdcea import formats, units
from bdcea.arrays import FloatArray
from bdcea.reports.document import ReportTable

BLANK = "–"
_MOST_EXACT = 12
Show = Callable[[float], str]


class Column(NamedTuple):
    header: str
    cells: Callable[[pd.DataFrame], Iterable[str]]
    is_words: bool = False


def _places(size: float, digits: int) -> int:
    return max(0, digits - 1 - math.floor(math.log10(size)))


def _whole(values: FloatArray) -> bool:
    return bool((np.nan_to_num(values) % 1 == 0).all())


def common_rounding(values: Iterable[float], digits: int = 3, *, whole: bool = True) -> Show:
    """One number of decimals for all these values, which gives the largest `digits` digits.

    The smallest gets one fewer, if that takes no more than two further decimals. Values that are
    all whole numbers get none, unless others are to be shown too, so that they are not `whole`.

    >>> [*map(common_rounding([0.04, 2.5]), [0.04, -2.5, 0, 1e-5])]
    ['0.040', '−2.500', '0', '0.00001']
    """
    sizes = [abs(float(value)) for value in values if value and math.isfinite(value)]
    places = 0
    if sizes and not (whole and all(size == round(size) for size in sizes)):
        least = _places(max(sizes), digits)
        places = max(least, min(_places(min(sizes), digits - 1), _places(max(sizes), digits + 2)))

    def show(value: float) -> str:
        if math.isnan(value):
            return BLANK
        if places > 12 or abs(value) >= 1e15:
            return formats.number(value, digits)
        if abs(value) < 0.5 * 10**-places:
            return formats.number(value, 1)
        return f"{value:,.{places}f}".replace("-", formats.MINUS)

    return show


def numbers(
    header: str, name: str, show: Show | None = None, *, like: Sequence[str] = ()
) -> Column:
    """Rounded like the columns `like`, with an interval if `<name>_lower` and `_upper` differ."""

    def cells(data: pd.DataFrame) -> Iterable[str]:
        values = data[name].tolist()
        ends = [
            data[end].tolist() if end in data else values
            for end in (f"{name}_lower", f"{name}_upper")
        ]
        others = [value for column in like for value in data[column].tolist()]
        # Columns that are rounded alike add up, which takes one more digit to see.
        usual = common_rounding(
            others or values, 4 if like else 3, whole=_whole(np.array(ends, float))
        )
        shown = show or usual
        for value, low, high in zip(values, *ends, strict=True):
            # An estimate may have more digits, for arithmetic, than its interval needs.
            rounded = ((way(low), way(high)) for way in (usual, shown) if low < high)
            limits = next((f"\n({a} to {b})" for a, b in rounded if a != b), "")
            yield BLANK if math.isnan(value) else shown(value) + limits

    return Column(header, cells)


def chances(header: str, name: str, draws: int) -> Column:
    return Column(header, lambda data: (chance(share, draws) for share in data[name]))


def benefit_chances(header: str, draws: int) -> Column:
    """The probability of more net benefit; none for strategies that are alike in the draws."""

    def cells(data: pd.DataFrame) -> Iterable[str]:
        differ = np.any([data[name].to_numpy() for name in ("eib", "eib_lower", "eib_upper")], 0)
        return (chance(p, draws) for p in np.where(differ, data["p_cost_effective"], np.nan))

    return Column(header, cells)


def chance(share: float, draws: int) -> str:
    return BLANK if math.isnan(share) else formats.chance(share, draws)


def words(header: str, name: str, *, leading: bool = True) -> Column:
    def cells(data: pd.DataFrame) -> Iterable[str]:
        return (text if isinstance(text, str) and text else BLANK for text in data[name])

    return Column(header, cells, leading)


def ratio(icer: float, verdict: object, show: Show = formats.number) -> str:
    """The ICER where it means something, and the verdict in place of a negative one."""
    if not isinstance(verdict, str):
        return BLANK
    if verdict.startswith("more"):
        return show(icer)
    return f"{show(icer)} saved" if verdict.startswith("less") else verdict


def ratios(header: str) -> Column:
    return Column(header, lambda data: map(ratio, data["icer"], data["verdict"]))


def saved_note(data: pd.DataFrame, unit: str) -> str:
    """What "saved" means in a column of `ratios`; empty if no cell says it."""
    saved = any(str(verdict).startswith("less") for verdict in data["verdict"])
    return f"“Saved” is the saving per {units.one_lost(unit)}, so a higher ratio is better." * saved


def roundings_for_icers(
    costs: "pd.Series[float]", effects: "pd.Series[float]", beside: pd.DataFrame
) -> tuple[Show, Show]:
    """How to round costs and effects so that dividing what is printed gives each printed ICER.

    `beside` has other costs and effects that are to be shown alike, in columns named for them.
    """
    pairs = [(c, e) for c, e in zip(costs.tolist(), effects.tolist(), strict=True) if c * e > 0]
    # To give a very high ratio, or all those of a long table, exactly would take too many digits.
    exact = len(pairs) <= _MOST_EXACT and all(c / e < 1e6 for c, e in pairs)
    slack = 0 if exact else 1e-4

    def roundings(name: str, values: "pd.Series[float]") -> list[Show]:
        others = beside.filter(regex=f"^{name}").to_numpy(float).ravel()
        sizes = (values if values.any() else others).tolist()
        return [common_rounding(sizes, digits, whole=_whole(others)) for digits in range(3, 11)]

    def read(show: Show, value: float) -> float:
        return float(show(value).replace(",", "").replace(formats.MINUS, "-"))

    def agree(cost: Show, effect: Show) -> bool:
        ratios = ((read(cost, c) / read(effect, e), c / e) for c, e in pairs)
        return all(
            formats.number(printed) == formats.number(true) or abs(printed / true - 1) < slack
            for printed, true in ratios
        )

    for_cost, for_effect = roundings("cost", costs), roundings("effect", effects)
    by_digits = sorted(np.ndindex(8, 8), key=lambda more: (sum(more), max(more)))
    shows = [(for_cost[c], for_effect[e]) for c, e in by_digits]
    return next((both for both in shows if agree(*both)), shows[-1])


def table(
    name: str, caption: str, data: pd.DataFrame, index: Sequence[str], columns: Sequence[Column]
) -> ReportTable:
    """`index` names the levels of the rows. Of two, the outer becomes heading rows."""
    rows, section = [], None
    for key, *cells in zip(data.index, *(column.cells(data) for column in columns), strict=True):
        if len(index) == 2:
            outer, key = key
            if outer != section:
                rows.append([str(section := outer)])
        rows.append([str(key), *cells])
    header = [index[-1], *(column.header for column in columns)]
    leading = 1 + sum(column.is_words for column in columns)
    return ReportTable(name, caption, header, rows, leading, index[0] if len(index) == 2 else None)
