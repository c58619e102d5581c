"""Which parameters explain the variance of each comparison."""

from collections import Counter

import numpy as np
import pandas as pd

from bdcea import limits
from bdcea.analysis.state import State
from bdcea.errors import InputError, listing
from bdcea.questions.parameter_sets import parameter_sets
from bdcea.questions.regressions import regressions
from bdcea.tables import draws
from bdcea.tables.draws import checked_objective
from bdcea.tables.terms import OBJECTIVES
from bdcea.voi import ancova as linear


def ancova(state: State, chosen: object, objective: str) -> pd.DataFrame:
    shared = regressions(state, "ancova")
    known = shared.parameters
    sets = parameter_sets(known, chosen)
    uses = Counter(at for members in sets.values() for at in members)
    repeated = sorted(known.names[at] for at, times in uses.items() if times > 1)
    if repeated or "unexplained" in sets:
        raise InputError(
            f"parameters: {listing(repeated or ['unexplained'])} would be counted twice; "
            "shares of the variance need sets that do not overlap."
        )
    # A category enters as an indicator for each level.
    width = {at: len(shared.margin(at).values) if shared.categories[at] else 1 for at in uses}
    if (count := sum(max(levels - 1, 1) for levels in width.values())) > state.n_draws - 2:
        raise InputError(
            f"ancova needs more draws than parameters, and has {state.n_draws:,} for {count:,}"
            f"{', counting the levels of categories' * (count > len(width))}. "
            "Choose some with parameters=."
        )
    limits.check(count * state.n_draws, limits.VALUES, "ancova: parameters and levels × draws")
    columns = np.vstack(
        [
            known.values[:, at] == shared.margin(at).values[:, None]
            if shared.categories[at]
            else known.values[:, at]
            for at in uses
        ],
        dtype=float,
    )

    statistic = OBJECTIVES[checked_objective(state, objective)]
    outputs = np.array([draws.all_draws(state, pair)[statistic] for pair in state.pairs])
    singly, rank = linear.variance_shares(columns, outputs)
    starts = np.cumsum([0, *(sum(width[at] for at in members) for members in sets.values())])
    shares = linear.with_unexplained(np.add.reduceat(singly, starts[:-1], axis=0))
    adjusted = linear.adjusted(shares, len(shared.share), rank)
    keys = [[pair.label for pair in state.pairs], [*sets, "unexplained"]]
    index = pd.MultiIndex.from_product(keys, names=["comparison", "parameters"])
    return pd.DataFrame({"share": shares.T.ravel(), "adjusted": adjusted.T.ravel()}, index)
