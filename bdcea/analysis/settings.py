"""Every setting, declared once, and how a change to some of them is checked.

Flags, `analysis.toml`, the app, saved results and reports all follow `SETTINGS`.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

import pandas as pd

from bdcea import checks
from bdcea.analysis import defaults, sources, strategy_subset
from bdcea.analysis.comparisons import Comparison, checked_pairs
from bdcea.arguments import Argument
from bdcea.equity.welfare import FAMILIES
from bdcea.errors import InputError, unknown
from bdcea.inputs import (
    draw_labels,
    frames,
    labels,
    opportunity_cost,
    parts,
    prices,
    programme_costs,
    recipients,
)
from bdcea.inputs.by_group import ByGroup
from bdcea.inputs.outcomes import Outcomes
from bdcea.inputs.parameters import Parameters
from bdcea.inputs.population import Population
from bdcea.inputs.recipients import Recipients
from bdcea.types import (
    About,
    ByGroupLike,
    Comparisons,
    Cuts,
    Gradient,
    NamedDraws,
    Names,
    Numbers,
    ParameterSource,
    Perspective,
    Questions,
    Table,
    Totals,
    Weight,
    Welfare,
)

Pair = Comparison
"""Only for the first release's pickles, which look for it here."""


class Changes(TypedDict, total=False):
    """The keyword arguments of `dcea()`, with their types."""

    strategies: Names | None
    comparator: str | None
    comparisons: Comparisons | None
    population: Population | Table | None
    recipients: Recipients | ByGroupLike | None
    programme_costs: Totals | None
    parameters: ParameterSource | None
    wtp: float
    wtp_grid: Numbers | None
    opportunity_cost_shares: Gradient | ByGroupLike
    opportunity_cost_threshold: float | None
    welfare: Welfare
    eta: float | None
    eta_grid: Numbers | None
    currency: str
    unit: str
    cost_parts: NamedDraws | None
    other_outcomes: NamedDraws | None
    payers: Mapping[str, str] | None
    perspective: Perspective
    price_cuts: Cuts | None
    severity: Weight | None
    questions: Questions | None
    about: About | None


@dataclass(frozen=True, kw_only=True)
class Setting(Argument):
    check: Callable[[Any, str, Outcomes], Any]
    """From a value and its name to what `State` holds. A default of None is not checked."""
    as_given: Callable[[Any, Outcomes], Any] = lambda value, _: value
    """From what `State` holds back to what `dcea()` takes."""
    affects: Literal["all", "distribution", "welfare"] = "all"
    """The results that it can change. A report with none of them does not state it."""


def _without_outcomes(check: Callable[[Any, str], Any]) -> Callable[[Any, str, Outcomes], Any]:
    return lambda value, name, _: check(value, name)


def _comparator(value: Any, name: str, outcomes: Outcomes) -> str:
    return outcomes.strategies[labels.find(value, outcomes.strategies, f"{name}: no strategy")]


def _label(value: Any, name: str) -> str:
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{name}: found {value!r}; it needs text, such as '£' or 'QALY'.")
    return checks.label(value, name).strip()


def _pairs_of_names(pairs: tuple[Comparison, ...], outcomes: Outcomes) -> list[tuple[str, str]]:
    return [(outcomes.strategies[pair.a], outcomes.strategies[pair.b]) for pair in pairs]


def _parameter_table(parameters: Parameters, outcomes: Outcomes) -> pd.DataFrame:
    draws = parameters.draws if outcomes.draws is None else outcomes.draws
    return parameters.table(draw_labels.for_tables(draws, len(parameters.values)))


def _totals(costs: Mapping[str, ByGroup], _: Outcomes) -> dict[str, Any]:
    def total(given: ByGroup) -> Any:
        values = given.values[:, 0].copy()
        if len(values) == 1:
            return values.item()
        return values if given.draws is None else pd.Series(values, given.draws)

    return {strategy: total(given) for strategy, given in costs.items()}


def _shares(given: str | ByGroup, _: Outcomes) -> Any:
    if isinstance(given, str):
        return given
    values = given.values.copy()
    if given.groups is None:
        return values[0].tolist() if len(values) == 1 else values
    if len(values) == 1:
        return dict(zip(given.groups, values[0].tolist(), strict=True))
    table = pd.DataFrame(values, given.draws, list(given.groups))
    return frames.without_index(table) if given.draws is None else table


