"""An illustrative smoking cessation model by deprivation quintile.

The distributions marked "Yang" are from Tables 1 and 2 of Yang, Duarte, Walker and Griffin,
"Uncertainty analysis in intervention impact on health inequality for resource allocation
decisions", Medical Decision Making (2021). Those marked "assumed" are made up for this example,
because the paper does not give them, so the results are not the paper's.
"""

from typing import Any, Literal

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.arrays import FloatArray
from bdcea.examples.arguments import GROUPS, Arguments, tidy_outcomes
from bdcea.inputs.population import Population, altered
from bdcea.inputs.recipients import Recipients

CAVEAT = "Illustrative smoking model: its mortality and costs are assumptions, not evidence."
STRATEGIES = ("No intervention", "E-cigarette", "Varenicline")

# Yang: beta (a, b), and lognormal (mean, standard deviation) of the logarithm.
_PREVALENCE = ((2441, 11775), (1516, 7984), (887, 5406), (688, 4733), (601, 4676))
_UPTAKE = ((96, 2284), (93, 1349), (93, 1316), (90, 795), (90, 817))
_QUIT = {"ecigarette": (13, 87), "varenicline": (6, 25)}
_QUIT_RISK = ((0.297, 0.168), (0.195, 0.201), (0.236, 0.154), (0.308, 0.168))  # IMD2 to IMD5
_DISEASE_RISK = ((0.137, 0.041), (0.109, 0.039), (0.114, 0.038), (0.079, 0.039))  # IMD1 to IMD4
_DEATH_RISK = {
    35: (0.63, 0.17),
    45: (0.82, 0.11),
    55: (0.68, 0.09),
    65: (0.61, 0.08),
    75: (0.31, 0.08),
}
_DEATH_RISK_OVER_FORMER = (0.09, 0.02)
_NATURAL_QUIT, _DISCOUNT = 0.02, 0.035
# Yang: the quality of life regression. Its covariances are not given, so it is held fixed.
_QUALITY, _QUALITY_IF_SMOKING = 0.903, -0.034
_QUALITY_BY_AGE = {35: -0.0544, 45: -0.0681, 55: -0.0986, 65: -0.107, 75: -0.163}
_QUALITY_BY_GROUP = np.array([0, 0.032, 0.0281, 0.0545, 0.0736])

# Yang: people, and smoking prevalence in % with its upper 95% limit. Assumed: quintile shares.
_AREAS = {
    "York": (
        207_000,
        (16.91, 14.56, 13.57, 11.64, 10.78),
        (21.96, 19.16, 17.96, 15.66, 14.60),
        (0.05, 0.12, 0.15, 0.22, 0.46),
    ),
    "Sheffield": (
        574_000,
        (22.27, 20.60, 19.84, 18.45, 17.74),
        (28.68, 26.72, 25.79, 24.16, 23.28),
        (0.35, 0.13, 0.17, 0.15, 0.20),
    ),
}
_ADULTS = 42_994_944  # Yang

# Assumed: smokers aged 45, Gompertz mortality for non-smokers, and one smoking-related disease.
_FIRST_AGE, _LAST_AGE = 45, 100
_DEATH_RATE, _DEATH_GROWTH = 0.0014, 0.095
_DEATH_BY_GROUP = np.array([1.5, 1.2, 1.0, 0.87, 0.72])
_DISEASE_RATE, _DISEASE_GROWTH, _DISEASE_IF_FORMER, _DISEASE_LOSS = 0.006, 0.04, 0.6, 0.2
_COSTS = {"ecigarette": 130.0, "varenicline": 480.0, "disease": 4_000.0}  # Gamma, with a 10% error.


def _parameters(draws: int, seed: int, area: str) -> pd.DataFrame:
    generator = np.random.default_rng(seed)
    columns: dict[str, FloatArray] = {}
    for name, shape in _QUIT.items():
        columns[f"quit_rate_{name}"] = generator.beta(*shape, draws)
    for name, mean in _COSTS.items():
        columns[f"cost_{name}"] = generator.gamma(100, mean / 100, draws)
    risks = {
        **{f"quit_risk[{group}]": risk for group, risk in zip(GROUPS[1:], _QUIT_RISK, strict=True)},
        **{
            f"disease_risk[{group}]": risk
            for group, risk in zip(GROUPS, _DISEASE_RISK, strict=False)
        },
        **{f"death_risk[{age}]": risk for age, risk in _DEATH_RISK.items() if age >= _FIRST_AGE},
        "death_risk_over_former": _DEATH_RISK_OVER_FORMER,
    }
    for name, (mean, spread) in risks.items():
        columns[name] = generator.lognormal(mean, spread, draws)
    prevalence: Any = _PREVALENCE
    if area in _AREAS:
        share, upper = (np.array(percentages) / 100 for percentages in _AREAS[area][1:3])
        sample = share * (1 - share) / ((upper - share) / 1.96) ** 2 - 1
        prevalence = np.column_stack([share * sample, (1 - share) * sample])
    for step, shapes in (("uptake", _UPTAKE), ("prevalence", prevalence)):
        for group, (a, b) in zip(GROUPS, shapes, strict=True):
            columns[f"{step}[{group}]"] = generator.beta(a, b, draws)
    return pd.DataFrame(columns, pd.RangeIndex(1, draws + 1, name="draw"))


