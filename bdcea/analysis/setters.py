"""The setters. Each returns a new result, equal to what `dcea()` would build with that setting."""

from typing import Self, Unpack

from bdcea.analysis import defaults, plausibility, runs
from bdcea.analysis.base import ResultBase
from bdcea.analysis.runs import RunChanges
from bdcea.analysis.state import State
from bdcea.inputs import labels
from bdcea.inputs.population import Population, is_abroad
from bdcea.inputs.recipients import Recipients
from bdcea.types import ByGroupLike, Comparisons, Gradient, Names, Numbers, Table, Welfare


class Setters(ResultBase):
    def replace(self, **settings: Unpack[RunChanges]) -> Self:
        """Change several settings at once, by their names in `dcea()`."""
        old = self._state
        new = State(runs.updated(old.given(), settings), old)
        if new.unit != old.unit:
            plausibility.check_unit(new.unit)
        plausibility.check_scales(new, [*settings, *runs.REVIEWED * runs.is_run(settings)])
        at_default = "wtp" not in settings and old.wtp == defaults.DEFAULT_WTP
        if at_default and plausibility.is_pounds(old.currency):
            moved = not is_abroad(old.population)
            plausibility.check_default_wtp(new.currency, new.population if moved else None)
        return type(self)(new)

    def set_eta(self, eta: float | None) -> Self:
        """Change the aversion to inequality; None is the family's usual value."""
        return self.replace(eta=eta)

    def set_wtp(self, wtp: float) -> Self:
        """Change the willingness to pay. A grid or threshold left at None follows it."""
        return self.replace(wtp=wtp)

    def set_wtp_grid(self, wtp_grid: Numbers | None) -> Self:
        """Change the values of willingness to pay at which curves are given."""
        return self.replace(wtp_grid=wtp_grid)

    def set_opportunity_cost_shares(self, opportunity_cost_shares: Gradient | ByGroupLike) -> Self:
        """Change who bears the opportunity cost: a gradient's name, or shares by group."""
        return self.replace(opportunity_cost_shares=opportunity_cost_shares)

    def set_opportunity_cost_threshold(self, opportunity_cost_threshold: float | None) -> Self:
        """Change the cost of displacing one unit of health; None follows `wtp`."""
        return self.replace(opportunity_cost_threshold=opportunity_cost_threshold)

    def set_welfare(self, family: Welfare, eta: float | None = None) -> Self:
        """Change the welfare family. Another family resets η, unless it is given, and its grid."""
        if eta is None:
            return self.replace(welfare=family)
        return self.replace(welfare=family, eta=eta)

    def set_population(
        self,
        population: Population | Table | None,
        recipients: Recipients | ByGroupLike | None = None,
    ) -> Self:
        """Change the population. The recipients stay as they were, unless they are given too."""
        if recipients is None:
            return self.replace(population=population)
        return self.replace(population=population, recipients=recipients)

    def set_recipients(self, recipients: Recipients | ByGroupLike) -> Self:
        """Change the recipients. Their fallback, unless they name one, is today's comparator."""
        return self.replace(recipients=recipients)

    def set_strategies(self, strategies: Names) -> Self:
        """Keep only these strategies, in this order.

        If the comparator is dropped, the first listed takes its place. A dropped fallback is still
        what people get when they take nothing up. Comparisons with a dropped strategy go too.
        """
        return self.replace(strategies=strategies)

    def set_comparator(self, comparator: str) -> Self:
        """Change current practice. By default every other strategy is set against it."""
        return self.replace(comparator=comparator)

    def set_comparisons(self, comparisons: Comparisons | None) -> Self:
        """Change the comparisons: a list of pairs or labels, `"all"`, or None for the default."""
        return self.replace(comparisons=comparisons)

    def set_reference(self, reference: str) -> Self:
        """Set this strategy against each other one, as BCEA does. The comparator stays."""
        names = self._state.strategies
        chosen = names[labels.find(reference, names, "reference: no strategy")]
        return self.replace(comparisons=[(chosen, name) for name in names if name != chosen])
