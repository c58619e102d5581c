"""Every setting and block of an analysis, and what each block is derived from."""

from collections.abc import Container, Mapping
from typing import Any

import numpy as np

from bdcea.analysis import defaults, settings
from bdcea.analysis.blocks import cost_effectiveness as ce
from bdcea.analysis.blocks import costing as costs_of
from bdcea.analysis.blocks import distribution, inequality, trade_off
from bdcea.analysis.blocks import welfare as weighting
from bdcea.analysis.blocks.delivery import (
    appraised,
    deliver,
    fallback_outcomes,
    weighted,
    with_programme_costs,
)
from bdcea.analysis.comparisons import Comparison, comparator_position, pairs_in_use
from bdcea.analysis.graph import Node, block, pooled_block, population_block, present, setting
from bdcea.arrays import FloatArray
from bdcea.equity.welfare import aversion as checked_aversion
from bdcea.errors import InputError
from bdcea.inputs import matching, opportunity_cost, parts
from bdcea.inputs.by_group import ByGroup
from bdcea.inputs.outcomes import Outcomes
from bdcea.inputs.parameters import Parameters
from bdcea.inputs.per_person import per_person
from bdcea.inputs.population import Population, health_by_draw, in_unit
from bdcea.inputs.prices import PriceCuts
from bdcea.inputs.programme_costs import ProgrammeCosts
from bdcea.inputs.programme_costs import by_strategy as programme_totals
from bdcea.inputs.recipients import Recipients, are_totals
from bdcea.inputs.recipients import staircase as match_recipients


def _groups(population: Population | None) -> tuple[str, ...] | None:
    return population.groups if population else None


def _strategies(outcomes: Outcomes) -> tuple[str, ...]:
    return outcomes.strategies


def _per_person_if_any(
    outcomes: Outcomes | None, population: Population | None, totals: bool
) -> Outcomes | None:
    return outcomes and per_person(outcomes, population, totals)


def _programme(inputs: matching.Matched, strategies: tuple[str, ...]) -> FloatArray | None:
    return programme_totals(inputs.programme_costs, strategies)


