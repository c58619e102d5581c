"""How much a treatment for each disease could narrow the health gap in England (Cookson et al.)."""

from functools import lru_cache
from typing import Any, Literal

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.arrays import FloatArray
from bdcea.cea import sampling
from bdcea.diseases import need
from bdcea.equity import episodes
from bdcea.errors import InputError, warn
from bdcea.inputs import opportunity_cost
from bdcea.inputs.population import Population
from bdcea.readers import disease_data
from bdcea.types import ByGroupLike, Gradient

_DRAWS = 1_000
_CHAPTERS = {
    "A00": "Infectious diseases",
    "C00": "Neoplasms",
    "D50": "Blood and immune disorders",
    "E00": "Endocrine and metabolic disorders",
    "F00": "Mental and behavioural disorders",
    "G00": "Nervous system",
    "H00": "Eye",
    "H60": "Ear",
    "I00": "Circulatory system",
    "J00": "Respiratory system",
    "K00": "Digestive system",
    "L00": "Skin",
    "M00": "Musculoskeletal system",
    "N00": "Genitourinary system",
    "O00": "Pregnancy and childbirth",
    "P00": "Perinatal conditions",
    "Q00": "Congenital conditions",
    "R00": "Symptoms and findings",
    "S00": "Injury and poisoning",
}


def episode_counts() -> pd.DataFrame:
    """Episodes by code and quintile, without chapters U to Z or wholly censored codes."""
    cells = disease_data.table("icd_imd.csv")
    cells["seen"] = cells["episodes"] != need.CENSORED
    sums = cells.groupby(["icd", "imd"])[["episodes", "seen"]].sum().unstack()
    counts, seen = pd.DataFrame(sums["episodes"]), pd.DataFrame(sums["seen"]).any(axis=1)
    return counts[seen & (counts.index < "U")].rename_axis("code").astype(float)


def size_class(impact: FloatArray) -> Any:
    """
    >>> size_class(np.array([0.049, -0.05, 0.1, 0.11])).tolist()
    ['small', 'medium', 'medium', 'large']
    """
    return np.select([np.abs(impact) < 0.05, np.abs(impact) <= 0.10], ["small", "medium"], "large")


@lru_cache(maxsize=1)
def _resampled(counts: tuple[tuple[float, ...], ...]) -> tuple[dict[bool, FloatArray], FloatArray]:
    """Statistics of Poisson draws of each disease's fall in the gap, shared by all options.

    That is its limits, by whether it is corrected, and the p-value that they imply.
    """
    sampled = np.random.default_rng(0).poisson(counts, (_DRAWS, *np.shape(counts)))
    draws = episodes.gap_reduction(sampled.astype(float))
    limits = {False: sampling.interval(draws), True: sampling.interval(episodes.corrected(draws))}
    tails = np.minimum((draws <= 0).mean(axis=0), (draws >= 0).mean(axis=0))
    return limits, np.minimum(2 * tails, 1)


def impacts(
    bcr: float = 1,
    opportunity_cost_shares: Gradient | ByGroupLike = "flat",
    corrected: bool = True,
    *,
    by: Literal["disease", "chapter"] = "disease",
) -> pd.DataFrame:
    """The fall in the predicted gap per unit of opportunity cost, for each of 1,336 diseases.

    Args:
        bcr: The benefit-cost ratio: the opportunity cost threshold over the ICER.
        opportunity_cost_shares: A gradient's name, or five shares.
        corrected: Whether to allow for repeat admissions.
        by: `"chapter"` gives a summary by ICD chapter instead.

    Returns:
        By code: `label`, `chapter`, `episodes`, `share_gap` (the most less the least deprived
        fifth's share), `impact`, its 95% Poisson limits `lower` and `upper`, the p-values of no
        gradient `p_interval`, `p_ends` and `p_trend`, `significant` (all three are below 0.05, and
        the correction has not turned the gradient's sign) and `class`. No impact is set to 0 for
        want of significance.
    """
    ratio, by = checks.not_negative(bcr, "bcr"), checks.option(by, "by", ["disease", "chapter"])
    given = opportunity_cost.parse(opportunity_cost_shares)
    burden = opportunity_cost.shares(given, Population.builtin("england"))
    if len(burden) > 1:
        raise InputError("opportunity_cost_shares: the benchmark takes one share for each fifth.")
    table = episode_counts()
    warn(need.DUPLICATE)

    def adjusted(values: FloatArray) -> FloatArray:
        return episodes.corrected(values) if corrected else values

    def impact(fall: FloatArray) -> FloatArray:
        return ratio * fall - episodes.gap_reduction(burden[0])

    counts = table.to_numpy()
    total = counts.sum(axis=1)
    limits, p_interval = _resampled(tuple(map(tuple, counts.tolist())))
    lower, upper = impact(limits[bool(corrected)])
    tests = {
        "p_interval": p_interval.copy(),
        "p_ends": episodes.p_ends_equal(counts),
        "p_trend": episodes.p_no_trend(counts),
    }
    chapter = np.searchsorted(list(_CHAPTERS), list(table.index), side="right") - 1
    flat = episodes.gap_reduction(counts)
    value, turned = impact(adjusted(flat)), np.sign(adjusted(flat)) != np.sign(flat)
    columns = {
        "label": need.names().reindex(table.index).fillna(""),
        "chapter": np.array(list(_CHAPTERS.values()))[chapter],
        "episodes": total.astype(int),
        "share_gap": adjusted((counts[:, 0] - counts[:, -1]) / total),
        "impact": value,
        "lower": lower,
        "upper": upper,
        **tests,
        "significant": (np.max(list(tests.values()), axis=0) < 0.05) & ~turned,
        "class": size_class(value),
    }
    diseases = pd.DataFrame(columns, table.index)
    return diseases if by == "disease" else _by_chapter(diseases)


def _by_chapter(diseases: pd.DataFrame) -> pd.DataFrame:
    """A row for each ICD-10 chapter. `impact` is its diseases' mean, weighted by episodes."""
    chapters = diseases.assign(
        weighted=diseases["impact"] * diseases["episodes"], large=diseases["class"] == "large"
    ).groupby("chapter")
    columns = {
        "diseases": chapters.size(),
        "episodes": chapters["episodes"].sum(),
        "impact": chapters["weighted"].sum() / chapters["episodes"].sum(),
        "lowest": chapters["impact"].min(),
        "median": chapters["impact"].median(),
        "highest": chapters["impact"].max(),
        "share_large": chapters["large"].mean(),
    }
    return pd.DataFrame(columns).sort_values("impact", ascending=False)


def percentile(
    value: float,
    bcr: float = 1,
    opportunity_cost_shares: Gradient | ByGroupLike = "flat",
    corrected: bool = True,
) -> float:
    """The percentage of diseases whose impact is below this `gap_per_opportunity_cost`."""
    impact = checks.number(value, "value")
    return float(100 * (impacts(bcr, opportunity_cost_shares, corrected)["impact"] < impact).mean())


def histogram(diseases: pd.DataFrame) -> tuple[pd.DataFrame, float]:
    """The number of diseases of each class by the midpoint of a bin of impact, and its width."""
    width = 0.01 * max(1, round(np.ptp(diseases["impact"].to_numpy())))
    bins = np.floor(diseases["impact"] / width)
    counts = diseases.groupby([bins, "class"]).size().unstack(fill_value=0)
    return counts.set_axis((counts.index.to_numpy() + 0.5) * width), width
