"""The best strategy by an objective, and the strategies that come close to it."""

from typing import NamedTuple

import numpy as np

from bdcea.analysis.base import ResultBase, state_of
from bdcea.cea import sampling
from bdcea.tables import draws
from bdcea.tables.result import Tables


class Choice(NamedTuple):
    """A row of the `decision` table."""

    best: str | None
    """None if the result does not have this objective."""
    p_best: float
    evpi: float


def best_choice(result: ResultBase, objective: str) -> Choice:
    state = state_of(result)
    best, p_best, evpi = draws.decisions(state)[objective]
    return Choice(None if best is None else state.strategies[best], p_best, evpi)


def tied_with_best(result: ResultBase, objective: str) -> list[str]:
    """The other strategies whose expected objective equals the best one's, but for rounding."""
    state = state_of(result)
    if (best := draws.decisions(state)[objective].best) is None:
        return []
    _, values, slack = draws.objective_draws(state, objective)
    means = values.mean(axis=0)
    level = np.flatnonzero(means >= means[best] - slack.mean())
    return [state.strategies[s] for s in level if s != best]


def close_rivals(result: ResultBase, objective: str) -> list[str]:
    """The strategies that trail the best by less than 1.96 Monte Carlo errors of the difference."""
    state = state_of(result)
    if (best := draws.decisions(state)[objective].best) is None or state.n_draws == 1:
        return []
    values = draws.objective_draws(state, objective).values
    leads = ((name, values[:, best] - values[:, s]) for s, name in enumerate(state.strategies))
    return [name for name, lead in leads if lead.mean() < 1.96 * sampling.monte_carlo_error(lead)]


def best_by_wtp(result: Tables) -> list[str]:
    """The best strategy below the first of the `break_even` points, and above each of them."""
    table = result.frontier
    efficient = table[table["status"] == "frontier"]
    # Of strategies on one line, only the last is best beyond the line's slope.
    icers = efficient["icer"].to_numpy()[1:]
    ends = np.searchsorted(icers, result.break_even * (1 + 2e-9), "right")
    return [str(efficient.index[at]) for at in (0, *ends)]
