"""The population, the recipients, and what else goes with them, as they are saved."""

import numbers
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.inputs import population as populations
from bdcea.inputs import recipients as staircases
from bdcea.inputs.by_group import ByGroup, by_group
from bdcea.inputs.draw_labels import DrawLabels
from bdcea.inputs.labels import text
from bdcea.inputs.outcomes import NOTE
from bdcea.inputs.population import Population
from bdcea.inputs.programme_costs import ProgrammeCosts
from bdcea.inputs.recipients import STEPS, Recipients
from bdcea.saved import draws
from bdcea.saved.fields import Arrays, Fields, Json, present
from bdcea.saved.model import read_names

_RECIPIENTS = ("eligible", "shares", "prevalence", "eligibility", *STEPS)


def write_by_group(quantity: ByGroup, arrays: Arrays, place: str) -> Json:
    return present(
        {
            "values": arrays.add(f"{place}/values", quantity.values),
            "groups": quantity.groups,
            "draws": draws.write(quantity.draws, arrays, place),
        }
    )


def read_by_group(fields: Fields, name: str) -> ByGroup:
    values = fields.numbers("values", 2)
    groups = fields.optional("groups", lambda key: read_names(fields, key, values.shape[1]))
    return ByGroup(name, values, groups, draws.read(fields, len(values)))


def write_population(population: Population, arrays: Arrays, place: str) -> Json:
    health = populations.health_by_draw(population)
    return present(
        {
            "groups": population.groups,
            "size": population.size.tolist(),
            "health": None if health is None else arrays.add(f"{place}/health", health),
            "draws": draws.write(populations.health_draw_labels(population), arrays, place),
            "ordered": population.ordered,
            "name": population.name,
            "notes": populations.notes(population),
            "characteristics": population.characteristics or None,
            "ranked": population.ranked or None,
            "varies_within": populations.varies_within(population) or None,
        }
    )


def read_population(fields: Fields) -> Population:
    health = fields.optional("health", lambda key: fields.numbers(key, 2))
    population = Population(
        checks.vector(fields.items("size"), fields.where("size")),
        health,
        groups=fields.texts("groups"),
        ordered=fields.flag("ordered"),
        name=fields.optional("name", fields.text),
        characteristics=fields.optional_part("characteristics", _lists_by_name),
        ranked=fields.optional_part("ranked", _lists_by_name),
    )
    notes = tuple(map(checks.printable, fields.optional("notes", fields.texts) or ()))
    labels = None if health is None else draws.read(fields, len(health))
    varies = bool(fields.optional("varies_within", fields.flag))
    return populations.annotated(population, notes, labels, varies)


def _lists_by_name(fields: Fields) -> dict[str, tuple[str, ...]]:
    return {name: fields.texts(name) for name in fields.names()}


def write_recipients(recipients: Recipients, arrays: Arrays, place: str) -> Json:
    entries: Json = {} if recipients.fallback is None else {"fallback": text(recipients.fallback)}
    entries |= present({"sample_size": recipients.sample_size, "outcomes": recipients.outcomes})
    quantities = staircases.by_step(recipients)
    for step in _RECIPIENTS:
        given = getattr(recipients, step)
        parsed = {strategy: q for (name, strategy), q in quantities.items() if name == step}
        if step in STEPS and isinstance(given, Mapping):
            pairs = enumerate(zip(parsed.items(), given.values(), strict=True))
            entries[step] = {
                "by_strategy": {
                    strategy: _write_step(value, quantity, arrays, f"{place}/{step}{at}")
                    for at, ((strategy, quantity), value) in pairs
                }
            }
        elif step == "shares" and given is not None:
            # As given: scaling them to a sum of 1 a second time could move their last digit.
            unscaled = parsed[None]._replace(values=by_group(given, step).values)
            entries[step] = _write_step(given, unscaled, arrays, f"{place}/{step}")
        elif given is not None:
            entries[step] = _write_step(given, parsed[None], arrays, f"{place}/{step}")
    return entries


def _write_step(given: object, quantity: ByGroup, arrays: Arrays, place: str) -> object:
    if isinstance(given, numbers.Number):
        return int(given) if isinstance(given, numbers.Integral) else quantity.values.item()
    if isinstance(given, list | tuple) and len(quantity.values) == 1:
        return quantity.values[0].tolist()
    note = getattr(given, "attrs", {}).get(NOTE)
    return write_by_group(quantity, arrays, place) | present({"note": note and str(note)})


class _Step(NamedTuple):
    argument: Any
    """What `Recipients` takes, and gives back as the attribute."""
    draws: "DrawLabels | None" = None


def read_recipients(fields: Fields) -> Recipients:
    arguments: dict[str, Any] = {}
    row_labels: list[DrawLabels | None] = []  # In the order of the recipients' `quantities`.

    def argument(within: Fields, key: str) -> object:
        if not within.holds(key, dict):
            step = _Step(within.items(key) if within.holds(key, list) else within.number(key))
        elif within is fields and key in STEPS and within.part_holds(key, "by_strategy"):
            return within.part(key, lambda outer: outer.part("by_strategy", by_strategy))
        else:
            step = within.part(key, _read_table)
        row_labels.append(step.draws)
        return step.argument

    def by_strategy(within: Fields) -> dict[str, object]:
        return {strategy: argument(within, strategy) for strategy in within.names()}

    for name in _RECIPIENTS:
        if name in fields.names() or name in ("eligibility", *STEPS):
            arguments[name] = argument(fields, name)
    for name in ("fallback", "outcomes"):
        arguments[name] = fields.optional(name, fields.text)
    recipients = Recipients(**arguments, sample_size=fields.optional("sample_size", fields.number))
    quantities = zip(staircases.quantities(recipients), row_labels, strict=True)
    labelled = {quantity.name: quantity._replace(draws=labels) for quantity, labels in quantities}
    return staircases.with_quantities(recipients, labelled)


def _read_table(fields: Fields) -> _Step:
    _, values, groups, labels = read_by_group(fields, fields.place)
    note = fields.optional("note", fields.text)
    if groups is None:
        return _Step(values[0] if len(values) == 1 else values, labels)
    table = pd.DataFrame(values, labels, list(groups))
    argument = table.iloc[0].rename(None) if len(values) == 1 else table
    argument.attrs = {} if note is None else {NOTE: note}
    return _Step(argument, labels)


def write_programme_costs(costs: ProgrammeCosts, arrays: Arrays, place: str) -> Json:
    return {
        strategy: write_by_group(total, arrays, f"{place}/{at}")
        for at, (strategy, total) in enumerate(costs.items())
    }


def read_programme_costs(fields: Fields) -> dict[str, object]:
    """The totals as `dcea()` takes them."""

    def total(within: Fields) -> object:
        _, values, groups, labels = read_by_group(within, within.place)
        within.require(values.shape[1] == 1 and groups is None, "values", "needs one column")
        return values[:, 0] if labels is None else pd.Series(values[:, 0], labels)

    return {strategy: fields.part(strategy, total) for strategy in fields.names()}


def read_shares(fields: Fields, name: str) -> ByGroup:
    shares = read_by_group(fields, name)
    whole = shares.values.min() >= 0 and np.abs(shares.values.sum(axis=1) - 1).max() < 1e-9
    fields.require(whole, "values", "needs shares that sum to 1")
    return shares