_BY_STRATEGY, _BY_GROUP = ("strategy",), ("group",)
_RECIPIENTS = {
    "eligible": Argument("Who is eligible", "values", amount=True),
    "shares": Argument(
        "Shares",
        "numbers",
        "How a total of recipients divides among the groups, as 30,25,20,15,10.",
        keys=_BY_GROUP,
    ),
    "sample_size": Argument(
        "Size of the shares' sample",
        "number",
        "The people in whom the shares were observed.",
        amount=True,
    ),
    "disease": Argument(
        "Disease", "text", "ICD-10 codes, as C33-C34, whose hospital episodes divide that total."
    ),
    "ages": Argument(
        "Ages", "numbers", "The disease's first age, and the age at which to stop, as 45 80."
    ),
    "prevalence": Argument(
        "Prevalence",
        "values",
        "The share of each group that has the need, or of each level, as North=0.2 South=0.1.",
        keys=_BY_GROUP,
    ),
    "risk_factor": Argument("Risk factor", "text", "One whose prevalence in England is the need."),
    "eligibility": Argument(
        "Eligibility", "values", "The share of those in need who qualify.", keys=_BY_GROUP
    ),
    "uptake": Argument(
        "Uptake",
        "values",
        "The share of the eligible who take a strategy up: 0.6, one for each group, a file of "
        "draws, or any of those by strategy, as Drug=0.6.",
        keys=_BY_STRATEGY,
    ),
    "adherence": Argument(
        "Adherence", "values", "The share of the effect that is kept.", keys=_BY_STRATEGY
    ),
    "effect": Argument(
        "Effect multiplier", "values", "What the effect is multiplied by.", keys=_BY_STRATEGY
    ),
    "fallback": Argument("Fallback", "text", "The strategy of those who take nothing up."),
    "outcomes": Argument(
        "The outcomes are",
        help="totals, if effects and costs are already totals for each group.",
        choices={"totals": "Totals for each group"},
    ),
}
"""The arguments of `Recipients`, and the published data that can stand for two of them."""

SETTINGS = {
    "strategies": Setting(
        "Strategies",
        "names",
        "Names for unnamed strategies, or a new order for named ones.",
        check=lambda names, *_: names,  # They are a part of the outcomes: see `strategy_subset`.
        as_given=lambda names, _: list(names),
    ),
    "comparator": Setting(
        "Comparator", "text", "Current practice; by default the first strategy.", check=_comparator
    ),
    "comparisons": Setting(
        "Comparisons",
        "labels",
        'Labels such as "B vs A", or all.',
        choices={"all": "All pairs"},
        check=lambda value, _, outcomes: checked_pairs(value, outcomes.strategies),
        as_given=_pairs_of_names,
    ),
    "population": Setting(
        "Population",
        "table",
        "A built-in name, or a file.",
        check=lambda value, *_: sources.read_population(value),
        affects="distribution",
    ),
    "recipients": Setting(
        "Recipients",
        "values",
        "Eligible people by group, as 9000,7500,6000,5000,4000, or a total.",
        amount=True,
        parts=_RECIPIENTS,
        check=lambda value, *_: value if isinstance(value, Recipients) else Recipients(value),
        affects="distribution",
    ),
    "programme_costs": Setting(
        "Programme costs",
        "values",
        "Fixed costs by strategy, as Drug=4400000, or a file of draws.",
        amount=True,
        keys=_BY_STRATEGY,
        check=lambda value, _, outcomes: programme_costs.parse(value, outcomes.strategies),
        as_given=_totals,
    ),
    "parameters": Setting(
        "Parameters",
        "table",
        "A file of the model's inputs, for the value of information. It may be that of the draws.",
        check=lambda value, _, outcomes: sources.read_parameters(value, outcomes),
        as_given=_parameter_table,
    ),
    "wtp": Setting(
        "Willingness to pay",
        "number",
        "Willingness to pay for one unit of health; by default 25,000.",
        amount=True,
        default=defaults.DEFAULT_WTP,
        check=_without_outcomes(checks.not_negative),
    ),
    "wtp_grid": Setting(
        "Grid of willingness to pay",
        "numbers",
        "Where curves are given.",
        amount=True,
        check=_without_outcomes(defaults.grid),
        as_given=lambda points, _: points.tolist(),
    ),
    "opportunity_cost_shares": Setting(
        "Opportunity cost gradient",
        "numbers",
        "flat, slight, moderate, steep, reverse, or shares by group.",
        choices={name: name.capitalize() for name in opportunity_cost.GRADIENTS},
        default="flat",
        check=lambda value, *_: opportunity_cost.parse(value),
        as_given=_shares,
        affects="distribution",
    ),
    "opportunity_cost_threshold": Setting(
        "Opportunity cost threshold",
        "number",
        "The cost of displacing one unit of health; by default the willingness to pay.",
        amount=True,
        check=_without_outcomes(checks.positive),
        affects="distribution",
    ),
    "welfare": Setting(
        "Welfare family",
        "text",
        "atkinson, kolm or gini.",
        choices={"atkinson": "Atkinson", "kolm": "Kolm", "gini": "Extended Gini"},
        default="atkinson",
        check=lambda value, name, _: checks.option(value, name, FAMILIES),
        affects="welfare",
    ),
    "eta": Setting(
        "Inequality aversion",
        "number",
        "Aversion to inequality.",
        check=_without_outcomes(checks.number),
        affects="welfare",
    ),
    "eta_grid": Setting(
        "Grid of inequality aversion",
        "numbers",
        "Where profiles across the aversion to inequality are given.",
        check=_without_outcomes(defaults.grid),
        as_given=lambda points, _: points.tolist(),
        affects="welfare",
    ),
    "currency": Setting(
        "Currency",
        "text",
        "Its sign or name; by default the file's own, or pounds.",
        default=defaults.DEFAULT_CURRENCY,
        check=_without_outcomes(_label),
    ),
    "unit": Setting(
        "Unit of health",
        "text",
        "The unit of health; by default the file's own, or QALY.",
        default=defaults.DEFAULT_UNIT,
        check=_without_outcomes(_label),
    ),
    # These two become a part of the outcomes, and `result.draws` gives them back.
    "cost_parts": Setting(
        "Parts of the cost",
        "values",
        "A file of draws for each part, as Acquisition=drug.csv; by default the file's own.",
        amount=True,
        keys=("part",),
        check=lambda *_: None,
    ),
    "other_outcomes": Setting(
        "Other outcomes",
        "values",
        "A file of draws for each, as Admissions=stays.csv; by default the file's own.",
        keys=("outcome",),
        check=lambda *_: None,
    ),
    "payers": Setting(
        "Payers",
        "text",
        "Parts that the health service does not pay for, as Travel=patient or Work=society.",
        keys=("part",),
        check=_without_outcomes(prices.payers),
        as_given=lambda payers, _: dict(payers),
    ),
    "perspective": Setting(
        "Perspective",
        "text",
        "Whose costs count towards cost-effectiveness: health or societal.",
        choices={"health": "Health service", "societal": "Societal"},
        default="health",
        check=lambda value, name, _: checks.option(value, name, ["health", "societal"]),
    ),
    "price_cuts": Setting(
        "Confidential price cuts",
        "number",
        "The share taken off a part's list price, as Drug=Acquisition=25%.",
        keys=("strategy", "part"),
        confidential=True,
        check=_without_outcomes(prices.cuts),
        as_given=lambda cuts, _: {name: prices.Confidential(x) for name, x in cuts.items()},
    ),
    "severity": Setting(
        "Severity weight",
        "number",
        "What health gains are multiplied by for cost-effectiveness, such as 1.2; by default 1.",
        check=_without_outcomes(prices.severity),
    ),
}


