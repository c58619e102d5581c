"""bootstrap(), against a regression for each resample."""

from functools import partial

import numpy as np
import pandas as pd
from measure import faster, memory, peak_bytes, seconds

import bdcea

COVARIATES = ["utility", "age", "female"]


def patients(size):
    generator = np.random.default_rng(0)
    rows = pd.DataFrame(
        generator.normal(size=(size, 4)), columns=["effect", "cost", "utility", "age"]
    )
    return rows.assign(female=generator.integers(2, size=size), arm=np.arange(size) % 2)


def plain_loop(rows, draws):
    generator, arm = np.random.default_rng(0), rows["arm"].to_numpy()
    design = np.column_stack([1 - arm, arm, rows[COVARIATES]])
    outcomes, arms = rows[["effect", "cost"]].to_numpy(), [np.flatnonzero(arm == a) for a in (0, 1)]
    for _ in range(draws):
        picked = np.concatenate([own[generator.integers(len(own), size=len(own))] for own in arms])
        x = design[picked]
        fitted = np.linalg.lstsq(x, outcomes[picked])[0]
        yield fitted[:2] + x[:, 2:].mean(axis=0) @ fitted[2:]


def resampling():
    rows = patients(2_000)
    ours = partial(bdcea.bootstrap, rows, adjust=COVARIATES)
    fast, loop = seconds(ours, lambda: list(plain_loop(rows, 5_000)), rounds=3)
    yield faster("5,000 adjusted resamples of 2,000 patients, against `lstsq`", fast, loop, 5)
    large = peak_bytes(partial(bdcea.bootstrap, patients(8_000), adjust=COVARIATES, draws=20_000))
    yield memory(
        "4 times the patients and draws: memory, against 4 times", large, 4 * peak_bytes(ours), 1.3
    )
