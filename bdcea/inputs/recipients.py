"""Who could have a strategy, who takes it up, and what it does for them."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, NoReturn

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.arrays import TOLERANCE, FloatArray
from bdcea.errors import InputError, warn
from bdcea.inputs import characteristics, labels, sampled_shares
from bdcea.inputs.by_group import ByGroup, by_group, common_draws
from bdcea.inputs.outcomes import NOTE, Outcomes, check_size
from bdcea.inputs.population import Population, for_each_group
from bdcea.types import ByGroupLike, ByStrategy

STEPS = ("uptake", "adherence", "effect")
_PROPORTIONS = ("prevalence", "eligibility", "uptake", "adherence")
_OPTIONS = {"sample_size": None, "outcomes": None}
"""Arguments that older pickles lack, with their defaults."""


class Recipients:
    """The staircase from need to benefit. Give `eligible` or `prevalence`.

    Each step is a number, one value per group or per level of one of the groups' characteristics,
    or draws of those. `uptake`, `adherence` and `effect` also take a dict from strategy to any of
    those; a strategy left out gets 1.

    Args:
        eligible: People with the need, by group or as a total.
        shares: How a total divides among the groups; they sum to 1 or to 100.
        prevalence: The proportion of each group with the need.
        eligibility: The proportion of those who qualify.
        uptake: The proportion of those who take the strategy up. It scales effect and cost.
        adherence: The proportion of the effect that is kept. The cost is paid in full.
        effect: A multiplier of the effect.
        fallback: The strategy whose outcomes the others get. By default it is the comparator
            when the recipients are given, and it then stays fixed.
        sample_size: The number of people in whom `shares` were observed, which may then be their
            counts. The shares get draws, so that every probability allows for their error.
        outcomes: `"totals"` if the effects and costs are already totals for each group, as from a
            transmission model. Give no need then. Results per person are per head of population.

    >>> Recipients(500, shares=[40, 60], uptake=0.8).uptake
    0.8
    """

    _given: dict[str, Any]
    _parsed: dict[tuple[str, str | None], ByGroup]

    def __init__(
        self,
        eligible: ByGroupLike | None = None,
        *,
        shares: ByGroupLike | None = None,
        prevalence: ByGroupLike | None = None,
        eligibility: ByGroupLike = 1.0,
        uptake: ByStrategy = 1.0,
        adherence: ByStrategy = 1.0,
        effect: ByStrategy = 1.0,
        fallback: str | None = None,
        sample_size: float | None = None,
        outcomes: Literal["totals"] | None = None,
    ) -> None:
        options: dict[str, Any] = {
            "sample_size": None if sample_size is None else _sample_size(sample_size, shares),
            "outcomes": None
            if outcomes is None
            else checks.option(outcomes, "recipients outcomes", ["totals"]),
        }
        if outcomes is not None:
            if eligible is not None or prevalence is not None:
                raise InputError(
                    "recipients: outcomes that are totals already count the people, so leave out "
                    "`eligible` and `prevalence`."
                )
        elif (eligible is None) == (prevalence is None):
            raise InputError("recipients: give either `eligible` or `prevalence`, and not both.")
        given = {
            "eligible": eligible,
            "shares": shares,
            "prevalence": prevalence,
            "eligibility": eligibility,
            "uptake": uptake,
            "adherence": adherence,
            "effect": effect,
        }
        parsed: dict[tuple[str, str | None], ByGroup] = {}
        for step, value in given.items():
            if step in STEPS and isinstance(value, Mapping):
                names = labels.distinct(value, f"recipients {step}: strategies")
                for strategy, for_strategy in zip(names, value.values(), strict=True):
                    parsed[step, strategy] = _parse(for_strategy, step, f" for {strategy!r}")
            elif step == "shares" and value is not None:
                parsed[step, None] = _shares(value, options["sample_size"])
            elif value is not None or step in ("eligibility", *STEPS):
                parsed[step, None] = _parse(value, step)
        if shares is not None and (eligible is None or not parsed["eligible", None].for_all):
            raise InputError(
                "recipients: `shares` divide a total, so `eligible` must be one number."
            )
        vars(self).update(
            _given=copy.deepcopy(given | {"fallback": fallback} | options), _parsed=parsed
        )

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        given = attributes["_given"]
        vars(self).update(attributes, _given=given | _OPTIONS | given)

    def __getattr__(self, name: str) -> Any:
        if name not in vars(self).get("_given", ()):
            raise AttributeError(f"Recipients has no attribute {name!r}.")
        return copy.deepcopy(self._given[name])

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._given]

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("Recipients cannot be changed; build another.")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Recipients) or self._parsed.keys() != other._parsed.keys():
            return False
        pairs = ((mine, other._parsed[key]) for key, mine in self._parsed.items())
        alike = all(self._given[name] == other._given[name] for name in ("fallback", *_OPTIONS))
        return alike and all(a.same_as(b) for a, b in pairs)

    def __hash__(self) -> int:
        return hash(frozenset(self._parsed))

    def __repr__(self) -> str:
        shown = [
            f"{name}={value!r}" if np.isscalar(value) else f"{name}=..."
            for name, value in self._given.items()
            if value is not None and not (isinstance(value, float) and value == 1)
        ]
        return f"Recipients({', '.join(shown)})"


def _sample_size(value: object, shares: object) -> float:
    if shares is None:
        raise InputError(
            "recipients sample_size: is that of the sample from which `shares` came, so give a "
            "total and its shares."
        )
    return checks.number(value, "recipients sample_size", "at least 1", lambda size: size >= 1)


def _shares(value: object, sample_size: float | None) -> ByGroup:
    parsed = by_group(value, "recipients shares")
    values = parsed.values
    if sample_size is not None and len(values) > 1:
        raise InputError(
            "recipients sample_size: the shares have draws already, so their error would count "
            "twice. Leave it out."
        )
    if sample_size is not None and np.isclose(values.sum(), sample_size, rtol=0.01):
        values = values / values.sum()
    return parsed._replace(values=checks.shares(values, parsed.name))


def _parse(value: object, step: str, detail: str = "") -> ByGroup:
    parsed = by_group(value, f"recipients {step}{detail}")
    if step in _PROPORTIONS:
        inside = (parsed.values >= 0) & (parsed.values <= 1)
        parsed.require(inside, "it is a proportion, from 0 to 1")
    parsed.require(parsed.values >= 0, "it cannot be negative")
    return parsed


def notes(recipients: Recipients) -> list[str]:
    """The caveats that came with any of its tables, such as a disease's shares."""
    attached = (getattr(argument, "attrs", {}).get(NOTE) for argument in recipients._given.values())
    return [checks.printable(str(note)) for note in attached if note]


