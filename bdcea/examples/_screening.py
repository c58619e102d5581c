"""An illustrative model of reminders to attend cancer screening. Every number in it is made up."""

import numpy as np
import pandas as pd

from bdcea import checks
from bdcea.arrays import FloatArray
from bdcea.examples.arguments import GROUPS, Arguments, tidy_outcomes
from bdcea.inputs.population import Population
from bdcea.inputs.recipients import Recipients

CAVEAT = "Illustrative screening model: its numbers are assumptions, not evidence."
STRATEGIES = ("No reminder", "Universal reminder", "Targeted reminder")

_INVITED = (700_000, 750_000, 800_000, 850_000, 900_000)
_ATTENDANCE = (0.45, 0.53, 0.59, 0.63, 0.66)
_TARGETED = np.array([1, 1, 0, 0, 0])
_STEPS_FROM_THE_MIDDLE = np.arange(-2, 3)
_COST_OF_INVITATION = 5.0


def _parameters(draws: int, seed: int) -> pd.DataFrame:
    generator = np.random.default_rng(seed)

    def gamma(mean: float, relative_error: float) -> FloatArray:
        return generator.gamma(relative_error**-2, mean * relative_error**2, draws)

    columns = {
        # The share of those who would have stayed away whom a reminder brings in.
        "response_to_letter": generator.beta(13, 87, draws),
        "response_to_call": generator.beta(18, 82, draws),
        "response_gradient": generator.normal(0.2, 0.04, draws),
        "qalys_per_screen": gamma(0.02, 0.15),
        "cost_of_letter": gamma(3.5, 0.1),
        "cost_of_call": gamma(5, 0.15),
        "cost_per_screen": gamma(60, 0.1),
    }
    for group, share in zip(GROUPS, _ATTENDANCE, strict=True):
        columns[f"attendance[{group}]"] = generator.beta(2_000 * share, 2_000 * (1 - share), draws)
    return pd.DataFrame(columns, pd.RangeIndex(1, draws + 1, name="draw"))


def _per_person_invited(table: pd.DataFrame) -> tuple[FloatArray, FloatArray]:
    """QALYs gained by screening, and costs, each [draw, strategy, group]."""

    def each_draw(name: str) -> FloatArray:
        return table[[name]].to_numpy()

    usual = table[[f"attendance[{group}]" for group in GROUPS]].to_numpy()
    # The better off answer a letter more often. A call goes to the two most deprived fifths alone.
    slope = np.exp(each_draw("response_gradient") * _STEPS_FROM_THE_MIDDLE)
    responses = (
        np.zeros(1),
        each_draw("response_to_letter") * slope,
        each_draw("response_to_call") * _TARGETED,
    )
    prices = np.zeros(1), each_draw("cost_of_letter"), each_draw("cost_of_call") * _TARGETED
    attending = [usual + (1 - usual) * response for response in responses]
    qalys = [share * each_draw("qalys_per_screen") for share in attending]
    costs = [
        _COST_OF_INVITATION + price + share * each_draw("cost_per_screen")
        for price, share in zip(prices, attending, strict=True)
    ]
    return np.stack(qalys, axis=1), np.stack(costs, axis=1)


def screening(draws: int = 1_000, *, seed: int = 2025) -> Arguments:
    """The keyword arguments of `dcea()` for an illustrative model with a trade-off.

    Four million people in England are invited to cancer screening. A letter to remind them all
    gains the most health, but widens the gap. A call to those in the two most deprived fifths gains
    less, and narrows it. Which is best depends on the aversion to inequality. The model's numbers
    are made up.

    Args:
        draws: How many draws to make.
        seed: For the draws.

    >>> import bdcea
    >>> bdcea.dcea(**screening()).decision.loc[["health", "welfare"], "best"].tolist()
    ['Universal reminder', 'Targeted reminder']
    """
    count = checks.whole(draws, "draws", 1, 1_000_000)
    table = _parameters(count, checks.whole(seed, "seed", 0, 2**53))
    return {
        "effects": tidy_outcomes(*_per_person_invited(table), STRATEGIES, CAVEAT),
        "population": Population.builtin("england"),
        "recipients": Recipients(list(_INVITED)),
        "parameters": table,
        "wtp": 25_000,
    }
