"""Who could have a strategy, who takes it up, and what it does for them."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, NoReturn

import numpy as np

from bdcea import checks
from bdcea.arrays import TOLERANCE, FloatArray
from bdcea.errors import InputError, warn
from bdcea.inputs import labels
from bdcea.inputs.by_group import ByGroup, by_group, common_draws
from bdcea.inputs.outcomes import NOTE, Outcomes, check_size
from bdcea.inputs.population import Population
from bdcea.types import ByGroupLike, ByStrategy

STEPS = ("uptake", "adherence", "effect")
_PROPORTIONS = ("prevalence", "eligibility", "uptake", "adherence")


class Recipients:
    """The staircase from need to benefit. Give `eligible` or `prevalence`.

    Each argument is a number, one value per group, or draws × groups. `uptake`, `adherence` and
    `effect` also take a dict from strategy to any of those; a strategy left out gets 1.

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
    ) -> None:
        if (eligible is None) == (prevalence is None):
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
            elif value is not None or step in ("eligibility", *STEPS):
                parsed[step, None] = _parse(value, step)
        if shares is not None and (eligible is None or not parsed["eligible", None].for_all):
            raise InputError(
                "recipients: `shares` divide a total, so `eligible` must be one number."
            )
        vars(self).update(_given=copy.deepcopy(given | {"fallback": fallback}), _parsed=parsed)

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
        return self.fallback == other.fallback and all(a.same_as(b) for a, b in pairs)

    def __hash__(self) -> int:
        return hash(frozenset(self._parsed))

    def __repr__(self) -> str:
        shown = [
            f"{name}={value!r}" if np.isscalar(value) else f"{name}=..."
            for name, value in self._given.items()
            if value is not None and not (isinstance(value, float) and value == 1)
        ]
        return f"Recipients({', '.join(shown)})"


def _parse(value: object, step: str, detail: str = "") -> ByGroup:
    parsed = by_group(value, f"recipients {step}{detail}")
    if step == "shares":
        return parsed._replace(values=checks.shares(parsed.values, parsed.name))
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
    kept = {q.name: q for (step, _), q in recipients._parsed.items() if step not in arguments}
    return with_quantities(Recipients(**recipients._given | arguments), kept)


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

    given = parsed.get(("eligible", None)) or parsed["prevalence", None]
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
    )
