"""An illustrative partitioned survival model of advanced cancer. Every number in it is made up.

Running this writes its workbook to data/.
"""

import datetime
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

CAVEAT = "Illustrative cancer model: its numbers are assumptions, not evidence."
STRATEGIES = ("Chemotherapy", "Immunotherapy")
PARAMETERS = {  # The distribution, the mean and the standard error of each. Rates are yearly.
    "progression_rate": ("gamma", 1.4, 0.12),
    "death_rate": ("gamma", 0.55, 0.04),
    "hazard_ratio_progression": ("gamma", 0.55, 0.06),
    "hazard_ratio_death": ("gamma", 0.62, 0.06),
    "utility_stable": ("beta", 0.78, 0.02),
    "utility_progressed": ("beta", 0.6, 0.04),
    "side_effects_chemotherapy": ("beta", 0.45, 0.04),
    "side_effects_immunotherapy": ("beta", 0.25, 0.03),
    "cost_of_side_effect": ("gamma", 3_000, 500),
    "cost_of_infusions": ("gamma", 3_600, 400),
    "cost_of_care_stable": ("gamma", 2_000, 300),
    "cost_of_care_progressed": ("gamma", 6_000, 900),
    "cost_of_travel": ("gamma", 700, 150),
    "cost_of_lost_work": ("gamma", 9_000, 1_800),
}
LIST_PRICES = (4_000, 38_000)
"""For a year of each treatment, which lasts until progression or for two years."""
_QALYS_LOST_TO_A_SIDE_EFFECT, _YEARS_TO_RETIREMENT = 0.03, 5


def means() -> pd.DataFrame:
    """The parameters of the deterministic analysis, as one row."""
    return pd.DataFrame([{name: mean for name, (_, mean, _) in PARAMETERS.items()}])


def _shapes(family: str, mean: float, error: float) -> tuple[float, float]:
    """A beta distribution's two shapes, or a gamma's shape and scale."""
    if family == "beta":
        size = mean * (1 - mean) / error**2 - 1
        return mean * size, (1 - mean) * size
    return (mean / error) ** 2, error**2 / mean


def sample(draws: int = 500, seed: int = 2025) -> pd.DataFrame:
    generator, columns = np.random.default_rng(seed), {}
    for name, (family, mean, error) in PARAMETERS.items():
        columns[name] = getattr(generator, family)(*_shapes(family, mean, error), draws)
    return pd.DataFrame(columns, pd.RangeIndex(1, draws + 1, name="Draw")).round(4)


def run(parameters: pd.DataFrame, horizon: float = 20, discount: float = 0.035) -> pd.DataFrame:
    """Discounted outcomes per patient, with a row for each row of the parameters."""
    p, columns = parameters, {}

    def years(rate, until=horizon):
        """Discounted years before an event that has this rate."""
        falling = rate + np.log1p(discount)
        return -np.expm1(-falling * min(until, horizon)) / falling

    for name, price in zip(STRATEGIES, LIST_PRICES, strict=True):
        is_new = name == STRATEGIES[1]
        dying = p["death_rate"] * (p["hazard_ratio_death"] if is_new else 1)
        progressing = p["progression_rate"] * (p["hazard_ratio_progression"] if is_new else 1)
        progressing = np.maximum(progressing, dying)
        alive, stable, treated = years(dying), years(progressing), years(progressing, 2)
        side_effects = p[f"side_effects_{name.lower()}"]
        off_work = years(0, _YEARS_TO_RETIREMENT) - years(progressing, _YEARS_TO_RETIREMENT)
        parts = {
            "Acquisition": price * treated,
            "Administration": p["cost_of_infusions"] * treated,
            "Adverse events": p["cost_of_side_effect"] * side_effects,
            "Care": p["cost_of_care_stable"] * stable
            + p["cost_of_care_progressed"] * (alive - stable),
            "Travel": p["cost_of_travel"] * treated,
            "Productivity": p["cost_of_lost_work"] * off_work,
        }
        parts = {part: cost.round(2) for part, cost in parts.items()}
        qalys = p["utility_stable"] * stable + p["utility_progressed"] * (alive - stable)
        columns[f"{name} QALYs"] = (qalys - _QALYS_LOST_TO_A_SIDE_EFFECT * side_effects).round(5)
        columns[f"{name} life years"] = alive.round(5)
        columns |= {f"{name} {part} cost": cost for part, cost in parts.items()}
        columns[f"{name} total cost"] = sum(parts.values()).round(2)
    return pd.DataFrame(columns)


def scenarios() -> pd.DataFrame:
    """A deterministic run for each of the model's main assumptions."""
    runs = {
        "Base case": run(means()),
        "Five-year horizon": run(means(), horizon=5),
        "Discounting at 1.5%": run(means(), discount=0.015),
        "Smaller gain in survival": run(means().assign(hazard_ratio_death=0.8)),
        "Better life after progression": run(means().assign(utility_progressed=0.7)),
    }
    return pd.concat(runs, names=["Scenario"]).droplevel(1).reset_index()


def one_way() -> pd.DataFrame:
    """A run with each parameter alone at its 2.5th and at its 97.5th percentile."""
    runs = {("Base case", "Base"): run(means())}
    for name, (family, mean, error) in PARAMETERS.items():
        shapes = _shapes(family, mean, error)
        spread = stats.beta(*shapes) if family == "beta" else stats.gamma(shapes[0], 0, shapes[1])
        for end, share in (("Low", 0.025), ("High", 0.975)):
            value = float(f"{spread.ppf(share):.3g}")
            runs[name, end] = run(means().assign(**{name: value})).assign(Value=value)
    table = pd.concat(runs, names=["Parameter", "End"]).droplevel(2)
    return table.set_index("Value", append=True).reset_index()


def sheets() -> dict[str, pd.DataFrame]:
    parameters = sample()
    return {
        "PSA": run(parameters).reset_index(),
        "Parameters": parameters.reset_index(),
        "Scenarios": scenarios(),
        "One-way": one_way(),
    }


def write(path: Path) -> None:
    with pd.ExcelWriter(path, engine="xlsxwriter") as writer:
        writer.book.set_properties({"created": datetime.datetime(2025, 1, 1)})  # The same bytes.
        for name, table in sheets().items():
            table.to_excel(writer, sheet_name=name, index=False, startrow=2)
            writer.sheets[name].write(0, 0, CAVEAT)
            writer.sheets[name].set_column(0, table.shape[1], 32)


if __name__ == "__main__":
    write(Path("data/illustrative_cancer_model.xlsx"))
