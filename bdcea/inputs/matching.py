"""The inputs that have draws, with their rows in the order of the outcomes'."""

from typing import NamedTuple

import numpy as np

from bdcea.inputs import recipients as recipients_module
from bdcea.inputs.by_group import ByGroup
from bdcea.inputs.draw_labels import DrawLabels, Matcher
from bdcea.inputs.outcomes import Outcomes
from bdcea.inputs.parameters import Parameters
from bdcea.inputs.population import Population, altered, for_each_group
from bdcea.inputs.programme_costs import ProgrammeCosts
from bdcea.inputs.recipients import Recipients


class Matched(NamedTuple):
    """Whatever was in order already is the same object as was given."""

    population: Population | None
    recipients: Recipients | None
    opportunity_cost_shares: str | ByGroup
    programme_costs: ProgrammeCosts | None
    labels: "DrawLabels | None"
    """The labels by which a further input finds its draws."""
    draws: "DrawLabels | None"
    """The labels for tables: the outcomes', or others' where 1, 2, 3… would mislead."""


def matched(
    outcomes: Outcomes,
    parameters: Parameters | None,
    population: Population | None,
    recipients: Recipients | None,
    opportunity_cost_shares: str | ByGroup,
    programme_costs: ProgrammeCosts | None,
) -> Matched:
    """Match the draws of every input. Unequal numbers of draws are left for the caller to refuse.

    The parameters were matched to the outcomes when they were read.
    """
    shares, health = opportunity_cost_shares, None
    quantities = recipients_module.quantities(recipients) if recipients else []
    quantities += (programme_costs or {}).values()
    if population is not None:
        quantities += [] if isinstance(shares, str) else [shares]
        if population._health is not None:
            health = ByGroup("population health", population._health, None, population._draws)
            quantities.append(health)
    count = max([len(outcomes.effect), *(len(quantity.values) for quantity in quantities)])
    matcher = _matcher(outcomes, count)
    if parameters is not None and len(parameters.values) == count:
        matcher.keep("parameters", parameters.draws)

    moved: dict[str, ByGroup] = {}
    for quantity in quantities:
        if len(quantity.values) == count > 1:
            order, draws = matcher.place(quantity.name, quantity.draws)
            if (np.diff(order) < 0).any():
                values = np.asfortranarray(quantity.values[order])
                moved[quantity.name] = quantity._replace(values=values, draws=draws)

    if population is not None and health is not None and health.name in moved:
        health = moved[health.name]
        population = altered(population, _health=health.values, _draws=health.draws)
    if population is not None and recipients is not None:
        recipients = recipients_module.with_quantities(recipients, moved)
        recipients = recipients_module.for_population(recipients, population, count)
        if not isinstance(shares, str):
            shares = for_each_group(moved.get(shares.name, shares), population, adds=True)
    return Matched(
        population,
        recipients,
        shares,
        programme_costs and {s: moved.get(cost.name, cost) for s, cost in programme_costs.items()},
        matcher.draws,
        _labels(outcomes, matcher, count),
    )


def in_order(quantity: ByGroup, outcomes: Outcomes, others: Matched) -> ByGroup:
    """One more input, such as a question's argument, with its rows in the order of the others'."""
    if len(quantity.values) == 1:
        return quantity
    matcher = _matcher(outcomes, len(quantity.values))
    matcher.keep("the other inputs", others.labels)
    order, draws = matcher.place(quantity.name, quantity.draws)
    return quantity._replace(values=np.asfortranarray(quantity.values[order]), draws=draws)


def _matcher(outcomes: Outcomes, count: int) -> Matcher:
    return outcomes.matcher() if len(outcomes.effect) == count else Matcher(count, None, False)


def _labels(outcomes: Outcomes, matcher: Matcher, count: int) -> "DrawLabels | None":
    draws = matcher.draws
    if draws is not None and not draws.is_monotonic_increasing:
        return draws
    return outcomes.draws if len(outcomes.effect) == count else None