def changed(recipients: Recipients, **arguments: Any) -> Recipients:
    """A copy with other arguments. The steps that stay keep the labels of their draws."""
    if arguments.get("shares", True) is None:
        arguments = {"sample_size": None} | arguments
    elif "sample_size" in arguments and "shares" not in arguments and recipients.sample_size:
        shares = recipients._parsed["shares", None]  # They may have been the sample's counts.
        row = shares.values[0]
        table = row if shares.groups is None else pd.Series(row, shares.groups)
        if isinstance(table, pd.Series):
            table.attrs = dict(getattr(recipients.shares, "attrs", {}))
        arguments = {"shares": table} | arguments
    kept = {q.name: q for (step, _), q in recipients._parsed.items() if step not in arguments}
    return with_quantities(Recipients(**recipients._given | arguments), kept)


def with_levels_as_labels(
    recipients: Recipients, population: Population, strategies: Sequence[str]
) -> Recipients:
    """A step's dict is by strategy, unless its keys are a characteristic's levels instead."""
    changes = {}
    for step in STEPS:
        given = recipients._given[step]
        if not isinstance(given, Mapping) or {*map(labels.key, given)} & {
            *map(labels.key, strategies)
        }:
            continue
        name, known = f"recipients {step}", population._characteristics
        if characteristics.labelled_by(list(given), known, name):
            changes[step] = pd.Series({key: checks.number(x, name) for key, x in given.items()})
    return changed(recipients, **changes) if changes else recipients


def for_population(recipients: Recipients, population: Population, draws: int) -> Recipients:
    """For calculation only: values by level are by group, and a sample's shares have `draws`."""
    replaced = {}
    for (step, _), given in recipients._parsed.items():
        quantity = given
        if step == "shares" and (sample_size := recipients.sample_size):
            quantity = _sampled(given, population, sample_size, draws)
        quantity = for_each_group(quantity, population, adds=step in ("eligible", "shares"))
        if quantity is not given:
            replaced[given.name] = quantity
    return with_quantities(recipients, replaced)


def _sampled(shares: ByGroup, population: Population, sample_size: float, draws: int) -> ByGroup:
    """They are drawn in the population's order, so that the order of their labels plays no part."""
    names = population.groups
    if for_each_group(shares, population) is not shares:
        found = characteristics.labelled_by(shares.groups or (), population._characteristics, "")
        names = found.levels if found else names
    count = draws if draws > 1 else sampled_shares.DRAWS
    values = sampled_shares.draw(shares.aligned(names, one_per_group=True)[0], sample_size, count)
    return ByGroup(shares.name, values, names)


def are_totals(recipients: Recipients | None) -> bool:
    """Whether the outcomes are totals for each group, and not per person."""
    return recipients is not None and recipients.outcomes == "totals"


def by_step(recipients: Recipients) -> Mapping[tuple[str, str | None], ByGroup]:
    """The `quantities` by step and strategy. The strategy is None where one value serves all."""
    return recipients._parsed


