"""Another run of the model: its effects and costs, under the base case's settings."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bdcea.analysis import settings, sources, strategy_subset
from bdcea.errors import InputError, listing, warn
from bdcea.inputs import draw_labels, labels, parts, recipients
from bdcea.inputs.by_group import ByGroup
from bdcea.inputs.outcomes import NOTE, OF_INCREMENTS, Outcomes
from bdcea.inputs.population import with_mean_health
from bdcea.types import Source, Table

OUTPUTS = ("effects", "costs")
"""What a run gives, beside any settings."""
REVIEWED = ("effects", "cost_parts")
"""What is checked for plausibility in a run."""

Given = Mapping[str, Any]


class RunChanges(settings.Changes, total=False):
    """The settings, and another run of the model as `dcea()` takes it."""

    effects: Source | Mapping[str, Table]
    costs: Source | None


def is_run(changes: Given) -> bool:
    return any(changes.get(name) is not None for name in OUTPUTS)


def check_names(changes: Given) -> None:
    settings.check_names(name for name in changes if name not in OUTPUTS)


def updated(current: Given, changes: Given) -> dict[str, Any]:
    """As `settings.updated`, where the changes may also have `effects` and `costs`."""
    others = {name: value for name, value in changes.items() if name not in OUTPUTS}
    if not is_run(changes):
        return settings.updated(current, others)
    check_names(changes)
    if "population" in others:
        others["population"] = sources.read_population(others["population"])
    people = others.get("population", current["population"])
    effects = changes.get("effects")
    effects = _effects_of(current["outcomes"], changes["costs"]) if effects is None else effects
    run, stated = sources.read_outcomes(effects, changes.get("costs"), None, people, others)
    others = {name: value for name, value in others.items() if name not in parts.KINDS}
    _warn_of_other_units(stated, {**current, **others})

    kept = dict(current)
    if others.get("strategies") is not None:  # The run needs only the strategies that stay.
        kept = settings.updated(current, {"strategies": others.pop("strategies")})
    base, dropped = kept["outcomes"], kept["dropped_fallback"]
    is_over_same = run.strategies == OF_INCREMENTS and kept["comparator"] == current["comparator"]
    run = _with_names_of_base(run, kept if is_over_same else current, stated.get("comparator"))
    _check_groups(run, base)
    left_out = [s for s in run.strategies if s not in (*base.strategies, *_names(dropped))]
    notes = [f"Left out {listing(left_out)}, which the base case does not compare."]
    run = replace(run, note=run.note or base.note, reading=(*run.reading, *notes * bool(left_out)))
    kept["outcomes"] = _only(run, base.strategies)
    kept["dropped_fallback"] = dropped and _only(run, dropped.strategies)
    kept["parameters"] = None
    if "price_cuts" not in others:
        _check_cuts(kept["price_cuts"] or {}, run, current)
    if "payers" not in others:
        kept["payers"] = _payers(kept["payers"] or {}, run, current["outcomes"])
    return settings.updated(kept | (_means(kept) if len(run.effect) == 1 else {}), others)


def _names(outcomes: Outcomes | None) -> tuple[str, ...]:
    return outcomes.strategies if outcomes else ()


def _effects_of(base: Outcomes, costs: Any) -> Any:
    """The base case's effects, labelled so that new costs are matched to them."""
    if sources.is_path(costs) or base.effect.shape[2] > 1:
        raise InputError("costs: need `effects` too, if they are a file or are by group.")
    count = len(base.effect)
    order = np.arange(count) if base.given_order is None else np.argsort(base.given_order)
    effect = base.effect[order, :, 0]
    if np.ndim(costs) < 2 and not isinstance(costs, Mapping) and base.strategies == OF_INCREMENTS:
        is_labelled = isinstance(costs, pd.Series) and base.draws is not None
        draws = draw_labels.for_tables(base.draws, count)[order]
        return pd.Series(effect[:, 1], draws) if is_labelled else effect[:, 1]
    table = pd.DataFrame(effect, columns=list(base.strategies))
    return table if base.draws is None else table.set_axis(base.draws[order])


def _warn_of_other_units(stated: Mapping[str, str], given: Given) -> None:
    for name in ("currency", "unit"):
        if name in stated and labels.key(stated[name]) not in labels.key(given[name]):
            warn(
                f"effects: the run's {name} is {stated[name]!r}, but that of the analysis is "
                f"{given[name]!r}. Nothing is converted."
            )


