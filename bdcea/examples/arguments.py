"""What every example returns."""

from collections.abc import Sequence
from typing import TypedDict

import pandas as pd

from bdcea.arrays import FloatArray
from bdcea.inputs.outcomes import NOTE
from bdcea.inputs.population import Population
from bdcea.inputs.recipients import Recipients

GROUPS = tuple(f"IMD{i}" for i in range(1, 6))


class Arguments(TypedDict):
    """Keyword arguments for `dcea()`."""

    effects: pd.DataFrame
    population: Population
    recipients: Recipients
    parameters: pd.DataFrame
    wtp: float


def tidy_outcomes(
    effects: FloatArray,
    costs: FloatArray,
    strategies: Sequence[str],
    caveat: str,
    groups: Sequence[str] = GROUPS,
) -> pd.DataFrame:
    """Outcomes [draw, strategy, group] as a tidy table that carries its caveat."""
    index = pd.MultiIndex.from_product(
        [list(range(1, len(effects) + 1)), list(strategies), list(groups)],
        names=["draw", "strategy", "group"],
    )
    table = pd.DataFrame({"effect": effects.ravel(), "cost": costs.ravel()}, index).reset_index()
    table.attrs[NOTE] = caveat
    return table