def for_strategies(recipients: Recipients, kept: Sequence[str], comparator: str) -> Recipients:
    """The recipients without the steps of strategies that are not `kept`.

    A fallback that is not kept stays the fallback. Only if everyone has each strategy in full, so
    that it plays no part, does the comparator take its place.
    """
    keys = {*map(labels.key, kept)}
    changes: dict[str, Any] = {
        step: {name: value for name, value in given.items() if labels.key(name) in keys} or 1.0
        for step in STEPS
        if isinstance(given := recipients._given[step], Mapping)
    }
    in_full = all(
        (quantity.values == 1).all()
        for (step, name), quantity in recipients._parsed.items()
        if step in STEPS and (name is None or labels.key(name) in keys)
    )
    if in_full and labels.key(recipients.fallback) not in keys:
        changes = dict.fromkeys(changes, 1.0) | {"fallback": comparator}
    return changed(recipients, **changes) if changes else recipients


def quantities(recipients: Recipients) -> list[ByGroup]:
    """Every step, for every strategy that has its own. Each has a different name."""
    return list(recipients._parsed.values())


def with_quantities(recipients: Recipients, by_name: Mapping[str, ByGroup]) -> Recipients:
    """The recipients with some of their `quantities` replaced, for calculation only."""
    if not any(quantity.name in by_name for quantity in quantities(recipients)):
        return recipients
    parsed = {step: by_name.get(given.name, given) for step, given in recipients._parsed.items()}
    replaced = copy.copy(recipients)
    vars(replaced).update(_parsed=parsed)
    return replaced


class Staircase(NamedTuple):
    """Recipients matched to a population and its strategies. Every array is [draw, group]."""

    need: FloatArray
    eligibility: FloatArray
    eligible: FloatArray
    uptake: list[FloatArray]
    adherence: list[FloatArray]
    effect: list[FloatArray]
    fallback: int | None
    """The fallback's position among the strategies; None if it is no longer one of them."""
    draws: int
    equal_need: bool
    """Whether a total was spread by group size for want of anything better."""
    varies_within: bool = False
    """Whether the groups were pooled from others that differed in outcomes or uptake."""


def staircase(
    recipients: Recipients,
    population: Population,
    strategies: Sequence[str],
    dropped_fallback: Outcomes | None,
) -> Staircase:
    parsed, groups, size = recipients._parsed, population.groups, population._size
    draws = common_draws({quantity.name: len(quantity.values) for quantity in parsed.values()})
    check_size(draws, len(strategies), len(groups))
    fallback = None
    if dropped_fallback is None:
        fallback = labels.find(recipients.fallback, strategies, "recipients fallback: no strategy")

    everyone = ByGroup("everyone", size[None, :], groups)
    given = parsed.get(("eligible", None)) or parsed.get(("prevalence", None), everyone)
    need, equal_need = given.aligned(groups), False
    if ("prevalence", None) in parsed:
        need = need * size
    elif ("shares", None) in parsed:
        need = need * parsed["shares", None].aligned(groups, one_per_group=True)
    elif given.for_all and len(groups) > 1:
        need, equal_need = need * (size / size.sum()), True
    counted = ByGroup("recipients", np.asfortranarray(need), groups)
    fits = need <= size * (1 + TOLERANCE)
    people = size[np.argmin(fits) % len(groups)]
    held = "1 person" if people == 1 else f"{people:,.10g} people"
    counted.require(fits, f"that is more recipients than the group's {held}")
    if (
        "eligible" in given.name
        and 0 < given.values.max() < 1
        and abs(given.values[0].sum() - 1) <= 0.01
    ):
        warn(
            "recipients: the counts add up to one person. If they are shares, pass "
            "Recipients(total, shares=...)."
        )
    if equal_need:
        warn(
            "recipients: a total is spread by group size, which assumes equal need in every "
            "group. Give counts by group, or Recipients(total, shares=...), if need differs."
        )

    one = np.ones((1, 1))
    steps = {step: [one] * len(strategies) for step in STEPS}
    for (step, strategy), quantity in parsed.items():
        if step in STEPS and strategy is None:
            for_all = quantity.aligned(groups)
            steps[step] = [one if s == fallback else for_all for s in range(len(strategies))]
        elif step in STEPS:
            at = labels.find(strategy, strategies, f"recipients {step}: keys are strategies; no")
            if at == fallback:
                raise InputError(
                    f"recipients {step}: {strategy!r} is the fallback, which people get when they "
                    "take nothing up. To compare two levels of uptake, add a no-treatment "
                    "strategy and name it as `fallback`."
                )
            steps[step][at] = quantity.aligned(groups)
    eligibility = parsed["eligibility", None].aligned(groups)
    eligible = np.multiply(counted.values, eligibility, order="F")
    uptake, adherence, effect = steps.values()
    return Staircase(
        counted.values,
        eligibility,
        eligible,
        uptake,
        adherence,
        effect,
        fallback,
        draws,
        equal_need,
        population._varies_within,
    )