def check_names(names: Iterable[str]) -> None:
    for name in names:
        if name not in SETTINGS:
            raise unknown("There is no setting", name, SETTINGS)


def checked(name: str, value: Any, outcomes: Outcomes) -> Any:
    if value is None and SETTINGS[name].default is None:
        return None
    return SETTINGS[name].check(value, name, outcomes)


def as_given(name: str, value: Any, outcomes: Outcomes) -> Any:
    return None if value is None else SETTINGS[name].as_given(value, outcomes)


def updated(current: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The settings after `changes`, which are checked and copied."""
    check_names(changes)
    current = _with_parts(current, changes)
    by_strategy = [name for name, each in SETTINGS.items() if each.keys == _BY_STRATEGY]
    settings = strategy_subset.with_strategies(current, changes.get("strategies"), by_strategy)
    for name, value in changes.items():
        settings[name] = checked(name, value, settings["outcomes"])
    if settings["comparator"] is None:
        settings["comparator"] = settings["outcomes"].strategies[0]
    if "welfare" in current and settings["welfare"] != current["welfare"]:
        settings |= {name: None for name in ("eta", "eta_grid") if name not in changes}

    if settings["population"] is None:
        if changes.get("recipients") is not None:
            raise InputError("recipients: need a population too, such as population='england'.")
        if settings["programme_costs"] is not None:
            raise InputError(
                "programme_costs: are totals, so they need a `population` and `recipients`, which "
                "say how many people share them. Pass those, or programme_costs=None."
            )
        settings["recipients"] = None
    elif settings["recipients"] is None:
        raise InputError(
            "recipients: are required with a population. Pass a total, counts by group, "
            "or Recipients(...)."
        )
    elif settings["recipients"].fallback is None:
        fallback = settings["comparator"]
        settings["recipients"] = recipients.changed(settings["recipients"], fallback=fallback)
    if settings["recipients"] is not None:
        settings["recipients"] = recipients.with_levels_as_labels(
            settings["recipients"], settings["population"], settings["outcomes"].strategies
        )
    settings["dropped_fallback"] = strategy_subset.dropped_fallback(current, settings)
    if "price_cuts" not in changes:
        settings["price_cuts"] = strategy_subset.remaining_cuts(current, settings)
    return settings


def _with_parts(current: Mapping[str, Any], changes: Mapping[str, Any]) -> Mapping[str, Any]:
    """The settings with any new `cost_parts` and `other_outcomes` in their outcomes."""
    given = [kind for kind in parts.KINDS if changes.get(kind) is not None]
    if not given:
        return current
    if dropped := current.get("dropped_fallback"):
        raise InputError(
            f"{given[0]}: cannot be changed once the fallback, {dropped.strategies[0]!r}, has been "
            "left out. Change them before calling set_strategies()."
        )
    groups = current["population"].groups if current.get("population") else None
    return {**current, "outcomes": parts.with_parts(current["outcomes"], changes, groups)}