class State:
    """The settings as they were given, and every block. Nothing in it is ever changed.

    Blocks are computed in the order in which they stand here. After a change of settings, a block
    is computed again only if something that it names has changed.
    """

    outcomes: Outcomes = setting()
    dropped_fallback: Outcomes | None = setting()
    """The fallback's outcomes, once `set_strategies` has left it out of `outcomes`."""
    comparator: str = setting()
    comparisons: tuple[Comparison, ...] | None = setting()
    population: Population | None = setting()
    recipients: Recipients | None = setting()
    programme_costs: ProgrammeCosts | None = setting()
    parameters: Parameters | None = setting()
    wtp: float = setting()
    wtp_grid: FloatArray | None = setting()
    opportunity_cost_shares: str | ByGroup = setting()
    opportunity_cost_threshold: float | None = setting()
    welfare: str = setting()
    eta: float | None = setting()
    eta_grid: FloatArray | None = setting()
    currency: str = setting()
    unit: str = setting()
    payers: dict[str, str] | None = setting()
    perspective: str = setting()
    price_cuts: PriceCuts | None = setting()
    severity: float | None = setting()
    questions: dict[str, dict[str, Any]] | None = setting()
    """The arguments of each further question, which reports answer. No block depends on them."""
    about: dict[str, Any] | None = setting()

    # The settings with their defaults filled in, and the inputs matched to each other
    strategies = block(_strategies, outcomes)
    groups = block(_groups, population)
    reference = block(comparator_position, outcomes, comparator)
    grid = block(defaults.wtp_points, wtp, wtp_grid)
    threshold = block(defaults.threshold, wtp, opportunity_cost_threshold, population)
    aversion = block(checked_aversion, welfare, eta)
    etas = block(defaults.eta_points, welfare, eta_grid)
    in_totals = block(are_totals, recipients)
    each_person = block(per_person, outcomes, population, in_totals)
    each_on_fallback = block(_per_person_if_any, dropped_fallback, population, in_totals)
    listed = block(costs_of.listed, each_person, each_on_fallback, groups)
    every_part = block(parts.all_parts, listed)
    costing = block(costs_of.costing, listed, every_part, payers, price_cuts)
    # These two have any dropped fallback too, after the strategies.
    all_funded = block(costs_of.health_service, costing)
    all_counted = block(costs_of.in_perspective, costing, all_funded, perspective)
    funded = block(costs_of.compared, all_funded, strategies)
    """The model's outcomes, with the cost that the health service pays after any price cuts."""
    aligned = block(costs_of.compared, all_counted, strategies)
    """The same, with the cost that the perspective counts."""
    matched = block(
        matching.matched,
        outcomes,
        parameters,
        population,
        recipients,
        opportunity_cost_shares,
        programme_costs,
    )
    # Taken apart again, so that a change to one of them leaves what depends on the others alone.
    matched_population = block(lambda inputs, unit: in_unit(inputs.population, unit), matched, unit)
    matched_recipients = block(lambda inputs: inputs.recipients, matched)
    matched_shares = block(lambda inputs: inputs.opportunity_cost_shares, matched)
    programme = block(_programme, matched, strategies)
    health = population_block(health_by_draw, present(matched_population))
    staircase = population_block(
        match_recipients,
        present(matched_recipients),
        present(population),
        strategies,
        dropped_fallback,
    )
    funded_fallback = population_block(fallback_outcomes, all_funded, staircase)
    fallback = population_block(fallback_outcomes, all_counted, staircase)
    cost_shares = population_block(opportunity_cost.shares, matched_shares, present(population))
    n_draws = block(
        defaults.n_draws,
        outcomes,
        population,
        health,
        staircase,
        cost_shares,
        programme,
        parameters,
    )
    pairs = block(pairs_in_use, outcomes, reference, comparisons, n_draws)
    within_limits = block(defaults.check_tables, outcomes, population, pairs, grid, etas)

    # Cost-effectiveness
    treatment = pooled_block(deliver, funded, staircase, funded_fallback, n_draws)
    funding = block(with_programme_costs, treatment, programme, staircase)
    """What distributional results rest on: health service costs, and no severity weight."""
    unweighted = block(
        appraised,
        funding,
        all_funded,
        all_counted,
        aligned,
        staircase,
        fallback,
        programme,
        n_draws,
    )
    delivery = block(weighted, unweighted, severity)
    """What cost-effectiveness rests on: the perspective's costs, and weighted effects."""
    frontier = block(ce.efficiency_frontier, delivery)
    lines = block(ce.lines, delivery)
    joint = block(ce.joint_curves, delivery, lines, grid)
    ceac = block(ce.pairwise_curves, delivery, pairs, grid)
    increments = block(ce.increments, delivery, pairs, wtp)
    money_decision = block(ce.money_decision, delivery, wtp)

    # Distribution, as far as it does not depend on η
    flows = population_block(
        distribution.flows, funding, present(matched_population), reference, threshold, cost_shares
    )
    welfare_defined = population_block(weighting.check_defined, flows, welfare, outcomes)
    health_impacts = population_block(distribution.health_impacts, flows, pairs)
    health_decision = population_block(distribution.health_decision, flows)
    other_indices = population_block(inequality.other_indices, flows, welfare, pairs)
    profile = population_block(trade_off.profile, flows, welfare, etas)
    turns = population_block(trade_off.turns, flows, welfare, etas, profile, pairs)
    icer_terms = population_block(trade_off.icer_terms, flows, welfare, health_impacts, pairs)

    # Distribution at the result's η
    gains = population_block(weighting.at_eta, flows, welfare, aversion)
    welfare_impacts = population_block(weighting.welfare_impacts, flows, gains, pairs)
    welfare_decisions = population_block(weighting.welfare_decisions, flows, gains)
    family_index = population_block(inequality.family_index, flows, welfare, aversion, gains, pairs)
    weighted_icers = population_block(
        trade_off.weighted_icers, flows, welfare, aversion, gains, icer_terms, pairs
    )

    def __init__(
        self,
        given: Mapping[str, Any],
        previous: "State | None" = None,
        skip: Container[object] = (),
    ) -> None:
        """Compute the blocks from checked settings.

        Args:
            given: The outcomes and every setting, as `settings.updated` returns them.
            previous: A state whose blocks are reused wherever their dependencies are unchanged.
            skip: Blocks to leave as None, such as `State.ceac`, because nothing will read them.
        """
        values, old = vars(self), vars(previous) if previous else {}
        changed: set[Node] = set()
        for node in NODES:
            name = node.name
            if node.function is None:
                values[name] = given.get(name)
            elif node in skip or (node.needs_population and self.population is None):
                values[name] = None
            elif self._cannot_pool(node):
                changed.add(node)
                continue
            elif name in old and changed.isdisjoint(node.needs):
                values[name] = old[name]
            else:
                values[name] = node.function(*(values[need.name] for need in node.needs))
            if name not in old or not _same(values[name], old[name]):
                changed.add(node)

    @property
    def by_group_only(self) -> bool:
        """Whether the outcomes differ by group, with no population by which to add them up."""
        return self.population is None and self.outcomes.effect.shape[2] > 1

    def _cannot_pool(self, node: Node) -> bool:
        return self.by_group_only and (
            node.pools_groups or any(need.name not in vars(self) for need in node.needs)
        )

    def given(self) -> dict[str, Any]:
        """The outcomes and the settings: all that it takes to build this state again."""
        return {name: vars(self)[name] for name in GIVEN}

    def as_given(self, name: str) -> Any:
        """A setting as `dcea()` takes it; None if it was left to a rule, as `eta` may be."""
        return settings.as_given(name, vars(self).get(name), self.outcomes)

    def replace(self, **changes: Any) -> "State":
        return State(settings.updated(self.given(), changes), self)

    def need_population(self, what: str) -> Population:
        if self.population is None:
            raise InputError(
                f"{what} needs a population. Pass population= and recipients= to dcea(), such as "
                "population='england', recipients=[9000, 7500, 6000, 5000, 4000], or call "
                "set_population()."
            )
        return self.population

    def need_health(self, what: str) -> FloatArray:
        people = self.need_population(what)
        if self.health is None and people.health is not None:
            raise InputError(
                f"{what} needs an effect in QALYs, DALYs averted or life years. One in "
                f"{self.unit!r} cannot be added to baseline health."
            )
        if self.health is None:
            raise InputError(f"{what} needs baseline health. Give the population its `health`.")
        return self.health

    def need_draws(self, what: str) -> None:
        if self.n_draws == 1:
            raise InputError(
                f"{what} needs draws from a probabilistic analysis, and this one has one draw."
            )


NODES = tuple(node for node in vars(State).values() if isinstance(node, Node))
GIVEN = tuple(node.name for node in NODES if node.function is None)


def _same(new: object, old: object) -> bool:
    """Whether a value is unchanged. Large blocks are compared by identity, to save time."""
    if isinstance(new, np.ndarray) and isinstance(old, np.ndarray):
        return new is old or np.array_equal(new, old)
    plain = isinstance(new, str | int | float | Population | Recipients) or type(new) is tuple
    return new is old or (plain and type(new) is type(old) and bool(new == old))
