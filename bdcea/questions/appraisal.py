"""The questions that a committee asks after the base case."""

from collections.abc import Mapping

import pandas as pd

from bdcea import checks
from bdcea.analysis.base import ResultBase, state_of
from bdcea.types import OneWayObjective, ParameterSets, Table, Weight


class Appraisal(ResultBase):
    def subgroups(self, *, level: float = 0.95) -> pd.DataFrame:
        """Cost-effectiveness within each group. Outcomes by group need no population for this.

        Returns:
            By comparison and group, per eligible person: `effect`, `cost`, `icer`, `verdict`, `eib`
            with its limits `eib_lower` and `eib_upper`, and `p_cost_effective`. `best` is the
            group's best of all strategies, and `p_best` the probability that it is. `cost` has an
            equal share of any programme cost, while `best` allows for paying the whole of it
            however few groups have that strategy.
        """
        from bdcea.questions import subgroups

        return subgroups.subgroups(state_of(self), checks.level(level))

    def choice_by_group(self, *, level: float = 0.95) -> pd.DataFrame:
        """What giving each group its `best` strategy gains over the one that is best for all.

        Returns:
            One row, with `nhb`, `gap_reduction` and `ede_gain` as in `impact`. Each has `_lower`
            and `_upper` limits, and the probability that it is above 0: `p_health`, `p_gap` and
            `p_welfare`.
        """
        from bdcea.questions import subgroups

        return subgroups.choice_by_group(state_of(self), checks.level(level))

    def headroom(self, *, level: float | None = None) -> pd.DataFrame:
        """For each "A vs B", the extra cost per person treated with A at which the two are level.

        A negative value is the cut that A needs. The extra cost displaces health as any other does.

        Args:
            level: Such as 0.95, to add the `_lower` and `_upper` limits of each column.

        Returns:
            The headroom for `cost_effectiveness`, `health` and `welfare`. The last, less the first,
            is what concern for inequality is worth per patient, as long as the opportunity cost
            threshold is `wtp`. An objective that the result does not have is NaN.
        """
        from bdcea.questions import headroom

        return headroom.headroom(state_of(self), None if level is None else checks.level(level))

    def break_even_cut(self, part: str, *, level: float | None = None) -> pd.DataFrame:
        """For each "A vs B", the cut from A's list price of a part at which the two are level.

        Every other price cut stays in place. It is negative if the price could rise, and above 1
        if the part is not worth having for free.

        Args:
            part: One of the parts of the cost.
            level: Such as 0.95, to add the `_lower` and `_upper` limits of each column.

        Returns:
            A share of the list price for each objective, as in `headroom`. It is NaN where the
            objective does not count that part, or A has none of it.
        """
        from bdcea.questions import headroom

        coverage = None if level is None else checks.level(level)
        return headroom.break_even_cut(state_of(self), part, coverage)

    @property
    def breakdown(self) -> pd.DataFrame:
        """By comparison, the mean `increment` in each part of the cost and each other outcome.

        They are per eligible person, after any price cuts. A part has its `payer`, and its `share`
        of the sum of all the parts' absolute increments. An other outcome has its `cost_per_unit`:
        the extra cost that the perspective counts, over its increment.
        """
        from bdcea.questions import breakdown

        return breakdown.breakdown(state_of(self))

    def switching_values(self) -> pd.DataFrame:
        """Each η, and each opportunity cost threshold, at which the best for welfare changes.

        One moves while the other stays as it is. η covers its grid, and the threshold a factor of
        1,000 either way; `attrs["searched"]` has both ranges.

        Returns:
            A row for each change, by `setting`: its `value`, the best strategy just below it
            (`from`) and just above (`to`), the value's Monte Carlo error `mc_error`, and each of
            the two strategies' probability of being best there, `p_from` and `p_to`.
        """
        from bdcea.questions import switching

        return switching.switching_values(state_of(self))

    def one_way(
        self,
        parameters: ParameterSets | None = None,
        *,
        objective: OneWayObjective = "cost_effectiveness",
        runs: Table | None = None,
    ) -> pd.DataFrame:
        """How each of the model's inputs moves each comparison: the table of a tornado.

        Without `runs`, it is the expected objective given one input, by regression. The others vary
        as they do in the draws, so with correlated inputs this is not the effect of one alone.

        Args:
            parameters: A name or a list, each taken singly; by default all of them.
            objective: `"cost_effectiveness"`, `"health"`, `"equity"` or `"welfare"`. With `runs`,
                also `"gap"` or `"icer"`. A table of net benefits or ICERs alone shows only those.
            runs: The model's own one-way table, or what `read_one_way()` makes of it. The ends are
                then its own, `switch` is on a straight line between them, and there are no
                standard errors.

        Returns:
            By comparison and parameter, widest first. `low` and `high` are the objective at the
            input's 2.5th and 97.5th percentiles, which are `low_at` and `high_at`; for a category,
            at its worst and best levels. `switch` is the input's value between them at which the
            objective changes sign, or NaN. Those three have standard errors, such as `low_se`.
            `base` is the objective's mean, `swing` its whole range between the percentiles, and
            `correlated_with` names the input that moves most with this one, if any does.
        """
        if runs is not None:
            from bdcea.questions import one_way_runs

            return one_way_runs.ranges(self, runs, parameters, objective)
        from bdcea.questions import one_way

        return one_way.ranges(self, parameters, one_way.regression_objective(objective))[0]

    def severity_weighted(
        self, weight: "Weight | Mapping[str, Weight]", *, level: float = 0.95
    ) -> pd.DataFrame:
        """Each comparison with its extra QALYs multiplied by a severity weight.

        It takes the place of the result's own `severity`, and changes nothing else.

        Args:
            weight: Such as 1.2, or what `bdcea.shortfall` returned, or a dict of either by
                comparator: "A vs B" then takes the weight of B.
            level: The coverage of `eib_lower` and `eib_upper`.

        Returns:
            The `weight`, the weighted `effect`, `cost`, `icer`, `verdict`, `eib` with its limits,
            and `p_cost_effective`.
        """
        from bdcea.questions import severity

        return severity.severity_weighted(state_of(self), weight, checks.level(level))
