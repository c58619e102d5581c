"""The facts about a result from which the summary and every report are worded."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from bdcea import formats, units
from bdcea.arrays import FloatArray
from bdcea.questions.result import Analysis
from bdcea.tables import choice, comparisons, equity, inputs, needs, terms
from bdcea.tables.comparisons import Comparison

MOST_COMPARISONS = 12
"""The summary, sentences and figures cover this many; a report's tables have them all."""


class Findings:
    """Each fact is computed once, when it is first needed."""

    def __init__(self, result: Analysis, weighted: bool = True, brief: bool = False) -> None:
        """Unless `weighted`, whatever depends on η is to be left out.

        If `brief`, impacts on the population have no intervals, which saves time.
        """
        self._brief = brief
        self.result, self.pairs = result, comparisons.pairs(result)
        self.origin, self.uncertain = inputs.origin(result), inputs.uncertain(result)
        self.unit, self.units = formats.singular(result.unit), formats.plural(result.unit)
        self.averts = units.burden(result.unit) is not None
        """Whether the effect is ill health averted, so that a loss is more of it."""
        self.currency, self.per_person = result.currency, terms.per_person(result)
        self.has_people, self.has_gap = result.population is not None, needs.has_gap(result)
        self.has_health = needs.has_health(result)
        self.weighted = weighted and self.has_health
        self.sampled = any(self.uncertain.values())
        """Whether any input has draws, so that there are intervals."""
        self.probabilistic = self.uncertain["effect"] or self.uncertain["cost"]
        """Whether the model's outcomes have draws. If not, no choice is given a probability."""
        self._means: dict[Comparison, dict[str, Any]] = {}
        self._limits: dict[Comparison, dict[str, tuple[float, float]]] = {}
        self._rankings: dict[str, list[choice.Rank]] = {}

    def means(self, pair: Comparison) -> dict[str, Any]:
        if pair not in self._means:
            self._means[pair] = comparisons.means(self.result, pair)
        return self._means[pair]

    def limits(self, pair: Comparison) -> dict[str, tuple[float, float]]:
        if pair not in self._limits:
            self._limits[pair] = comparisons.limits(self.result, pair, impacts=not self._brief)
        return self._limits[pair]

    def estimates(self, pairs: Sequence[Comparison]) -> pd.DataFrame:
        """A row of means for each comparison, with limits such as `eib_lower` and `eib_upper`."""
        rows = [
            self.means(pair)
            | {
                f"{name}_{end}": limit
                for name, limits in self.limits(pair).items()
                for end, limit in zip(("lower", "upper"), limits, strict=True)
            }
            for pair in pairs
        ]
        return pd.DataFrame(rows, pd.Index([pair.label for pair in pairs], name="comparison"))

    def ranking(self, objective: str = "cost_effectiveness") -> list[choice.Rank]:
        if objective not in self._rankings:
            self._rankings[objective] = choice.ranking(self.result, objective)
        return self._rankings[objective]

    def between(self, a: str, b: str) -> Comparison:
        return comparisons.between(self.result, *map(self.result.strategies.index, (a, b)))

    def names(self, pair: Comparison) -> tuple[str, str]:
        return self.result.strategies[pair.a], self.result.strategies[pair.b]

    def rivals(self, first: str, second: str) -> Comparison:
        """Two strategies with the second set against the first, unless it is current practice."""
        if second == self.result.comparator:
            return self.between(first, second)
        return self.between(second, first)

    @cached_property
    def best(self) -> str:
        """The most cost-effective strategy."""
        return self.ranking()[0].name

    @cached_property
    def equivalents(self) -> list[str]:
        """The other strategies with the best one's mean cost and effect."""
        tied = (rank.name for rank in self.ranking()[1:] if rank.tied)
        verdicts = {name: self.means(self.between(name, self.best))["verdict"] for name in tied}
        return [name for name, verdict in verdicts.items() if verdict == "equivalent"]

    @cached_property
    def runner_up(self) -> str | None:
        """The next best that can be told from the best; None if they are all alike."""
        for rank in self.ranking()[1:]:
            row = self.means(self.between(rank.name, self.best))
            differs = any(abs(row.get(name, 0)) > 0 for name in ("gap_reduction", "equity_gain"))
            if differs or rank.name not in self.equivalents:
                return rank.name
        return None

    @cached_property
    def gaps(self) -> FloatArray | None:
        return equity.gaps(self.result) if self.has_gap else None

    @cached_property
    def gap_is_usual(self) -> bool:
        """Whether the disadvantaged have less health under every strategy.

        Only then does a shift of health to them always narrow the gap.
        """
        return self.gaps is None or bool((self.gaps > 0).all())

    @property
    def gap_name(self) -> str:
        """What `gap_reduction` is called."""
        return "Fall in the gap" if self.gap_is_usual else "Shift to the disadvantaged"

    def heading(self, words: str, statistic: str) -> str:
        """A statistic's words with its unit."""
        return f"{words} ({terms.statistic_unit(self.result, statistic)})"

    @property
    def aversion(self) -> str:
        return f"{self.result.welfare.capitalize()} η = {formats.exact(self.result.eta)}"

    def price(self, amount: float) -> str:
        """A setting in money, as it was given."""
        return formats.money(amount, self.currency)

    def money(self, amount: float) -> str:
        """An estimate in money, for a sentence."""
        return formats.rounded_money(amount, self.currency)

    def health(self, amount: float) -> str:
        """The size of a change in health, for a sentence whose verb says which way it goes."""
        return units.amount(formats.rounded(amount), self.unit)

    def change(self, amount: float, ending: str = "s") -> str:
        """Such as "loses 833 QALYs", or "causes 833 more DALYs". `ending` is the verb's."""
        gain, loss = ("avert", "cause") if self.averts else ("gain", "lose")
        size = units.amount(formats.rounded(abs(amount)), self.unit, self.averts and amount < 0)
        return f"{loss if amount < 0 else gain}{ending} {size}"

    def against(self, amount: float) -> str:
        """The word between a `change` and what it is set against."""
        return "than" if self.averts and amount < 0 else "against"

    @property
    def displaces_one(self) -> str:
        one = units.amount("one", self.unit, self.averts)
        return f"{'causes' if self.averts else 'displaces'} {one}"

    def how_sure(self, share: float) -> str:
        """Such as "probability 66%". Draws cannot show a certainty, so none is claimed."""
        draws = f"{self.result.n_draws:,} draws"
        if share > 1 - 1e-9:
            return f"in all {draws}"
        if share == 0:
            return f"in none of the {draws}"
        if not 0.001 <= share <= 0.999:
            return f"probability {'over 99.9%' if share > 0.5 else 'under 0.1%'}"
        return f"probability {share:.{0 if 0.01 <= share <= 0.99 else 1}%}"