def _with_names_of_base(run: Outcomes, current: Given, stated: str | None) -> Outcomes:
    """Strategies are matched by name. Those without one are matched only if there is no doubt."""
    own, base = run.strategies, current["outcomes"].strategies
    known = {labels.key(name): name for name in (*base, *_names(current["dropped_fallback"]))}
    comparator = current["comparator"]
    other = next(name for name in base if name != comparator)
    if own == base:
        names = own
    elif own == tuple(f"Strategy {at + 1}" for at in range(len(own))):
        if len(own) != len(base):
            raise InputError(
                f"effects: has {len(own)} unnamed strategies, but the base case has {len(base)}: "
                f"{listing(base)}. Name the run's."
            )
        names = base
    elif own == OF_INCREMENTS and {*own} != {*base}:
        if len(base) > 2:
            raise InputError(
                "effects: has increments with no strategy's name, which serve a base case of two "
                f"strategies, and this has {listing(base)}. Name the run's strategy, or first keep "
                "two with set_strategies()."
            )
        names = (comparator, other)
    elif {*base} == {*OF_INCREMENTS} and len(own) == 2 and {*own} != {*base}:
        if (zero := stated or parts.increments_over(run)) is None:
            raise InputError(
                f"effects: has {listing(own)}, but the base case has only increments. Give the "
                "base case those names in `strategies`, or read the run with its `comparator`."
            )
        names = tuple(OF_INCREMENTS[name != zero] for name in own)
    else:
        names = tuple(known.get(labels.key(name), name) for name in own)
        is_unnamed = parts.increments_over(run) == OF_INCREMENTS[0] not in base
        if is_unnamed and comparator not in names:
            names = tuple(comparator if name == OF_INCREMENTS[0] else name for name in names)
    return replace(run, strategies=names)


def _only(run: Outcomes, wanted: tuple[str, ...]) -> Outcomes:
    if missing := [name for name in wanted if name not in run.strategies]:
        raise InputError(
            f"effects: the run has no strategy {listing(missing)}; it has "
            f"{listing(run.strategies)}. Strategies are matched by name."
        )
    return strategy_subset.only(run, wanted)


def _check_groups(run: Outcomes, base: Outcomes) -> None:
    if run.effect.shape[2] == 1 and any(np.ptp(x[:100], axis=2).any() for x in base.arrays()[:2]):
        warn(
            "effects: the base case's differ by group, and the run's are the same for all. That "
            "alone changes the gap and welfare, and can change the averages."
        )


def _part(outcomes: Outcomes, name: str, like: Outcomes) -> Any:
    """A part's values, or None. What is left over is the same part only after the same parts."""
    own = {labels.key(part): values for part, values in outcomes.cost_parts.items()}
    if labels.key(name) != labels.key(parts.OTHER):
        return own.get(labels.key(name))
    is_alike = own.keys() == {*map(labels.key, like.cost_parts)}
    return parts.all_parts(outcomes).get(parts.OTHER) if is_alike else None


def _check_cuts(cuts: Given, run: Outcomes, current: Given) -> None:
    base, zero = current["outcomes"], parts.increments_over(run)
    for strategy, part in ((name, part) for name in cuts for part in cuts[name]):
        advice = "To analyse it at the prices that it has, give it price_cuts={}."
        if _part(run, part, base) is None:
            raise InputError(
                f"price_cuts: that of {strategy!r} is taken off the part {part!r}, which the run "
                f"does not have. Give the run its parts of the cost. {advice}"
            )
        holders = (each for each in (base, current["dropped_fallback"]) if zero in _names(each))
        for each in holders:
            values = _part(each, part, base)
            if values is not None and values[:, each.strategies.index(zero)].any():
                raise InputError(
                    f"price_cuts: the run has only increments over {zero!r}, which has some "
                    f"{part!r} too, so the list price of {strategy!r} is unknown. Give the run "
                    f"each strategy's totals. {advice}"
                )


def _payers(payers: Mapping[str, str], run: Outcomes, base: Outcomes) -> dict[str, str] | None:
    """Without a part that others pay for, nothing says whether the run's total includes it."""
    kept = {part: payer for part, payer in payers.items() if _part(run, part, base) is not None}
    if lacking := [part for part in payers if part not in kept and payers[part] != "health"]:
        raise InputError(
            f"payers: the health service does not pay for {listing(lacking)}, which the run does "
            "not have as a part of its cost. Give the run its parts. If its cost is the health "
            "service's alone, give it payers={} and perspective='health'."
        )
    return kept or None


def _mean(given: ByGroup) -> ByGroup:
    return given._replace(values=given.values.mean(axis=0, keepdims=True), draws=None)


def _means(given: Given) -> dict[str, Any]:
    """The settings that have draws, as their means, for a deterministic run."""
    means: dict[str, Any] = {}
    if (people := given["population"]) is None:
        return means
    means["population"] = with_mean_health(people)
    if not isinstance(shares := given["opportunity_cost_shares"], str):
        means["opportunity_cost_shares"] = _mean(shares)
    if costs := given["programme_costs"]:
        means["programme_costs"] = {strategy: _mean(cost) for strategy, cost in costs.items()}
    by_step = recipients.by_step(given["recipients"])
    drawn = {step for (step, _), quantity in by_step.items() if len(quantity.values) > 1}
    steps: dict[str, Any] = {}
    for (step, strategy), quantity in by_step.items():
        if step in drawn:
            value = _as_given(quantity, getattr(given["recipients"], step))
            steps[step] = value if strategy is None else steps.get(step, {}) | {strategy: value}
    if getattr(given["recipients"], "sample_size", None):
        steps["sample_size"] = None
    if steps:
        means["recipients"] = recipients.changed(given["recipients"], **steps)
    return means


def _as_given(quantity: ByGroup, earlier: Any) -> Any:
    values = quantity.values.mean(axis=0)
    if quantity.groups is None:
        return values.item() if len(values) == 1 else values.tolist()
    by_group = pd.Series(values, list(quantity.groups))
    by_group.attrs = {k: x for k, x in getattr(earlier, "attrs", {}).items() if k == NOTE}
    return by_group
