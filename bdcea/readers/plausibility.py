"""Whether what was read could be draws of strategies at all, whatever options gave it."""

import pandas as pd

from bdcea.inputs import arithmetic
from bdcea.readers.detection import headers
from bdcea.readers.detection.vocabulary import PLAIN
from bdcea.readers.layout import Layout

_DOZENS, _LARGE_GAIN, _ROWS_SEEN = 24, 10, 20_000


def doubts(table: pd.DataFrame, layout: Layout) -> list[str]:
    """`table` is the tidy table that a layout gave."""
    first = layout.arms[0]
    are_increments = layout.comparator is not None or not (first.effect or first.cost)
    seen = table[:_ROWS_SEEN]
    by_name = (
        seen.groupby("strategy", sort=False)["effect"]
        if "strategy" in table
        else [("", seen["effect"])]
    )
    effects = [own.to_numpy() for _, own in by_name]
    found = []
    if len(effects) >= _DOZENS and not (layout.is_given and first.strategy):
        found.append(
            f"has {len(effects):,} strategies; check that they are not years, health states, "
            "scenarios or draws"
        )
    if "group" in table or min(map(len, effects)) < 10:
        return found
    if are_increments or not ("strategy" in table or layout.is_one_arm):
        gains = [own.mean() for own in effects if arithmetic.are_totals(arithmetic.Sample(own, 0))]
        header = " ".join(layout.effects.table.header(c) for c in layout.arms[-1].effect)
        wording = headers.wording(header)
        is_in_other_units = wording and wording.is_increment and wording.strength < PLAIN
        if max(gains, default=0) > _LARGE_GAIN and not is_in_other_units:
            found.append(
                f"is read as increments, with a gain of about {max(gains):.3g} for each person, "
                "which is more like a strategy's total"
            )
    return found
