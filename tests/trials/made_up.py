"""A made-up trial, and its analysis by plain least squares."""

import numpy as np
import pandas as pd

ROLES = {"arm": "trt", "effect": "qaly", "cost": "cost"}


def trial(size=240, seed=0, groups=2, clusters=0):
    """The drug adds 0.05 QALYs and 400 in cost. Clusters, if any, span the groups."""
    generator, who = np.random.default_rng(seed), np.arange(size)
    drug, group = who % 2, who // 2 % groups
    practice = drug + 2 * generator.integers(max(clusters // 2, 1), size=size)
    shared = generator.normal(size=practice.max() + 1)[practice] * bool(clusters)
    start, noise = generator.normal(0.6 + 0.05 * group, 0.15), generator.normal(size=size) + shared
    region = generator.choice(["North", "South", "West"], size)
    return pd.DataFrame(
        {
            "id": who + 1,
            "trt": np.where(drug, "Drug", "Control"),
            "imd": group + 1,
            "practice": practice,
            "utility0": start,
            "region": region,
            "qaly": 0.8 * start + 0.05 * drug + 0.04 * (region == "West") + 0.05 * noise,
            "cost": 400 * drug - 900 * start - 100 * noise + generator.gamma(4, 400, size),
        }
    )


def least_squares(rows, adjust=(), group=None):
    """Each arm's predicted effect and cost at its group's mean covariates, by sorted label."""
    groups = rows[group] if group else pd.Series(0, rows.index)
    cells = pd.MultiIndex.from_arrays([rows["trt"], groups])
    levels = cells.unique().sort_values()
    x = pd.get_dummies(rows[list(adjust)]).to_numpy(float) if adjust else np.empty((len(rows), 0))
    design = np.hstack([np.eye(len(levels))[levels.get_indexer(cells)], x])
    fitted = np.linalg.lstsq(design, rows[["qaly", "cost"]].to_numpy())[0]
    at = np.array([x[groups == own].mean(axis=0) for _, own in levels])
    return np.hstack([np.eye(len(levels)), at]) @ fitted


def means(draws):
    keys = [key for key in ("strategy", "group") if key in draws]
    return draws.groupby(keys)[["effect", "cost"]].mean().to_numpy()


def increments(draws):
    """[draw, outcome], averaged over any groups."""
    by_arm = draws.groupby(["strategy", "draw"])[["effect", "cost"]].mean()
    return (by_arm.loc["Drug"] - by_arm.loc["Control"]).to_numpy()
