"""What a trial is worth for health and for equity, in which group to recruit, and how many.

A treatment gives 2 QALYs to each patient who responds to it. Response is as uncertain in every
deprivation quintile, and most patients are in the least deprived. All the figures are made up.
"""

import numpy as np
import pandas as pd

import bdcea

GROUPS = [f"IMD{quintile}" for quintile in range(1, 6)]
SIZES = [25, 50, 100, 200, 300, 400, 600, 800, 1_200]

response = np.random.default_rng(1).beta(6, 14, (5_000, 5))
result = bdcea.dcea(
    pd.DataFrame(2 * response, columns=GROUPS),
    11_800,
    population="england",
    recipients=[8_000, 8_500, 9_000, 10_000, 12_000],
    parameters=pd.DataFrame(response, columns=[f"response[{group}]" for group in GROUPS]),
    wtp=20_000,
)
trials = {group: f"response[{group}]" for group in GROUPS}

print("Illustrative: every figure is an assumption.")
print(result.decision)
print("\nThe value, in QALYs a year, of a trial of 200 patients from one quintile")
values = {
    objective: {
        group: result.evsi(name, 200, study="binomial", objective=objective).loc[200, "evsi"]
        for group, name in trials.items()
    }
    for objective in ("health", "equity", "welfare")
}
print(pd.DataFrame(values).round())

# Welfare counts both health and its distribution, so it is the one to set against the cost.
design = {"study": "binomial", "objective": "welfare", "years": 5}
costs = {"fixed_cost": 2e6, "cost_per_participant": 20_000}
print("\nHow large a trial in the most deprived quintile should be")
print(result.evsi(trials["IMD1"], SIZES, **design, **costs).round(2).to_string())

ends = {group: trials[group] for group in ("IMD1", "IMD3", "IMD5")}
figure = result.plot.evsi(ends, SIZES, study="binomial", objective="equity")
bdcea.save_figure(figure, "study_equity.png")
bdcea.save_figure(result.plot.enbs(ends, SIZES, **design, **costs), "study_size.png")
