"""Net benefit by group under each named gradient of opportunity cost."""

import pandas as pd

from bdcea.analysis.base import state_of
from bdcea.arrays import FloatArray
from bdcea.errors import InputError, collected_warnings
from bdcea.inputs.opportunity_cost import gradients, shares
from bdcea.questions.result import Analysis
from bdcea.types import Gradient


def by_gradient(result: Analysis) -> tuple[pd.DataFrame, dict[Gradient, str]]:
    """A column for each gradient that can be analysed, and the error for each that cannot.

    For each comparison, the rows are the groups, their total and the fall in the gap.
    """
    columns, errors = {}, {}
    for gradient in gradients(state_of(result).need_population("A gradient")):
        try:
            with collected_warnings():
                table = result.set_opportunity_cost_shares(gradient).nice_table()
        except InputError as error:
            errors[gradient] = str(error)
            continue
        gap = table["gap_reduction"].groupby(level=0, sort=False).tail(1)
        gap = gap.rename(lambda _: "Fall in the gap", level=1)
        rows = pd.concat([table["net_benefit"], gap])
        by_comparison = rows.index.get_level_values(0).factorize()[0].argsort(kind="stable")
        columns[gradient] = rows.iloc[by_comparison]
    return pd.DataFrame(columns), errors


def gradient_shares(result: Analysis) -> dict[Gradient, FloatArray]:
    """Each group's share of the opportunity cost under each gradient that it can have."""
    people = state_of(result).need_population("A gradient")
    return {gradient: shares(gradient, people)[0] for gradient in gradients(people)}
