"""EVPPI on voi's chemotherapy model, against the tensor-product fits of R's mgcv."""

import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measure import faster, memory, peak_bytes, seconds, within

import bdcea

FOUR = ["p_side_effects_t1", "logor_side_effects", "p_hospitalised_total", "p_died"]

# As voi does, each estimate fits effects and costs apart. Ours also gives a standard error.
MGCV = """
suppressMessages(library(mgcv))
given <- commandArgs(trailingOnly = TRUE)
inputs <- read.csv(file.path(given[1], "chemo_parameters.csv"))
wide <- split(read.csv(file.path(given[1], "chemo.csv")), ~strategy)
timed <- function(terms) system.time(for (term in terms) for (outcome in c("effect", "cost")) {
  y <- wide$Novel[[outcome]] - wide$SoC[[outcome]]
  gam(as.formula(paste("y ~", term)), data = cbind(inputs, y))
})[[if (nzchar(Sys.getenv("BDCEA_CPU_TIME"))) "user.self" else "elapsed"]]
singly <- sprintf("te(%s, bs = 'cr')", names(inputs))
invisible(timed(singly[1]))
cat(timed(sprintf("te(%s, bs = 'cr', k = 4)", given[2])), timed(singly))
"""


def reference():
    if not (folder := os.environ.get("BDCEA_REFERENCE")):
        raise SystemExit("This benchmark needs BDCEA_REFERENCE.")
    return Path(folder)


def chemotherapy():
    parameters = reference() / "chemo_parameters.csv"
    return bdcea.dcea(reference() / "chemo.csv", parameters=parameters, wtp=20_000)


def afresh(result):
    """An equal result that has kept no answers."""
    return result.replace(wtp=result.wtp)


def against_mgcv():
    if not shutil.which("Rscript"):
        print("Without Rscript, the comparison with mgcv is left out.", file=sys.stderr)
        return
    command = ["Rscript", "-", str(reference()), ", ".join(FOUR)]
    output = subprocess.run(command, input=MGCV, capture_output=True, text=True, check=True).stdout
    their_set, their_ranking = map(float, output.split())
    result = chemotherapy()
    our_set, our_ranking = seconds(
        lambda: afresh(result).evppi(FOUR), lambda: afresh(result).evppi(), rounds=5
    )
    yield faster("EVPPI of four parameters, against mgcv", our_set, their_set)
    yield faster("Ranking 14 parameters, against mgcv", our_ranking, their_ranking)


def sizes_of_a_trial():
    result, arms = chemotherapy(), ["p_side_effects_t1", "p_side_effects_t2"]
    sizes = [25, 50, 100, 150, 200, 250, 300, 350, 400, 500, 600, 750, 1000]
    study, pair = seconds(
        lambda: afresh(result).evsi(arms, sizes, study="binomial"),
        lambda: afresh(result).evppi(arms),
        rounds=5,
    )
    yield within("EVSI for 13 sizes of a two-arm trial, against one EVPPI", study, pair)


def memory_by_draws():
    def peak(draws):
        inputs = pd.DataFrame(
            np.random.default_rng(0).normal(size=(draws, 4)), columns=list("abcd")
        )
        result = bdcea.dcea(inputs["a"] * inputs["b"] + inputs["c"], 0, parameters=inputs, wtp=1)
        return peak_bytes(partial(result.evppi, list("abcd")))

    yield memory(
        "EVPPI at 100,000 draws: memory, against in proportion",
        peak(100_000),
        10 * peak(10_000),
    )
