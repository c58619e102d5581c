"""How near the EVPPI comes to the truth on hard models, and how honest its standard error is.

Prints a Markdown table, and the status is 1 on a miss. Needs Rscript with mgcv, unless --no-mgcv.
"""

import argparse
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from known_values import MODELS, truth

import bdcea

DRAWS, LARGEST_ERROR, LEAST_COVERAGE = 5_000, 0.03, 0.85

# mgcv is given net benefit itself, against the first strategy.
MGCV = """
suppressMessages(library(mgcv))
given <- commandArgs(trailingOnly = TRUE)
for (one in split(read.csv(given[1], stringsAsFactors = TRUE), ~seed)) {
  fitted <- cbind(0, sapply(grep("^benefit", names(one), value = TRUE), function(y)
    fitted(gam(as.formula(paste(y, "~", given[2])), data = one))))
  cat(mean(apply(fitted, 1, max)) - max(colMeans(fitted)), "")
}
"""


def ours(sample):
    effects = sample.effect + 0 * sample.benefit
    result = bdcea.dcea(effects, effects - sample.benefit, wtp=1, parameters=sample.parameters)
    return result.evppi(list(sample.parameters))[["evppi", "se"]].iloc[0]


def mgcv(samples, terms):
    tables = [
        sample.parameters.join(
            pd.DataFrame(sample.benefit[:, 1:] - sample.benefit[:, :1]).add_prefix("benefit")
        ).assign(seed=seed)
        for seed, sample in enumerate(samples)
    ]
    with TemporaryDirectory() as folder:
        path = Path(folder) / "draws.csv"
        pd.concat(tables).to_csv(path, index=False, float_format="%.7g")
        command = ["Rscript", "-", str(path), terms]
        run = subprocess.run(command, input=MGCV, capture_output=True, text=True, check=True)
    return np.array(run.stdout.split(), dtype=float)


def errors(estimates, evppi, evpi):
    """The mean error and its root mean square, as shares of the EVPI."""
    error = (estimates - evppi) / evpi
    return f"{error.mean():+.1%} | {np.sqrt((error**2).mean()):.1%}".replace("-", "−")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", help="the models' names; by default all")
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--no-mgcv", action="store_true")
    options, missed = parser.parse_args(), False
    print("| Model | EVPPI / EVPI | Covered | Mean error | RMS error | mgcv: mean | mgcv: RMS |")
    print("| --- " * 7 + "|")
    for model, terms in MODELS.items():
        if options.models and model.__name__ not in options.models:
            continue
        evppi, evpi = truth(model)
        samples = [model(np.random.default_rng(seed), DRAWS) for seed in range(options.seeds)]
        value, se = np.array([ours(sample) for sample in samples]).T
        covered = np.mean(np.abs(value - evppi) <= 1.96 * se)
        met = abs(value.mean() - evppi) <= LARGEST_ERROR * evpi and covered >= LEAST_COVERAGE
        theirs = " | " if options.no_mgcv else errors(mgcv(samples, terms), evppi, evpi)
        name = model.__name__.replace("_", " ").capitalize() + ": MISSED" * (not met)
        figures = f"{evppi / evpi:.0%} | {covered:.0%} | {errors(value, evppi, evpi)} | {theirs}"
        print(f"| {name} | {figures} |", flush=True)
        missed |= not met
    sys.exit(int(missed))
