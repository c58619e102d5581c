"""Further questions to put to a result. Each needs arguments, and returns a table.

Each method imports the module that answers it, which keeps `import bdcea` quick.
"""

from collections.abc import Iterable, Mapping
from typing import Self

import pandas as pd

from bdcea import checks
from bdcea.analysis.base import state_of
from bdcea.analysis.setters import Setters
from bdcea.equity import PriorityWeight
from bdcea.errors import warn
from bdcea.questions.appraisal import Appraisal
from bdcea.tables.result import Tables
from bdcea.types import (
    ByGroupLike,
    Executor,
    Method,
    Names,
    Numbers,
    Objective,
    ParameterSets,
    Preset,
    Scenarios,
    Study,
)


class Analysis(Setters, Tables, Appraisal):
    """Everything about a result that needs neither a figure nor a report."""

    def evppi(
        self,
        parameters: ParameterSets | None = None,
        *,
        objective: Objective = "cost_effectiveness",
        wtp: Numbers | None = None,
        method: Method | None = None,
        people: float | None = None,
        years: int | None = None,
        discount: float = 0.035,
    ) -> pd.DataFrame:
        """The expected value of perfect information about some parameters.

        Args:
            parameters: None ranks each singly; a name or a list is one set; a dict from label to
                list is several sets. A parameter with one value per group has columns such as
                `uptake[IMD1]`; write `"uptake"` to value them all together.
            objective: `"cost_effectiveness"`, `"health"`, `"equity"` or `"welfare"`.
            wtp: Another willingness to pay, or a list for the curve.
            method: `"spline"`, the default for up to four parameters, or `"gp"`.
            people: How many face the decision each year; by default the eligible people.
            years: For how many years; the first is not discounted.
            discount: The yearly rate.

        Returns:
            A row for each set, and for each `wtp` of a list: `evppi` in the objective's unit, its
            `se` and its `share_of_evpi`. The population objectives add its value in `money`.
            `people` or `years` add `total`, and `total_money`, for everyone affected.
        """
        from bdcea.questions import information

        multiplier = information.population_multiplier(
            state_of(self), objective, people, years, discount
        )
        table = information.evppi(state_of(self), parameters, objective, wtp, method)
        information.add_totals(table, "evppi", multiplier)
        return table

    def evsi(
        self,
        parameters: str | Names,
        n: Numbers | Mapping[str, Numbers],
        *,
        study: Study,
        sd: Numbers | Mapping[str, float] | None = None,
        objective: Objective = "cost_effectiveness",
        people: float | None = None,
        years: int | None = None,
        discount: float = 0.035,
        fixed_cost: float | None = None,
        cost_per_participant: float | None = None,
        seed: int = 0,
    ) -> pd.DataFrame:
        """The expected value of sample information: what a study of a given size is worth.

        Args:
            parameters: A name or a list, with one for each arm or group that the study observes.
            n: The size of each arm, or a list of sizes to compare. For unequal arms, a dict of
                those by parameter: the rows are then the `participants` in all, with their `arms`.
            study: `"binomial"` counts events with the parameter as their probability, `"poisson"`
                with it as their rate, and `"normal"` takes the mean of observations around it.
                Or a function of a table of these parameters' draws, one size and a NumPy
                generator, which returns one simulated study's summaries for each draw.
            sd: For `"normal"`, the standard deviation of one observation: one number, or a list or
                dict with one for each parameter.
            objective: `"cost_effectiveness"`, `"health"`, `"equity"` or `"welfare"`.
            people: How many face the decision each year; by default the eligible people.
            years: For how many years; the first is not discounted.
            discount: The yearly rate.
            fixed_cost: What the study costs at any size.
            cost_per_participant: What each participant in every arm adds to that.
            seed: For the simulated studies.

        Returns:
            A row for each size, in the order given: `evsi` in the objective's unit, its `se` and
            its `share_of_evpi`. The population objectives add its value in `money`. `people` or
            `years` add `total`, and `total_money`, for everyone affected. Costs add the study's
            `cost`, its expected net benefit `enbs`, and `best`, which marks the size with the
            highest. If even that `enbs` is negative, none of the sizes is worth its cost.
        """
        from bdcea.questions import information, sample_information

        multiplier = information.population_multiplier(
            state_of(self), objective, people, years, discount
        )
        costs = sample_information.costs(fixed_cost, cost_per_participant, multiplier)
        table = sample_information.evsi(state_of(self), parameters, n, study, sd, objective, seed)
        information.add_totals(table, "evsi", multiplier)
        if costs is not None:
            sample_information.add_net_benefit(table, costs)
        return table

    def ancova(
        self,
        parameters: ParameterSets | None = None,
        *,
        objective: Objective = "cost_effectiveness",
    ) -> pd.DataFrame:
        """Each parameter's or set's `share` of the variance of each comparison's objective.

        The model is linear, and the last row, `unexplained`, brings the shares to 1. Correlated
        parameters divide what they explain together, so their order does not matter. Some
        variance is explained by chance alone, and `adjusted` is the share with that taken off.
        """
        from bdcea.questions import variance

        return variance.ancova(state_of(self), parameters, objective)

    def risk_aversion(self, r: Numbers) -> pd.DataFrame:
        """The analysis with net benefit b replaced by (1 − e^(−rb)) / r, for one or more r.

        Rows are r, comparison and willingness to pay. `eib` and `evpi` are in units of utility, and
        NaN where that is beyond a double's range. `certainty_equivalent` (A's less B's) and
        `certainty_equivalent_evpi` are in money and always there, and they choose `best`.
        It warns when r is so large that a few of the worst draws decide.
        """
        from bdcea.questions import attitudes

        return attitudes.risk_aversion(state_of(self), r)

    def market_loss(self, shares: Numbers | Mapping[str, float]) -> pd.DataFrame:
        """The expected `loss` per person when strategies share the market, and the `evpi`.

        `shares` is a dict by strategy, or a list in their order, and sums to 1 or to 100.
        """
        from bdcea.questions import attitudes

        return attitudes.market_loss(state_of(self), shares)

    def priority_weighted(
        self, weight: PriorityWeight | Preset, recipient_health: ByGroupLike, *, level: float = 0.95
    ) -> pd.DataFrame:
        """Each comparison with gains weighted by their recipients' lifetime health.

        Args:
            weight: A `PriorityWeight`, or the name of a preset.
            recipient_health: Lifetime health without treatment: a number, one value per group, or
                draws × groups.
            level: The coverage of the `_lower` and `_upper` limits.

        Returns:
            The weighted `effect` per eligible person, `cost`, their ratio `icer`, and `eib`, in
            which cost counts by the `opportunity_cost_weight` of those who bear it. So it is not
            `icer` that is to be compared with the willingness to pay but `break_even`, the value
            at which `eib` is 0. With a population, also the weighted total `nhb`.
        """
        from bdcea.questions import priority

        return priority.priority_weighted(state_of(self), weight, recipient_health, level)

    def pooled(self, characteristic: str) -> Self:
        """The result whose groups are the levels of one of the population's `characteristics`.

        People, benefits and costs add, draw by draw, so total health and every cost-effectiveness
        result are unchanged. It has a gap if the characteristic is `ranked`. Its welfare ignores
        inequality within a level. Change the population or the recipients before pooling.
        """
        from bdcea.questions import pooling

        return type(self)(pooling.pooled(state_of(self), characteristic))

    def financial_protection(
        self,
        income: float,
        gini: float,
        *,
        episodes: str | None = None,
        threshold: float = 0.1,
        poverty_line: float | None = None,
        level: float = 0.95,
    ) -> pd.DataFrame:
        """The spending and hardship that each group is spared: extended cost-effectiveness.

        It needs groups ranked by income, and `cost_parts` whose payer is `"patient"`. Those must be
        each strategy's own totals for one year. Uptake counts, and adherence does not.

        Args:
            income: The population's mean income in a year, in the result's currency.
            gini: The Gini index of income, such as 0.4.
            episodes: The one of the `other_outcomes` that is a person's probability of the episode
                for which they pay. By default everyone pays the mean amount.
            threshold: The share of income above which spending is catastrophic.
            poverty_line: The income in a year below which a person is poor.
            level: The coverage of the `_lower` and `_upper` limits.

        Returns:
            By comparison and group, `spending_averted`, and the cases `catastrophic_averted` and
            `poverty_averted`, each with its limits. The last is NaN without a poverty line.
        """
        from bdcea.questions import financial_protection

        return financial_protection.financial_protection(
            state_of(self), income, gini, episodes, threshold, poverty_line, checks.level(level)
        )

    def dominance(self) -> pd.DataFrame:
        """Pareto, Lorenz and generalised Lorenz dominance, for each comparison "A vs B".

        `expected` compares mean health: A `dominates`, is `dominated`, they are `equal`, or
        `neither`. `p_dominates` and `p_dominated` are shares of the draws.
        """
        from bdcea.tables import dominance

        return dominance.dominance(state_of(self))

    def scenarios(self, scenarios: Scenarios, *, executor: Executor | None = None) -> pd.DataFrame:
        """The impacts, net benefit and EVPIs under each named set of settings, or run of the model.

        A run is `effects` and `costs`, beside any settings, or one of the tables of `read_runs()`.
        `eib_change` and the like are changes from this result, `best` is the most cost-effective
        strategy, and `turns` names each verdict that is not this result's.

        A scenario that fails warns by name, and keeps its rows with the reason in `error`.
        `executor` is any `concurrent.futures` executor, or a Dask client.
        """
        from bdcea.questions.scenarios import named_scenarios

        return named_scenarios(state_of(self), scenarios, executor)

    def sweep(
        self, *, executor: Executor | None = None, **settings: Iterable[object]
    ) -> pd.DataFrame:
        """As `scenarios`, for every combination of the settings' values.

        Each setting takes a list of values, or a dict by label, and is a level of the index.
        """
        from bdcea.questions.scenarios import sweep

        return sweep(state_of(self), settings, executor)

    def sensitivity(self, column: str | None = None, **ranges: Iterable[object]) -> pd.DataFrame:
        """The range of one column as each setting moves alone, widest first.

        Args:
            column: A number of `impact`, or `"eib"`; by default `ede_gain`, or `nhb` without
                baseline health, or `eib` without a population.
            **ranges: Each setting's values, in place of the usual ranges. Two values of `eta` are
                the ends of a range, and the points of the grid between them are tried too.

        Returns:
            For each comparison and setting, the `base`, `low`, `high` and `swing`, and the values
            `low_at` and `high_at`. A setting that does not move the column is left out, with a
            warning, and is listed in `attrs["left_out"]`.
        """
        from bdcea.questions import sensitivity

        table = sensitivity.sensitivity(self, column, ranges)
        if text := sensitivity.left_out_text(table):
            warn(f"sensitivity: {text}")
        return table

    def nice_table(self) -> pd.DataFrame:
        """Benefit, opportunity cost and net benefit by group, in total, and the gap's change."""
        from bdcea.tables import nice

        return nice.nice_table(self)
