"""Whether a result has what a figure or a section needs, and the refusal if it has not."""

from bdcea.analysis.base import ResultBase, state_of
from bdcea.inputs.population import Population


def has_health(result: ResultBase) -> bool:
    """Whether there is baseline health, without which there are no measures of welfare."""
    return state_of(result).health is not None


def has_gap(result: ResultBase) -> bool:
    """Whether there are two or more groups in a social order, so that the gap is defined."""
    population = state_of(result).population
    return population is not None and population.ordered and len(population.groups) > 1


def has_pooled_results(result: ResultBase) -> bool:
    """False for outcomes by group without a population, which have only `subgroups()`."""
    return not state_of(result).by_group_only


def need_population(result: ResultBase, what: str) -> Population:
    return state_of(result).need_population(what)


def need_health(result: ResultBase, what: str) -> None:
    state_of(result).need_health(what)


def need_draws(result: ResultBase, what: str) -> None:
    state_of(result).need_draws(what)
