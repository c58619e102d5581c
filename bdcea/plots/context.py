"""What every figure starts from: a result, its styles, and the words for its axes."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea import checks, formats
from bdcea.arrays import FloatArray
from bdcea.errors import InputError
from bdcea.plots import marks
from bdcea.plots.chart import INK, MARKERS, MUTED, Axis, Chart, Mark, Panel, Style
from bdcea.plots.themes import Palette
from bdcea.questions.result import Analysis
from bdcea.tables import costing, inputs, needs, terms
from bdcea.tables.comparisons import Comparison, pairs

MOST_POINTS = 24_000
"""The most draws that a figure shows, over all its clouds."""
MOST_WITH_SHARES = 4
"""Quadrants have room for the shares of this many comparisons."""
MOST_WITH_BANDS = 4


class Series(NamedTuple):
    """One comparison of one result, as a figure shows it."""

    result: Analysis
    pair: Comparison
    name: str
    style: Style


@dataclass
class Context:
    analysis: Analysis | None
    palette: Palette
    most_points: int = MOST_POINTS
    notes: list[str] = field(default_factory=list)
    by_comparison: bool = False
    """Whether the figure has asked for the comparisons."""

    @property
    def result(self) -> Analysis:
        if self.analysis is None:
            raise InputError("This figure needs a result: call it as result.plot.NAME().")
        return self.analysis

    @property
    def units(self) -> str:
        return formats.plural(self.result.unit)

    @property
    def unit(self) -> str:
        return formats.singular(self.result.unit)

    def money(self, amount: float) -> str:
        return formats.money(amount, self.result.currency)

    def need_draws(self, figure: str) -> None:
        needs.need_draws(self.result, figure)

    def need_health(self, figure: str) -> None:
        needs.need_health(self.result, figure)

    def per_person(self) -> str:
        return terms.per_person(self.result)

    def note(self, text: str) -> None:
        if text and text not in self.notes:
            self.notes.append(text)

    def note_wtp(self) -> None:
        self.note(f"At {self.money(self.result.wtp)} per {self.unit}.")
        self.note_valuation()

    def note_valuation(self) -> None:
        if words := costing.valuation(self.result):
            self.note(f"Cost-effectiveness is with {words}.")

    def note_threshold(self) -> None:
        self.note(_threshold(self.result))

    def note_eta(self) -> None:
        self.note(_eta(self.result))

    def note_basis(self, statistic: str) -> None:
        """State the settings on which a statistic depends."""
        if statistic in ("eib", "icer", "p_cost_effective", "evpi_cost_effectiveness"):
            self.note_wtp()
            return
        self.note_threshold()
        if statistic in (*terms.DEPEND_ON_ETA, "evpi_equity", "evpi_welfare"):
            self.note_eta()

    def note_differences(self, compared: list[Series], with_eta: bool) -> None:
        """State the settings of overlaid results where they are not this one's."""
        for series in compared:
            for words in (_threshold, _eta)[: 1 + with_eta]:
                if words(series.result) != words(self.result):
                    name = series.name.removesuffix(f": {series.pair.label}")
                    self.note(f"For {name}: {words(series.result)}")

    def shades(self, band: bool | None, compared: list[Series]) -> bool:
        """Whether to draw interval bands, of which more than a few cannot be told apart."""
        if all(series.result.n_draws == 1 for series in compared) or band is False:
            return False
        shaded = bool(band) or len(compared) <= MOST_WITH_BANDS
        self.note("Bands are 95% intervals." if shaded else "Intervals are left out for clarity.")
        return shaded

    def leading(self, values: "pd.Series[float]", top: int) -> "pd.Index[Any]":
        """The labels of the `top` largest values."""
        kept = values.nlargest(checks.whole(top, "top", 1, 100)).index
        if len(kept) < len(values):
            self.note(f"The {len(kept)} largest of {len(values):,} are shown.")
        return kept

    def strategy_lines(self, table: pd.DataFrame, role: str) -> list[Mark]:
        return [
            marks.line(name, role, table.index, table[name], self.palette.strategy(at))
            for at, name in enumerate(self.result.strategies)
        ]

    def statistic_axis(self, name: str) -> Axis:
        words = terms.STATISTICS.get(
            name, name.replace("evpi_", "EVPI for ").replace("icer", "ICER")
        )
        unit = terms.statistic_unit(self.result, name)
        return Axis(f"{words} ({unit})" if unit else words, percent=name.startswith("p_"))

    def series(self, others: object = None) -> list[Series]:
        """The comparisons, each in the colour of the strategy that sets it apart."""
        self.by_comparison, compared = True, pairs(self.result)
        firsts = [pair.a for pair in compared]
        listed = []
        for at, pair in enumerate(compared):
            style = self.palette.strategy(
                pair.b if len(set(firsts)) == 1 < len(compared) else pair.a
            )
            if len(compared) > len(set(firsts)) > 1:
                style = replace(self.palette.nth(at + 1), color=style.color)
            listed.append(Series(self.result, pair, pair.label, style))
        position = len(self.result.strategies)
        for name, other in self._others(others):
            self.note(inputs.origin(other).note or "")
            for pair in pairs(other):
                listed.append(
                    Series(other, pair, f"{name}: {pair.label}", self.palette.nth(position))
                )
                position += 1
        return listed

    def _others(self, others: object) -> Iterator[tuple[str, Analysis]]:
        if others is None:
            return
        listed = list(others) if isinstance(others, Iterable) else [others]
        named = (
            dict(others)
            if isinstance(others, Mapping)
            else {f"Result {at}": other for at, other in enumerate(listed, 2)}
        )
        for name, other in named.items():
            if not isinstance(other, Analysis):
                raise InputError("others: needs results of dcea(), in a list or in a dict by name.")
            if (other.unit, other.currency) != (self.result.unit, self.result.currency):
                raise InputError(f"others: {name!r} has another unit or currency.")
            yield str(name), other

    def wtp_axis(self) -> Axis:
        self.note_valuation()
        return Axis(f"Willingness to pay ({self.result.currency} per {self.unit})", padding=0)

    def money_axis(self, what: str) -> Axis:
        return Axis(f"{what} ({self.result.currency} {self.per_person()})", include=(0,))

    def eta_axis(self) -> Axis:
        return Axis(f"Inequality aversion, η ({self.result.welfare.capitalize()})", padding=0)

    def group_axis(self) -> Axis:
        ordered = needs.need_population(self.result, "This figure").ordered
        label = "Group (most to least disadvantaged)" if ordered else "Group"
        return Axis(label, marks.places(self.result.groups))

    def wtp_rule(self) -> Mark:
        wtp = self.result.wtp
        return marks.vertical(wtp, f"Willingness to pay: {self.money(wtp)}")

    def eta_rules(self) -> list[Mark]:
        """Rules at the family's usual η, and at the result's η if that differs."""
        family, eta = self.result.welfare, self.result.eta
        usual = terms.usual_eta(family)
        word = "Usual value" if family == "gini" else "Elicited in England"
        rules = [marks.vertical(usual, f"{word}: η = {formats.exact(usual)}")]
        if eta != usual:
            rules.append(
                marks.vertical(
                    eta, f"In use: η = {formats.exact(eta)}", Style(INK, "dotted", width=1.0)
                )
            )
        return rules

    def cloud(self, series: Series, x: FloatArray, y: FloatArray, among: int) -> list[Mark]:
        """The draws, thinned repeatably if there are too many to draw."""
        if len(x) == 1:
            return []
        most = min(10_000, max(self.most_points // among, 500))
        if len(x) > most:
            self.note(f"{most:,} of {len(x):,} draws are shown; the statistics use them all.")
            some = np.sort(np.random.default_rng(0).choice(len(x), most, replace=False))
            x, y = x[some], y[some]
        opacity = float(np.clip(9 / np.sqrt(len(x)), 0.12, 0.7))
        style = replace(series.style, size=3.4 if len(x) < 2000 else 2.6, opacity=opacity)
        return [marks.mark("points", series.name, "draws", x, y, style)]

    def mean(self, series: Series, x: float, y: float, label: str) -> Mark:
        style = replace(series.style, size=8.5, outline=True)
        return marks.mark("points", series.name, "mean", x, y, style, label=label)

    def quadrants(
        self, names: Iterable[str], shares: list[tuple[Series, list[float]]]
    ) -> list[Mark]:
        """Text in each corner. Names and shares run NE, NW, SE, SW."""
        shares = [
            (series, by_quadrant) for series, by_quadrant in shares if not np.isnan(by_quadrant[0])
        ]
        if len(shares) > MOST_WITH_SHARES:
            self.note(f"Choose up to {MOST_WITH_SHARES} comparisons to see each quadrant's share.")
            shares = []
        elif shares:
            self.note("Corners give the share of draws in each quadrant.")
        texts = []
        corners = [(1, 1), (-1, 1), (1, -1), (-1, -1)]
        for at, (name, (east, north)) in enumerate(zip(names, corners, strict=True)):
            lines = [("", name, Style(MUTED))] * bool(name)
            lines += [
                (s.name, f"{MARKERS[s.style.marker]} {formats.percent(by_quadrant[at])}", s.style)
                for s, by_quadrant in shares
            ]
            for line, (series, text, style) in enumerate(lines if north > 0 else lines[::-1]):
                place = (east, north, line)
                texts.append(
                    marks.mark("text", series, "quadrant", 0, 0, style, text=[text], corner=place)
                )
        return texts

    def chart(self, x: Axis, y: Axis, layers: list[Mark]) -> Chart:
        return Chart([Panel(x, y, layers)])


def _threshold(result: Analysis) -> str:
    name = inputs.gradient(result)
    shares = f"{name} gradient" if name else "given shares"
    price = formats.money(result.opportunity_cost_threshold, result.currency)
    return f"Opportunity cost: {price} per {formats.singular(result.unit)}, {shares}."


def _eta(result: Analysis) -> str:
    return f"{result.welfare.capitalize()} η = {formats.exact(result.eta)}."


def probability_axis(label: str) -> Axis:
    return Axis(label, percent=True, include=(0, 1), padding=0.02)
