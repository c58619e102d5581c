"""What a result found, in sentences. The summary and every report use the same ones."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import pandas as pd

from bdcea import formats
from bdcea.formats import exact, number, percent
from bdcea.questions.result import Analysis
from bdcea.tables import choice, comparisons, inputs, needs, terms
from bdcea.tables.comparisons import Pair

MOST_COMPARISONS = 12
"""Sentences are written for this many; the tables have them all."""


class Findings:
    def __init__(self, result: Analysis) -> None:
        self.result, self.pairs = result, comparisons.pairs(result)
        self.origin = inputs.origin(result)
        self.unit, self.units = result.unit, formats.plural(result.unit)
        self.per_person = terms.per_person(result)
        self.sampled = result.n_draws > 1
        self.has_health = needs.has_health(result)
        self._limits: dict[str, dict[str, tuple[float, float]]] = {}

    @cached_property
    def impact(self) -> dict[Any, dict[Any, Any]]:
        return self.result.impact.to_dict("index")

    @cached_property
    def incremental(self) -> dict[Any, dict[Any, Any]]:
        return self.result.incremental.to_dict("index")

    @cached_property
    def turns(self) -> dict[Any, dict[Any, Any]]:
        return self.result.trade_off.to_dict("index")

    @cached_property
    def net_benefit_by_group(self) -> "pd.Series[float]":
        return self.result.by_group["net_benefit"]

    def money(self, amount: float) -> str:
        return formats.money(amount, self.result.currency)

    def health(self, amount: float) -> str:
        return f"{number(amount)} {self.unit if number(amount) == '1' else self.units}"

    def limits(self, pair: Pair, statistic: str) -> tuple[float, float]:
        if pair.label not in self._limits:
            self._limits[pair.label] = comparisons.limits(self.result, pair)
        return self._limits[pair.label][statistic]

    def _interval(
        self, pair: Pair, statistic: str, show: Callable[[float], str], sign: float = 1
    ) -> str:
        low, high = sorted(sign * end for end in self.limits(pair, statistic))
        return f" (95% interval {show(low)} to {show(high)})" if low < high else ""

    def _change(
        self, pair: Pair, statistic: str, up: str, down: str, same: str, chance: str
    ) -> str:
        """Such as "rises by 12 QALYs (95% interval 3 to 20), with a 99% chance of a rise"."""
        row = self.impact[pair.label]
        mean = row[statistic]
        interval = self._interval(pair, statistic, number, -1 if mean < 0 else 1)
        text = f"{up if mean > 0 else down} by {self.health(abs(mean))}" if mean else same
        if not self.sampled or (not mean and not interval):
            return text
        return f"{text}{interval}; the probability that it {up} is {percent(row[chance])}"

    def for_each_comparison(self, sentence: Callable[[Pair], str]) -> list[str]:
        pairs = self.pairs
        more = len(pairs) - MOST_COMPARISONS
        rest = [f"The tables have {more:,} more comparisons."] if more > 0 else []
        return [sentence(pair) for pair in pairs[:MOST_COMPARISONS]] + rest

    def best_choice(self) -> str:
        best, sure, _ = choice.best_choice(self.result, "cost_effectiveness")
        text = f"At {self.money(self.result.wtp)} per {self.unit}, the best choice is {best}"
        text += self._tie("cost_effectiveness")
        if self.sampled:
            text += f". Its probability of being best is {percent(sure)}"
        return text + "."

    def _tie(self, objective: str) -> str:
        tied = choice.tied_with_best(self.result, objective)
        return f", tied with {formats.series(tied[:MOST_COMPARISONS])}" if tied else ""

    def sample_warning(self, objective: str) -> str:
        """A warning if the best choice is within Monte Carlo error of another; otherwise empty."""
        rivals = choice.close_rivals(self.result, objective)
        if not rivals:
            return ""
        best = choice.best_choice(self.result, objective).best
        others = formats.series(rivals[:MOST_COMPARISONS])
        return (
            f"Warning: on {objective.replace('_', '-')}, the lead of {best} over {others} "
            "is within Monte Carlo error, so more draws could change the best choice."
        )

    def where_it_changes(self) -> str:
        points, (first, *later) = self.result.break_even, choice.best_by_wtp(self.result)
        if not later:
            return f"{first} is the best choice at any positive willingness to pay."
        steps = [f"{first} below {self.money(points[0])}"]
        steps += [f"{name} above {self.money(p)}" for name, p in zip(later, points, strict=True)]
        return f"The best choice changes with the willingness to pay: {', then '.join(steps)}."

    def dominated(self) -> str:
        table, sentences = self.result.frontier, []
        for status in ("dominated", "extendedly dominated"):
            if names := list(table.index[table["status"] == status]):
                sentences.append(
                    f"{formats.series(names)} {'is' if len(names) == 1 else 'are'} {status}."
                )
        return " ".join(sentences)

    def increment(self, pair: Pair) -> str:
        row = self.incremental[pair.label]
        extra_effect, extra_cost = row["effect"], row["cost"]
        effect = "has the same effect"
        if extra_effect:
            effect = f"{'gains' if extra_effect > 0 else 'loses'} {self.health(abs(extra_effect))}"
        cost = "costs the same"
        if extra_cost:
            cost = f"costs {self.money(abs(extra_cost))} {'more' if extra_cost > 0 else 'less'}"
        verdict = f"so it is {row['verdict']}"
        if row["verdict"].startswith("more"):
            verdict = f"an ICER of {self.money(row['icer'])} per {self.unit}"
        elif row["verdict"].startswith("less"):
            verdict = f"saving {self.money(row['icer'])} per {self.unit} lost"
        text = (
            f"{pair.label}: {effect} and {cost} {self.per_person}, {verdict}. Net benefit is "
            f"{self.money(row['eib'])}{self._interval(pair, 'eib', self.money)}"
        )
        if self.sampled:
            text += (
                f"; the probability that it is cost-effective is {percent(row['p_cost_effective'])}"
            )
        return text + "."

    def value_of_information(self) -> str:
        value = choice.best_choice(self.result, "cost_effectiveness").evpi
        if not self.sampled:
            return ""
        if value == 0:
            return (
                "No draw favours another strategy, so more research would not change this choice."
            )
        return f"Removing all uncertainty would be worth {self.money(value)} {self.per_person}."

    def distribution(self, pair: Pair) -> str:
        """Health, the gap, and who gains and loses: none of it depends on η."""
        row = self.impact[pair.label]
        health = self._change(pair, "nhb", "rises", "falls", "does not change", "p_health")
        sentences = [f"{pair.label}: net of opportunity cost, total health {health}."]
        if not math.isnan(row["gap_reduction"]):
            gap = self._change(
                pair, "gap_reduction", "narrows", "widens", "does not change", "p_gap"
            )
            sentences.append(f"The gap between the most and least disadvantaged fifths {gap}.")
        if len(self.result.groups) > 1:
            sentences.append(self._winners(pair))
        return " ".join(sentences)

    def gap_in_brief(self) -> str:
        parts = []
        for label in self.result.comparisons[:MOST_COMPARISONS]:
            fall = self.impact[label]["gap_reduction"]
            moves = f"{'narrows' if fall > 0 else 'widens'} by {self.health(abs(fall))}"
            parts += [] if math.isnan(fall) else [f"{moves if fall else 'is unchanged'} ({label})"]
        lead = "The gap between the most and least disadvantaged fifths"
        return f"{lead} {formats.series(parts)}." if parts else ""

    def _winners(self, pair: Pair) -> str:
        net = self.net_benefit_by_group.xs(pair.label).to_numpy()
        parts = []
        for verb, some in (("gain", net > 0), ("lose", net < 0)):
            names = [group for group, is_in in zip(self.result.groups, some, strict=True) if is_in]
            if some.all():
                return f"Every group {verb}s health on average."
            if names:
                who = formats.series(names) if len(names) <= 6 else f"{len(names):,} groups"
                parts.append(f"{who} {verb}{'s' * (len(names) == 1)}")
        return f"On average {'; '.join(parts)}." if parts else "No group gains or loses on average."

    def aversion(self) -> str:
        return f"{self.result.welfare.capitalize()} η = {exact(self.result.eta)}"

    def trade_off(self, pair: Pair) -> str:
        equity = self._change(
            pair, "equity_gain", "improves", "worsens", "does not change", "p_equity"
        )
        welfare = self._change(pair, "ede_gain", "rises", "falls", "does not change", "p_welfare")
        up, across = self.impact[pair.label]["quadrant"].split("-")
        return (
            f"{pair.label}: {up}-{across} for health and equity. Equity {equity}. "
            f"Welfare, which counts both, {welfare}. {self._turn(pair)}"
        )

    def _turn(self, pair: Pair) -> str:
        favoured, eta = self.turns[pair.label]["favoured"], self.turns[pair.label]["critical_eta"]
        name, etas = self.result.strategies[pair.a], self.result.eta_grid
        within = f"from {exact(etas[0])} to {exact(etas[-1])}"
        if favoured in ("always", "never"):
            return f"{name} is favoured at {'every' if favoured == 'always' else 'no'} η {within}."
        if favoured == "mixed":
            return f"The verdict turns more than once for η {within}, first at η = {number(eta)}."
        return f"The verdict turns at η = {number(eta)}: {name} is favoured {favoured} that."

    def best_by(self, objective: str) -> str:
        best, sure, evpi = choice.best_choice(self.result, objective)
        if best is None:
            return ""
        aim = {"health": "total health", "equity": "equity alone"}.get(objective, objective)
        text = f"For {aim}, the best choice is {best}"
        text += self._tie(objective)
        if self.sampled:
            text += (
                f" (probability {percent(sure)}; perfect information is worth {self.health(evpi)})"
            )
        return text + "."
