"""A made-up model with parts, and the plain analysis that some settings imply for it."""

import numpy as np

import bdcea
from tests.cases import ENGLAND, outcomes

NAMES = ["A", "B", "C"]
PAYERS = {"Fares": "patient", "Work": "society"}
CUTS = {"A": {"Drug": 0.11}, "C": {"Drug": 0.3719, "Fares": 0.5}}


def model(seed=0, draws=60, groups=5):
    """Effects, costs, parts that leave some of the costs over, and life years."""
    effect, rest = outcomes(seed, draws, groups=groups)
    generator, step = np.random.default_rng(seed + 1), np.arange(3)[:, None]
    parts = {
        "Drug": generator.normal(1e3 + 3e3 * step, 100, effect.shape),
        "Fares": generator.normal(300 + 90 * step, 40, effect.shape),
        "Work": generator.normal(9e3 - 2e3 * step, 500, effect.shape),
    }
    return effect, rest + sum(parts.values()), parts, 1.3 * effect + 0.1 * step


def people(**steps):
    uptake = {"B": [0.4, 0.5, 0.6, 0.7, 0.8], "C": 0.6}
    recipients = bdcea.Recipients(ENGLAND["recipients"], uptake=uptake, adherence=0.9, **steps)
    return {"population": "england", "recipients": recipients, "programme_costs": {"B": 3e6}}


def with_parts(seed=0, groups=5, **settings):
    effect, cost, parts, years = model(seed, groups=groups)
    given = {"cost_parts": parts, "other_outcomes": {"Life years": years}, "payers": PAYERS}
    return bdcea.dcea(effect, cost, strategies=NAMES, **given | settings)


def implied(seed=0, groups=5, cuts=CUTS, everyone=False, weight=1, **settings):
    effect, cost, parts, _ = model(seed, groups=groups)
    for name, part in parts.items():
        for at, strategy in enumerate(NAMES):
            counts = everyone or name not in PAYERS
            cost[:, at] -= part[:, at] * (cuts.get(strategy, {}).get(name, 0) if counts else 1)
    return bdcea.dcea(weight * effect, cost, strategies=NAMES, **settings)
