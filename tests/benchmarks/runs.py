"""Many runs of a model as scenarios, against an analysis of each."""

from analysis import model
from measure import seconds, within

import bdcea


def hundred_runs():
    settings = model(1_000)
    effects, costs = settings.pop("effects"), settings.pop("costs")
    result = bdcea.dcea(effects, costs, **settings)
    runs = {f"Run {n}": {"effects": effects * (1 + n / 500), "costs": costs} for n in range(100)}
    ours, each = seconds(
        lambda: result.scenarios(runs),
        lambda: [bdcea.dcea(**run, **settings) for run in runs.values()],
        rounds=3,
    )
    yield within("100 runs of 1,000 draws, against 100 calls of `dcea()`", ours, each, 1)
