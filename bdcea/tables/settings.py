"""A result's settings, with their defaults filled in."""

import pandas as pd

from bdcea.analysis.base import ResultBase, state_of
from bdcea.arrays import FloatArray
from bdcea.inputs.population import Population
from bdcea.inputs.recipients import Recipients
from bdcea.tables import indexes


class Settings(ResultBase):
    @property
    def strategies(self) -> tuple[str, ...]:
        """The strategies' names."""
        return state_of(self).strategies

    @property
    def groups(self) -> tuple[str, ...]:
        """The population's groups, from the most disadvantaged; empty without a population."""
        return state_of(self).groups or ()

    @property
    def comparisons(self) -> tuple[str, ...]:
        """The comparisons' labels. "A vs B" means A minus B."""
        return tuple(pair.label for pair in state_of(self).pairs)

    @property
    def n_draws(self) -> int:
        """The number of draws; 1 in a deterministic analysis."""
        return state_of(self).n_draws

    @property
    def comparator(self) -> str:
        """Current practice."""
        return state_of(self).comparator

    @property
    def population(self) -> Population | None:
        """The general population, if there is one."""
        return state_of(self).population

    @property
    def recipients(self) -> Recipients | None:
        """The recipients, with their fallback filled in."""
        return state_of(self).recipients

    @property
    def parameters(self) -> pd.DataFrame | None:
        """The model's parameters, a row for each draw."""
        given = state_of(self).parameters
        return None if given is None else given.table(indexes.draws(state_of(self)))

    @property
    def programme_costs(self) -> "pd.Series[float] | pd.DataFrame | None":
        """Each strategy's fixed cost, by draw if it was given so; None if none has one."""
        state = state_of(self)
        if (totals := state.programme) is None:
            return None
        if len(totals) == 1:
            return pd.Series(totals[0], indexes.strategies(state), name="programme_cost", copy=True)
        return pd.DataFrame(totals, indexes.draws(state), indexes.strategies(state), copy=True)

    @property
    def wtp(self) -> float:
        """The willingness to pay for one unit of health."""
        return state_of(self).wtp

    @property
    def wtp_grid(self) -> FloatArray:
        """The values of willingness to pay at which curves are given."""
        return state_of(self).grid.copy()

    @property
    def opportunity_cost_shares(self) -> "pd.Series[float] | pd.DataFrame | None":
        """Each group's share of the opportunity cost, by draw if they were given so."""
        if self.population is None:
            return None
        groups = indexes.groups(state_of(self))
        if len(shares := state_of(self).cost_shares) == 1:
            return pd.Series(shares[0], groups, name="share", copy=True)
        return pd.DataFrame(shares, indexes.draws(state_of(self)), groups, copy=True)

    @property
    def opportunity_cost_threshold(self) -> float:
        """The cost of displacing one unit of health."""
        return state_of(self).threshold

    @property
    def welfare(self) -> str:
        """The welfare family."""
        return state_of(self).welfare

    @property
    def eta(self) -> float:
        """The aversion to inequality."""
        return state_of(self).aversion

    @property
    def eta_grid(self) -> FloatArray:
        """The values of η at which profiles are given."""
        return state_of(self).etas.copy()

    @property
    def currency(self) -> str:
        """The sign or name of the currency."""
        return state_of(self).currency

    @property
    def unit(self) -> str:
        """The unit of health."""
        return state_of(self).unit
