"""Where a result's comparisons stand among the diseases, like for like."""

import numpy as np
import pandas as pd

from bdcea.analysis.base import ResultBase, state_of
from bdcea.analysis.state import State
from bdcea.arrays import TOLERANCE, FloatArray
from bdcea.cea import sampling
from bdcea.diseases import benchmark, need
from bdcea.equity import episodes, slope
from bdcea.errors import InputError, collected_warnings, listing, warn
from bdcea.inputs.population import in_england
from bdcea.readers import disease_data
from bdcea.tables import indexes

_COLUMNS = ["impact", "class", "bcr", "median_disease"]
_COLUMNS += ["percentile", "percentile_lower", "percentile_upper"]


def placed(state: State, level: float) -> pd.DataFrame:
    people = state.need_population("benchmark")
    if not people.ordered or len(people.groups) < 2:
        raise InputError("benchmark needs two or more groups in a social order, to have a gap.")
    by_disease = np.sort(episodes.gap_reduction(benchmark.episode_counts().to_numpy()))
    warn(need.DUPLICATE)
    if not in_england(people):
        warn(
            "benchmark: the diseases' gradients are those of England's deprivation quintiles, and "
            "may not be this population's."
        )
    gap_weights = -slope.gap_per_sii(people.size) * slope.slope_weights(people.size) / people.size

    def percentile(narrowing: FloatArray) -> FloatArray:
        """The percentage of diseases whose benefit narrows the gap by less, for each unit of it."""
        return np.asarray(
            100 * np.searchsorted(by_disease, narrowing - TOLERANCE) / len(by_disease)
        )

    rows: list[dict[str, object]] = []
    unplaced = []
    for (a, b, label), impact in zip(state.pairs, state.health_impacts, strict=True):
        lost, gained = impact.means["opportunity_cost"], float(impact.benefit.sum())
        if lost <= 0 or gained <= TOLERANCE * np.abs(impact.benefit).sum():
            unplaced.append(label)
            rows.append({})
            continue
        ratio, value = gained / lost, impact.means["gap_per_opportunity_cost"]
        benefit = state.flows.benefit(a, b)
        benefit = benefit[benefit.sum(axis=1) > 0]
        lower, upper = sampling.interval(
            percentile(benefit @ gap_weights / benefit.sum(axis=1)), level
        )
        widening = impact.opportunity_cost @ gap_weights / lost
        rows.append(
            {
                "impact": value,
                "class": benchmark.size_class(np.array(value)).item(),
                "bcr": ratio,
                "median_disease": ratio * np.median(by_disease) - widening,
                "percentile": float(percentile(impact.benefit @ gap_weights / gained)),
                "percentile_lower": lower,
                "percentile_upper": upper,
            }
        )
    if unplaced:
        warn(
            f"benchmark: {listing(unplaced)} cannot be placed. A benefit-cost ratio needs both "
            "more health and more cost."
        )
    return pd.DataFrame(rows, indexes.comparisons(state), _COLUMNS)


def is_alike(result: ResultBase, diseases: pd.DataFrame, bcr: float) -> bool:
    """Whether a table of `impacts` at `bcr` has the result's own ratio and gradient.

    Only comparisons with a gap per opportunity cost count. The median disease tells the gradient,
    however that was given.
    """
    state = state_of(result)
    with collected_warnings():
        table = placed(state, 0.95)[["bcr", "median_disease"]].astype(float)
    own = table[[not np.isnan(i.means["gap_per_opportunity_cost"]) for i in state.health_impacts]]
    median = diseases["impact"].median()
    has_gradient = np.allclose(own["median_disease"], median, rtol=0.01, atol=0.001)
    return has_gradient and np.allclose(own["bcr"], bcr, rtol=0.01, atol=0)


def percentiles_if_at_hand(result: ResultBase) -> "pd.Series[float] | None":
    """Each comparison's percentile, for England, if that takes no download; otherwise None."""
    state = state_of(result)
    if not in_england(state.need_population("benchmark")) or not disease_data.episodes_at_hand():
        return None
    with collected_warnings():  # A report gives the caveat on the data in its text.
        return placed(state, 0.95)["percentile"].astype(float)
