"""The best strategy by an objective, and the strategies that come close to it."""

from typing import NamedTuple

import numpy as np

from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.blocks import cost_effectiveness as ce
from bdcea.analysis.comparisons import Comparison
from bdcea.cea import sampling
from bdcea.cea.choice import wins
from bdcea.tables import draws


class BestChoice(NamedTuple):
    """A row of the `decision` table."""

    best: str | None
    """None if the result does not have this objective."""
    p_best: float
    evpi: float


def best_choice(result: ResultBase, objective: str) -> BestChoice:
    state = state_of(result)
    best, p_best, evpi = draws.decisions(state)[objective]
    return BestChoice(None if best is None else state.strategies[best], p_best, evpi)


class Rank(NamedTuple):
    name: str
    p_best: float
    tied: bool
    """Whether its expected objective is the highest, but for rounding."""


def ranking(result: ResultBase, objective: str) -> list[Rank]:
    """Every strategy by its expected objective, from the best. Of equals, the cheaper is first."""
    state = state_of(result)
    values, slack = draws.objective_draws(state, objective)
    best, means = draws.decisions(state)[objective].best, values.mean(axis=0)
    tied = means >= means[best] - slack.mean()
    if objective == "cost_effectiveness":
        pairs = (Comparison(s, best or 0, "") for s in range(len(means)))
        tied = np.array([ce.mean_benefit(state.delivery, pair, state.wtp) for pair in pairs]) >= 0
    p_best = wins(values, slack) / (state.n_draws if state.n_draws > 1 else np.nan)
    cost = state.delivery.cost.mean
    order = sorted(range(len(means)), key=lambda s: (s != best, not tied[s], -means[s], cost[s]))
    return [Rank(state.strategies[s], float(p_best[s]), bool(tied[s])) for s in order]


def close_rivals(result: ResultBase, objective: str) -> list[str]:
    """The strategies that trail the best by less than 1.96 Monte Carlo errors of the difference."""
    state = state_of(result)
    if (best := draws.decisions(state)[objective].best) is None or state.n_draws == 1:
        return []
    values = draws.objective_draws(state, objective).values
    leads = ((name, values[:, best] - values[:, s]) for s, name in enumerate(state.strategies))
    return [name for name, lead in leads if lead.mean() < 1.96 * sampling.monte_carlo_error(lead)]


def best_by_wtp(result: ResultBase) -> list[str]:
    """The best strategy below the first of the `break_even` points, and above each of them."""
    state = state_of(result)
    frontier = state.frontier
    efficient = [s for s in frontier.order if frontier.status[s] == "frontier"]
    # Of strategies on one line, only the last is best beyond the line's slope.
    ends = np.searchsorted(frontier.icer[efficient[1:]], frontier.break_even * (1 + 2e-9), "right")
    return [state.strategies[efficient[at]] for at in (0, *ends)]
