"""The tables that need a population: who gains, who loses, and what that does to welfare."""

from typing import Any

import numpy as np
import pandas as pd

from bdcea.analysis.base import state_of
from bdcea.analysis.blocks.inequality import INDICES
from bdcea.analysis.blocks.welfare import QUADRANTS
from bdcea.analysis.state import State
from bdcea.arrays import FloatArray
from bdcea.tables import draws, indexes
from bdcea.tables.cache import cached_table
from bdcea.tables.settings import Settings

IMPACT = (
    *("nhb", "ede_gain", "equity_gain", "weighted_nhb"),
    *("gap_reduction", "simple_gap_reduction", "sii_reduction"),
    *("opportunity_cost", "gap_per_opportunity_cost", "gap_per_million"),
    *("p_health", "p_equity", "p_welfare", "p_gap", "quadrant", "quadrant_by"),
)
_IMPACT_DRAWS = ("nhb", "ede_gain", "equity_gain", "gap_reduction")


def impact_rows(state: State) -> list[dict[str, Any]]:
    """The rows of the `impact` table, which are far quicker to get than the table."""
    both = zip(state.health_impacts, state.welfare_impacts, strict=True)
    return [{**health.means, **welfare.means} for health, welfare in both]


class DistributionTables(Settings):
    @property
    @cached_table
    def by_group(self) -> pd.DataFrame:
        """Who is treated, who gains and who bears the opportunity cost."""
        state = state_of(self)
        population = state.need_population("by_group")
        size, stairs = population.size, state.staircase
        baseline = np.nan if state.health is None else state.health.mean(axis=0)
        health = baseline + state.flows.change.mean()
        columns: dict[str, list[FloatArray]] = {
            "treated": [(stairs.eligible * stairs.uptake[p.a]).mean(axis=0) for p in state.pairs],
            "benefit": [impact.benefit for impact in state.health_impacts],
            "opportunity_cost": [impact.opportunity_cost for impact in state.health_impacts],
            "net_benefit": [impact.net_benefit for impact in state.health_impacts],
            "health_before": [health[pair.b] for pair in state.pairs],
            "health_after": [health[pair.a] for pair in state.pairs],
            "weight": [np.broadcast_to(state.gains.weight, size.shape)] * len(state.pairs),
        }
        index = indexes.comparisons_and(state, indexes.groups(state))
        return pd.DataFrame({name: np.concatenate(parts) for name, parts in columns.items()}, index)

    @property
    @cached_table
    def impact(self) -> pd.DataFrame:
        """Each comparison's effect on total health, on inequality and on welfare."""
        state = state_of(self)
        state.need_population("impact")
        rows = impact_rows(state)
        columns = {name: [row[name] for row in rows] for name in IMPACT}
        return pd.DataFrame(columns, indexes.comparisons(state))

    @property
    def impact_draws(self) -> pd.DataFrame:
        """The main impacts, draw by draw."""
        state = state_of(self)
        state.need_population("impact_draws")
        values = np.empty((len(_IMPACT_DRAWS), len(state.pairs), self.n_draws))
        for at, pair in enumerate(state.pairs):
            for run in state.flows.runs():
                impacts = draws.main_impact_draws(state, pair, run)
                for column, name in zip(values, _IMPACT_DRAWS, strict=True):
                    column[at, run] = impacts[name]
        index = indexes.comparisons_and(state, indexes.draws(state))
        return pd.DataFrame(values.reshape(len(values), -1).T, index, _IMPACT_DRAWS, copy=False)

    @property
    def quadrants(self) -> pd.DataFrame:
        """The probability of each quadrant of the equity plane: health first, then equity."""
        state = state_of(self)
        state.need_population("quadrants")
        shares = [impact.quadrants for impact in state.welfare_impacts]
        return pd.DataFrame(shares, indexes.comparisons(state), [*QUADRANTS, "neutral"])

    @property
    @cached_table
    def inequality(self) -> pd.DataFrame:
        """Indices of inequality with B and with A. `change` is A minus B, so a fall is good."""
        state = state_of(self)
        state.need_population("inequality")
        by_index = state.other_indices | state.family_index
        values = np.stack([by_index[name] for name in INDICES], axis=1).reshape(-1, 3)
        index = indexes.comparisons_and(state, pd.Index(INDICES, name="index"))
        return pd.DataFrame(values, index, ["before", "after", "change"])

    @property
    def eta_profile(self) -> pd.DataFrame:
        """Each comparison's expected `ede_gain`, by η."""
        state = state_of(self)
        state.need_population("eta_profile")
        gains = np.column_stack([turn.profile for turn in state.turns])
        return indexes.by_eta(state, gains, indexes.comparisons(state))

    @property
    def p_best_by_eta(self) -> pd.DataFrame:
        """The probability that each strategy gives the most welfare, by η."""
        state = state_of(self)
        state.need_population("p_best_by_eta")
        return indexes.by_eta(state, state.profile.p_best, indexes.strategies(state))

    @property
    @cached_table
    def trade_off(self) -> pd.DataFrame:
        """The η, and the threshold, at which each comparison's verdict turns."""
        state = state_of(self)
        state.need_population("trade_off")
        both = zip(state.turns, state.weighted_icers, strict=True)
        columns = ["favoured", "critical_eta", "equity_weighted_icer", "threshold_weight"]
        return pd.DataFrame(
            [(*turn[:2], *icer) for turn, icer in both], indexes.comparisons(state), columns
        )
