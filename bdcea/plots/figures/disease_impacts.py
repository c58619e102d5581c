"""Impact against the gap in shares, for every disease."""

from typing import Any

import pandas as pd

from bdcea import formats
from bdcea.diseases import impacts, placing
from bdcea.errors import collected_warnings
from bdcea.plots import marks
from bdcea.plots.chart import Axis, Chart, Style
from bdcea.plots.context import Context, Series

IMPACT = "Fall in the gap per unit of opportunity cost"


def benchmark(
    context: Context, bcr: float, shares: Any, corrected: bool
) -> tuple[pd.DataFrame, list[tuple[Series, float]]]:
    """The diseases' impacts, and the result's own where it has them."""
    with collected_warnings() as caveats:
        table = impacts(bcr, shares, corrected)
    gradient = f"{shares} gradient" if isinstance(shares, str) else "given shares"
    context.note(
        f"{len(table):,} diseases at a benefit-cost ratio of {formats.exact(bcr)}, {gradient}, "
        f"{'' if corrected else 'not '}corrected for repeat admissions. {' '.join(caveats)}"
    )
    if context.analysis is None or context.result.population is None:
        return table, []
    ratios = context.result.impact["gap_per_opportunity_cost"]
    if ratios.notna().any() and (corrected or not placing.is_alike(context.result, table, bcr)):
        context.note("The diseases are on other terms than the result, so its line is not a rank.")
    for name in ratios.index[ratios.isna()]:
        context.note(f"{name} has no gap per opportunity cost to place.")
    return table, [
        (series, ratios[series.name]) for series in context.series() if ratios.notna()[series.name]
    ]


def disease_impacts(
    context: Context,
    *,
    bcr: float = 1,
    opportunity_cost_shares: Any = "flat",
    corrected: bool = True,
) -> Chart:
    """Each disease's impact against its gap in shares, with the result's own marked."""
    table, comparisons = benchmark(context, bcr, opportunity_cost_shares, corrected)
    layers = [marks.zero(), marks.zero(across=True)]
    for significant, name, style in (
        (True, "Significant gradient", Style("#3f6278", size=3.5, opacity=0.5)),
        (False, "Not significant", Style("#e69f00", marker="square", size=3.0, opacity=0.6)),
    ):
        rows = table[table["significant"] == significant]
        about = rows.index + " " + rows["label"]
        layers.append(
            marks.mark(
                "points",
                name,
                "disease",
                rows["share_gap"],
                rows["impact"],
                style,
                text=about,
                label=name,
            )
        )
    ends = table["share_gap"].agg(["min", "max"])
    layers += [
        marks.line(series.name, "own impact", ends, [value] * 2, series.style)
        for series, value in comparisons
    ]
    return context.chart(
        Axis("Share of episodes: most deprived fifth minus least", percent=True),
        Axis(IMPACT),
        layers,
    )
