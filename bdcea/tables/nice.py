"""What NICE's support document on health inequalities (PMG36) asks to see."""

import re

import numpy as np
import pandas as pd

from bdcea.analysis.base import state_of
from bdcea.arrays import TOLERANCE
from bdcea.inputs.population import Population, published
from bdcea.tables import indexes
from bdcea.tables.result import Tables

_IMD = re.compile(r"(?<![a-z])imd", re.IGNORECASE)
_ELSEWHERE = re.compile(r"\b(scotland|scottish|wales|welsh|ireland|irish|zealand)\b", re.IGNORECASE)


def nice_table(result: Tables) -> pd.DataFrame:
    state = state_of(result)
    state.need_population("nice_table")
    by_group, impacts = result.by_group, pd.DataFrame([i.means for i in state.health_impacts])
    shape, columns = (len(state.pairs), len(result.groups)), {}
    for name in ("treated", "benefit", "opportunity_cost", "net_benefit"):
        parts = by_group[name].to_numpy().reshape(shape)
        whole = impacts["nhb"] if name == "net_benefit" else parts.sum(axis=1)
        columns[name] = np.column_stack([parts, whole]).ravel()
    nothing = np.full(shape, np.nan)
    columns["gap_reduction"] = np.column_stack([nothing, impacts["gap_reduction"]]).ravel()
    total = "Total" if "Total" not in result.groups else "Total (all groups)"
    groups = pd.Index([*result.groups, total], name="group")
    return pd.DataFrame(columns, indexes.comparisons_and(state, groups))


def _by_englands_index(population: Population) -> bool:
    """Scotland's index (SIMD) and Wales's (WIMD) have much the same name, but are not England's."""
    if table := published(population):
        return table.stratifier == "IMD quintile"
    named = all(_IMD.search(group) for group in population.groups)
    words = " ".join([population.name or "", *population.groups])
    return named and len(population.groups) == 5 and not _ELSEWHERE.search(words)


def departures(result: Tables) -> dict[str, str]:
    """How an analysis differs from NICE's base case, in words, by the subject of each."""
    state = state_of(result)
    population, stairs = state.need_population("NICE's base case"), state.staircase
    differences = {}
    if not _by_englands_index(population):
        differences["groups"] = (
            "the groups are not the quintiles of England's Index of Multiple Deprivation"
        )
    if not np.allclose(state.cost_shares, population.size / population.size.sum(), TOLERANCE, 0):
        differences["gradient"] = "the opportunity cost is not spread equally per head"
    for step in ("uptake", "adherence"):
        if any(np.ptp(factor.mean(axis=0)) > TOLERANCE for factor in getattr(stairs, step)):
            differences[step] = f"{step} differs between groups"
    if stairs.fallback != state.reference:
        current = stairs.uptake[state.reference].mean()
        if any(
            abs(factor.mean() - current) > TOLERANCE
            for s, factor in enumerate(stairs.uptake)
            if s != stairs.fallback
        ):
            differences["change in uptake"] = "uptake changes from that of current practice"
    return differences
