"""How often the 95% limits of `one_way` cover a known truth."""

import numpy as np
import pandas as pd

import bdcea

DRAWS, SEEDS, NOISE = 1_000, 200, 500
MODELS = {
    "straight": (lambda x: 500 + 1_000 * x, -0.5),
    "curved": (lambda x: 1_000 * (x + 1.2) * (x - 0.6), 0.6),
    "kinked": (lambda x: 1_000 * np.maximum(x, 0) - 500, 0.5),
    "wavy": (lambda x: 1_000 * np.sin(2 * x - 0.6), 0.3),
    "skewed": (lambda x: 1_000 * (np.sqrt(x) - 1.2), 1.44),
    "no effect": (lambda x: 200 + 0 * x, np.nan),
}


def trial(name, seed):
    truth, switch = MODELS[name]
    x, noise = np.random.default_rng(seed).normal(size=(2, DRAWS))
    x = np.exp(x) if name == "skewed" else x
    row = bdcea.dcea(truth(x) + NOISE * noise, 0, wtp=1, parameters={"x": x}).one_way().iloc[0]
    expected = {"low": truth(row["low_at"]), "high": truth(row["high_at"]), "switch": switch}
    covered = {n: abs(row[n] - value) <= 1.96 * row[f"{n}_se"] for n, value in expected.items()}
    return covered | {"finds a switch": not np.isnan(row["switch"])}


if __name__ == "__main__":
    shares = {
        name: pd.DataFrame(trial(name, seed) for seed in range(SEEDS)).mean() for name in MODELS
    }
    print(pd.DataFrame(shares).T)