def _by_group(table: pd.DataFrame, name: str) -> FloatArray:
    """[draw, group], with 1 for the group that a relative risk is measured against."""
    return table.reindex(
        columns=[f"{name}[{group}]" for group in GROUPS], fill_value=1.0
    ).to_numpy()


def _cohort(table: pd.DataFrame) -> tuple[FloatArray, FloatArray]:
    """Discounted QALYs and costs per smoker, each [draw, strategy, group]."""

    def each_draw(name: str) -> FloatArray:
        return table[name].to_numpy()[:, None, None]

    quitting, disease = (
        _by_group(table, name)[:, None, :] for name in ("quit_risk", "disease_risk")
    )
    quitting, disease = (
        quitting / quitting[..., [2]],
        disease / disease[..., [2]],
    )  # IMD3 is average.
    rates = table[[f"quit_rate_{name}" for name in _QUIT]].to_numpy()
    prices = table[[f"cost_{name}" for name in _QUIT]].to_numpy()
    former = np.minimum(np.insert(rates, 0, _NATURAL_QUIT, axis=1)[:, :, None] * quitting, 1)
    smokers, qalys = 1 - former, np.zeros_like(former)
    costs = np.insert(prices, 0, 0, axis=1)[:, :, None] + qalys
    for year, age in enumerate(range(_FIRST_AGE, _LAST_AGE)):
        band, worth = min((age - 5) // 10 * 10 + 5, 75), (1 + _DISCOUNT) ** -year
        events = (
            _DISEASE_RATE
            * np.exp(_DISEASE_GROWTH * year)
            * disease
            * (smokers + _DISEASE_IF_FORMER * former)
        )
        quality = _QUALITY + _QUALITY_BY_AGE[band] + _QUALITY_BY_GROUP
        qalys += worth * (
            quality * (smokers + former) + _QUALITY_IF_SMOKING * smokers - _DISEASE_LOSS * events
        )
        costs += worth * each_draw("cost_disease") * events
        hazard = (
            _DEATH_RATE
            * np.exp(_DEATH_GROWTH * year)
            * _DEATH_BY_GROUP
            * each_draw(f"death_risk[{band}]")
        )
        smokers, former = (
            smokers * np.exp(-hazard),
            former * np.exp(-hazard / each_draw("death_risk_over_former")),
        )
        stopping = _NATURAL_QUIT * quitting * smokers
        smokers, former = smokers - stopping, former + stopping
    return qalys, costs


Area = Literal["England", "York", "Sheffield"]


def smoking(draws: int = 1_000, *, area: Area = "England", seed: int = 2021) -> Arguments:
    """The keyword arguments of `dcea()` for an illustrative smoking cessation model.

    It has three strategies, five deprivation quintiles and its parameters. Uptake, quitting and
    prevalence follow Yang et al. (2021); mortality and costs are assumptions.

    Args:
        draws: How many draws to make.
        area: `"England"`, `"York"` or `"Sheffield"`. The areas' quintile sizes are assumptions.
        seed: The same seed gives the same outcomes per person in every area.

    >>> import bdcea
    >>> bdcea.dcea(**smoking()).comparisons
    ('E-cigarette vs No intervention', 'Varenicline vs No intervention')
    """
    place = checks.option(area, "area", ["England", *_AREAS])
    count = checks.whole(draws, "draws", 1, 1_000_000)
    table = _parameters(count, checks.whole(seed, "seed", 0, 2**53), place)
    size = (
        _AREAS[place][0] * np.array(_AREAS[place][3])
        if place in _AREAS
        else np.full(5, _ADULTS / 5)
    )
    name = "Adults in England" if place == "England" else place
    return {
        "effects": tidy_outcomes(*_cohort(table), STRATEGIES, CAVEAT),
        "population": altered(
            Population.builtin("england", size=size), name=f"{name} (illustrative)"
        ),
        "recipients": Recipients(
            prevalence=_by_group(table, "prevalence"), uptake=_by_group(table, "uptake")
        ),
        "parameters": table,
        "wtp": 20_000,
    }
