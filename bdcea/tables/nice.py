"""What NICE's support document on health inequalities (PMG36) asks to see."""

import numpy as np
import pandas as pd

from bdcea.analysis.base import state_of
from bdcea.arrays import TOLERANCE
from bdcea.tables.result import Tables


def nice_table(result: Tables) -> pd.DataFrame:
    state_of(result).need_population("nice_table")
    by_group = result.by_group[["treated", "benefit", "opportunity_cost", "net_benefit"]]
    impact, tables = result.impact, {}
    total = "Total" if "Total" not in result.groups else "Total (all groups)"
    for label in result.comparisons:
        rows = pd.DataFrame(by_group.xs(label))
        summed = rows.sum().to_dict() | {"net_benefit": impact.loc[label, "nhb"]}
        summed["gap_reduction"] = impact.loc[label, "gap_reduction"]
        tables[label] = pd.concat([rows, pd.DataFrame([summed], [total])])
    return pd.concat(tables, names=["comparison", "group"])


def departures(result: Tables) -> list[str]:
    """How an analysis differs from NICE's base case."""
    state = state_of(result)
    population, stairs = state.need_population("NICE's base case"), state.staircase
    differences = []
    if not np.allclose(state.cost_shares, population.size / population.size.sum(), TOLERANCE, 0):
        differences.append("the opportunity cost is not spread equally per head")
    for step in ("uptake", "adherence"):
        if any(np.ptp(factor.mean(axis=0)) > TOLERANCE for factor in getattr(stairs, step)):
            differences.append(f"{step} differs between groups")
    if stairs.fallback != state.reference:
        current = stairs.uptake[state.reference].mean()
        if any(
            abs(factor.mean() - current) > TOLERANCE
            for s, factor in enumerate(stairs.uptake)
            if s != stairs.fallback
        ):
            differences.append("uptake changes from that of current practice")
    by_imd = all("imd" in group.casefold() for group in population.groups)
    if not (by_imd and len(population.groups) == 5):
        differences.append(
            "the groups are not the five quintiles of the Index of Multiple Deprivation"
        )
    return differences
