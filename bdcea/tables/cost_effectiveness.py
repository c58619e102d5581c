"""The tables of an ordinary cost-effectiveness analysis."""

import numpy as np
import pandas as pd

from bdcea.analysis.base import state_of
from bdcea.analysis.blocks import cost_effectiveness as ce
from bdcea.arrays import FloatArray
from bdcea.cea import choice
from bdcea.tables import indexes
from bdcea.tables.cache import cached_table
from bdcea.tables.settings import Settings


class CostEffectivenessTables(Settings):
    @property
    @cached_table
    def incremental(self) -> pd.DataFrame:
        """Each comparison's mean effect and cost, ICER, net benefit, probability and verdict."""
        state = state_of(self)
        return pd.DataFrame(state.increments, indexes.comparisons(state))

    @property
    def icer(self) -> "pd.Series[float]":
        """Each comparison's mean extra cost over its mean extra effect."""
        state = state_of(self)
        icers = [increment.icer for increment in state.increments]
        return pd.Series(icers, indexes.comparisons(state), name="icer")

    @property
    @cached_table
    def frontier(self) -> pd.DataFrame:
        """The strategies by cost, with their dominance and the ICER along the frontier."""
        state = state_of(self)
        frontier, delivery = state.frontier, state.delivery
        columns = {
            "effect": delivery.unweighted_effect.level(),
            "cost": delivery.cost.level(),
            "status": frontier.status,
            "icer": frontier.icer,
        }
        return pd.DataFrame(columns, indexes.strategies(state)).take(frontier.order)

    @property
    def break_even(self) -> FloatArray:
        """The exact values of willingness to pay at which the best strategy changes."""
        return state_of(self).frontier.break_even.copy()

    @property
    def eib(self) -> pd.DataFrame:
        """Each comparison's expected incremental net benefit, by willingness to pay."""
        state = state_of(self)
        curves = [ce.mean_benefit(state.delivery, pair, state.grid) for pair in state.pairs]
        return indexes.by_wtp(state, np.column_stack(curves), indexes.comparisons(state))

    @property
    def ceac(self) -> pd.DataFrame:
        """The probability that A has more net benefit than B, for each comparison alone."""
        state = state_of(self)
        return indexes.by_wtp(state, state.ceac, indexes.comparisons(state))

    @property
    def p_best(self) -> pd.DataFrame:
        """The probability that each strategy has the highest net benefit of all."""
        state = state_of(self)
        return indexes.by_wtp(state, state.joint.p_best, indexes.strategies(state))

    @property
    def expected_loss(self) -> pd.DataFrame:
        """The net benefit per person that each strategy is expected to forgo."""
        state = state_of(self)
        return indexes.by_wtp(state, state.joint.expected_loss, indexes.strategies(state))

    @property
    def ceaf(self) -> pd.DataFrame:
        """The strategy with the highest expected net benefit, and its probability of being best."""
        state = state_of(self)
        best, p_best = state.joint[:2]
        chosen = p_best[np.arange(len(best)), best]
        return indexes.by_wtp(
            state, {"best": indexes.strategies(state).take(best).array, "probability": chosen}
        )

    @property
    def evpi(self) -> "pd.Series[float]":
        """The expected value of perfect information per person, by willingness to pay."""
        state = state_of(self)
        return pd.Series(state.joint.evpi, indexes.wtp(state), name="evpi", copy=True)

    def simulation_table(self) -> pd.DataFrame:
        """Net benefit per person at `wtp`, draw by draw.

        It has each strategy's `net_benefit`, their `maximum`, each comparison's `difference`, the
        `opportunity_loss` of the best strategy, and the `value_of_information`, which is the
        maximum less the highest mean.
        """
        state = state_of(self)
        delivery = state.delivery
        extra, slack = delivery.net_benefit(self.wtp)
        benefit = extra + (self.wtp * delivery.effect.origin - delivery.cost.origin)[:, None]
        best = ce.best_at(delivery, self.wtp)
        maximum = benefit.max(axis=1)
        highest_mean = benefit[:, best].mean() if self.n_draws > 1 else np.nan
        columns = {
            **{f"net_benefit: {name}": benefit[:, s] for s, name in enumerate(self.strategies)},
            "maximum": maximum,
            **{
                f"difference: {p.label}": ce.benefit_draws(delivery, p, self.wtp)
                for p in state.pairs
            },
            "opportunity_loss": choice.opportunity_loss(extra, slack, best),
            "value_of_information": maximum - highest_mean,
        }
        return pd.DataFrame(columns, indexes.draws(state))
