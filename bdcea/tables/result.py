"""All the tables of a result. Each reading gives a new table, so none can change the result."""

from collections.abc import Sequence
from typing import Literal

import pandas as pd

from bdcea import checks
from bdcea.analysis.base import state_of
from bdcea.cea import sampling
from bdcea.tables import draws, indexes, terms, totals
from bdcea.tables.cache import cached_table
from bdcea.tables.cost_effectiveness import CostEffectivenessTables
from bdcea.tables.distribution import DistributionTables


class Tables(CostEffectivenessTables, DistributionTables):
    @property
    @cached_table
    def decision(self) -> pd.DataFrame:
        """The best strategy by each objective, how sure that is, and the value of being sure."""
        state = state_of(self)
        decisions = draws.decisions(state)
        rows = [
            (
                None if best is None else self.strategies[best],
                p,
                evpi,
                terms.objective_unit(self, name),
            )
            for name, (best, p, evpi) in decisions.items()
        ]
        index = pd.Index(list(decisions), name="objective")
        return pd.DataFrame(rows, index, ["best", "p_best", "evpi", "unit"])

    @property
    @cached_table
    def totals(self) -> pd.DataFrame:
        """Each strategy's own `cost`, `effect` and `net_benefit`, with their 95% limits.

        They are per eligible person. The limits are in the columns `cost_lower`, `cost_upper` and
        so on. For outcomes that were given as increments, the comparator's are 0.
        """
        return totals.totals(state_of(self))

    def intervals(
        self, level: float = 0.95, *, by: Literal["comparison", "group"] = "comparison"
    ) -> pd.DataFrame:
        """The `mean`, `lower`, `upper` and `mc_error` of each comparison's statistics.

        The limits are percentiles of the draws. The Monte Carlo error is the standard error of
        the mean, allowing for autocorrelation in the order in which the draws were given.
        `by="group"` gives each group's `benefit`, `opportunity_cost` and `net_benefit` instead.
        """
        state = state_of(self)
        level = checks.level(level)
        if checks.option(by, "by", ["comparison", "group"]) == "group":
            return totals.group_intervals(state, level)
        means = self.incremental.join(self.impact) if self.population else self.incremental
        rows: list[Sequence[float]] = []
        for pair in state.pairs:
            statistics = draws.all_draws(state, pair)
            mean = means.loc[pair.label].to_dict()
            rows += [
                (mean[name], *sampling.interval(values, level), sampling.monte_carlo_error(values))
                for name, values in statistics.items()
            ]
        index = indexes.comparisons_and(state, pd.Index(list(statistics), name="statistic"))
        return pd.DataFrame(rows, index, ["mean", "lower", "upper", "mc_error"])
