"""An illustrative model of a childhood vaccine against diarrhoea. Every number in it is made up."""

from typing import Any

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.arrays import FloatArray
from bdcea.examples.arguments import Arguments, tidy_outcomes
from bdcea.inputs.population import Population
from bdcea.inputs.recipients import Recipients

CAVEAT = "Illustrative vaccination model: its numbers are assumptions, not evidence."
STRATEGIES = ("No vaccine", "Clinics only", "With outreach")
QUINTILES = ("Poorest", "Poorer", "Middle", "Richer", "Richest")

_BIRTHS = (140_000, 125_000, 115_000, 105_000, 90_000)
_RELATIVE_RISK = np.array([1.4, 1.2, 1.0, 0.8, 0.6])
_RELATIVE_FATALITY = np.array([1.6, 1.3, 1.0, 0.7, 0.4])
_RELATIVE_BILL = np.array([0.7, 0.85, 1.0, 1.2, 1.6])
_UPTAKE = {
    "Clinics only": (0.25, 0.35, 0.5, 0.65, 0.8),
    "With outreach": (0.7, 0.75, 0.8, 0.85, 0.9),
}
_DALYS_PER_DEATH, _DALYS_PER_ADMISSION = 28.0, 0.01


class VaccinationArguments(Arguments):
    """Keyword arguments for `dcea()`."""

    cost_parts: dict[str, FloatArray]
    other_outcomes: dict[str, FloatArray]
    payers: dict[str, str]
    currency: str
    unit: str
    eta: float
    questions: dict[str, dict[str, Any]]


def _parameters(draws: int, seed: int) -> pd.DataFrame:
    generator = np.random.default_rng(seed)

    def gamma(mean: float, relative_error: float) -> FloatArray:
        return generator.gamma(relative_error**-2, mean * relative_error**2, draws)

    columns = {
        "risk_of_admission": generator.beta(40, 760, draws),
        "efficacy": generator.beta(33, 27, draws),
        "case_fatality": generator.beta(12, 388, draws),
        "cost_of_vaccine": gamma(8, 0.1),
        "cost_of_outreach": gamma(2, 0.2),
        "cost_of_admission": gamma(60, 0.15),
        "bill_for_admission": gamma(55, 0.15),
    }
    return pd.DataFrame(columns, pd.RangeIndex(1, draws + 1, name="draw"))


def vaccination(draws: int = 1_000, *, seed: int = 2025) -> VaccinationArguments:
    """The keyword arguments of `dcea()` for an illustrative model in DALYs and wealth quintiles.

    In an imaginary country of 20 million, a year's infants could be vaccinated against diarrhoea,
    at clinics alone or with outreach too. Families pay a part of each hospital admission, so the
    vaccine protects their finances as well. The model's numbers are made up.

    Args:
        draws: How many draws to make.
        seed: For the draws.

    >>> import bdcea
    >>> bdcea.dcea(**vaccination(100)).groups
    ('Poorest', 'Poorer', 'Middle', 'Richer', 'Richest')
    """
    count = checks.whole(draws, "draws", 1, 1_000_000)
    table = _parameters(count, checks.whole(seed, "seed", 0, 2**53))
    draw = {str(name): values.to_numpy()[:, None, None] for name, values in table.items()}
    vaccinated, outreach = np.array([[0], [1], [1]]), np.array([[0], [0], [1]])
    admissions = draw["risk_of_admission"] * _RELATIVE_RISK * (1 - vaccinated * draw["efficacy"])
    deaths = admissions * draw["case_fatality"] * _RELATIVE_FATALITY
    dalys = deaths * _DALYS_PER_DEATH + admissions * _DALYS_PER_ADMISSION
    programme = vaccinated * draw["cost_of_vaccine"] + outreach * draw["cost_of_outreach"]
    parts = {
        "Vaccination": programme * np.ones(len(QUINTILES)),
        "Hospital care": admissions * draw["cost_of_admission"],
        "Hospital bills": admissions * draw["bill_for_admission"] * _RELATIVE_BILL,
    }
    costs = np.sum(list(parts.values()), axis=0)
    protection = {"income": 900, "gini": 0.4, "episodes": "Admissions", "poverty_line": 400}
    return {
        "effects": tidy_outcomes(dalys[:, :1] - dalys, costs, STRATEGIES, CAVEAT, QUINTILES),
        "cost_parts": parts,
        "other_outcomes": {"Admissions": admissions},
        "payers": {"Hospital bills": "patient"},
        "population": Population(
            [4e6] * 5, [52, 55, 57, 60, 64], groups=QUINTILES, name="An imaginary country"
        ),
        "recipients": Recipients(list(_BIRTHS), uptake={n: list(x) for n, x in _UPTAKE.items()}),
        "parameters": table,
        "wtp": 400,
        "currency": "$",
        "unit": "DALY averted",
        "eta": 5,
        "questions": {"financial_protection": protection},
    }
