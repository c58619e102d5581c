"""A result's draws and settings: as they were given, and with their defaults filled in."""

import copy
from typing import Any, cast

import numpy as np
import pandas as pd

from bdcea import formats
from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.settings import SETTINGS as SETTINGS
from bdcea.analysis.settings import Changes
from bdcea.arrays import FloatArray
from bdcea.inputs import draw_labels, outcomes, parts, prices, tidy
from bdcea.inputs.population import Population
from bdcea.inputs.recipients import Recipients
from bdcea.tables import indexes


class Settings(ResultBase):
    @property
    def draws(self) -> pd.DataFrame:
        """The model's output as the tidy table that was analysed, which `dcea()` takes back.

        It has `strategy`, `effect` and `cost` per person treated, with `draw` and `group` if there
        are several. Parts and other outcomes are in columns such as `cost: Drug` and
        `outcome: Life years`. Costs are at list price. Strategies that were dropped are not in it.
        """
        state = state_of(self)
        model = state.outcomes
        count, _, groups = model.effect.shape
        # In the order in which they were given, since inputs without labels follow that order.
        order = np.arange(count) if model.given_order is None else np.argsort(model.given_order)
        axes: dict[str, Any] = {}
        if count > 1:
            axes["draw"] = draw_labels.for_tables(model.draws, count)[order]
        axes["strategy"] = model.strategies
        if model.groups or groups > 1:
            axes["group"] = model.groups or state.groups or range(1, groups + 1)
        rows = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
        values = {"effect": model.effect[order].ravel(), "cost": model.cost[order].ravel()}
        for kind, prefix in tidy.PREFIXES.items():
            values |= {prefix + name: x[order].ravel() for name, x in getattr(model, kind).items()}
        table = rows.to_frame(index=False).assign(**values)
        stated = {
            outcomes.SOURCE: model.source,
            outcomes.NOTE: model.note,
            outcomes.READING: model.reading,
            outcomes.COMPARATOR: state.comparator,
            outcomes.CURRENCY: state.currency,
            outcomes.UNIT: state.unit,
        }
        table.attrs = {key: value for key, value in stated.items() if value is not None}
        return table

    @property
    def settings(self) -> Changes:
        """Every keyword argument of `dcea()` as it was given, with `questions` and `about`.

        One that was left to follow a rule, as the threshold follows `wtp`, is None here. So
        `dcea(result.draws, **result.settings)` is the same analysis. Parts and other outcomes are
        in `draws`, and so None here. Price cuts are here, but do not show when they are printed.
        """
        state = state_of(self)
        given = {name: state.as_given(name) for name in SETTINGS}
        return cast(Changes, given | record_of(self))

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

    @property
    def payers(self) -> dict[str, str]:
        """Who pays for each part of the cost."""
        return dict(state_of(self).costing.payers)

    @property
    def perspective(self) -> str:
        """Whose costs the cost-effectiveness results count: `"health"` or `"societal"`."""
        return state_of(self).perspective

    @property
    def severity(self) -> float:
        """The weight on health gains in the cost-effectiveness results."""
        return state_of(self).severity or 1.0


def record_of(result: ResultBase) -> dict[str, Any]:
    """A copy of the result's `questions` and `about`."""
    state = state_of(result)
    record: dict[str, Any] = copy.deepcopy({"questions": state.questions, "about": state.about})
    for changes in (record["questions"] or {}).get("scenarios", {}).values():
        if isinstance(changes, dict) and isinstance(changes.get("price_cuts"), dict):
            changes["price_cuts"] = prices.Confidential(changes["price_cuts"])
    return record


def stated(result: Settings, name: str) -> float | str | None:
    """A setting in force as a number or a few words, for a report; None if it is unset.

    Of a price cut it says only where it falls.
    """
    state = state_of(result)
    if name == "price_cuts":
        cuts = [f"{s}: {part}" for s, by_part in state.costing.cuts.items() for part in by_part]
        return f"{', '.join(cuts)} (size not shown)" if cuts else None
    if name in parts.KINDS:
        return ", ".join(getattr(state.outcomes, name)) or None
    if name == "payers":
        return ", ".join(f"{part}: {who}" for part, who in (state.payers or {}).items()) or None
    if name == "severity":
        return state.severity
    if name == "perspective" and state.perspective == "health" and not state.payers:
        return None
    if SETTINGS[name].holds in ("text", "number") and hasattr(Settings, name):
        return cast(float | str, getattr(result, name))
    given = state_of(result).as_given(name)
    if isinstance(given, Population):
        return given.name or "as given"
    return given if given is None or isinstance(given, float) else _words(given) or "as given"


def _words(value: Any) -> str:
    """Text, numbers, or short lists and dicts of them; empty for anything else.

    >>> _words({"Drug": {"Price": 0.4}, "Surgery": [1, 2]})
    'Drug: Price: 0.4, Surgery: 1, 2'
    """
    if isinstance(value, str | int | float):
        return value if isinstance(value, str) else formats.exact(value)
    if not isinstance(value, dict | list | tuple) or len(value) > 12:
        return ""
    parts = [_words(part) for part in (value.values() if isinstance(value, dict) else value)]
    if not all(parts):
        return ""
    if isinstance(value, dict):
        parts = [f"{key}: {part}" for key, part in zip(value, parts, strict=True)]
    return (" vs " if isinstance(value, tuple) else ", ").join(parts)


def in_force(result: Settings, weighted: bool = True) -> dict[str, float | str]:
    """Each setting that the results rest on. Unless they are `weighted`, none that sets η."""
    has_people = result.population is not None
    applies = {"all": True, "distribution": has_people, "welfare": has_people and weighted}
    names = (name for name, setting in SETTINGS.items() if applies[setting.affects])
    return {name: value for name in names if (value := stated(result, name)) is not None}
