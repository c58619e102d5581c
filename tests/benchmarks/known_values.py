"""Models whose EVPPI is known, because each states its expectation given the parameters studied."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.signal import lfilter


class Draws(NamedTuple):
    parameters: pd.DataFrame
    """Those whose EVPPI is wanted."""
    expected: np.ndarray
    """Net benefit given them, [draw, strategy]."""
    noise: np.ndarray
    """What all the other inputs add."""
    effect: np.ndarray | float = 0.0
    """Health, at a willingness to pay of 1. Cost is what then gives the net benefit."""

    @property
    def benefit(self):
        return self.expected + self.noise


def two(expected, noise, effect=0.0, **parameters):
    against_nothing = (np.outer(values + 0 * noise, [0, 1]) for values in (expected, noise, effect))
    return Draws(pd.DataFrame(parameters), *against_nothing)


def smooth(generator, draws):
    x, z = generator.normal(size=(2, draws))
    return two(np.sin(2 * x) + 0.2 * x**2 - 0.1, 1.5 * z, x=x)


def kinked(generator, draws):
    x, z = generator.normal(size=(2, draws))
    return two(2 * np.maximum(x - 0.5, 0) - np.minimum(x + 1, 0) - 0.6, z, x=x)


def with_a_jump(generator, draws):
    x, z = generator.uniform(size=draws), generator.normal(size=draws)
    return two(1.5 * (x > 0.7) - x, z, x=x)


def two_that_interact(generator, draws):
    a, b, z = generator.normal(size=(3, draws))
    return two(a * b + np.sin(2 * a) * np.abs(b) + 0.1, z, a=a, b=b)


def three_that_multiply(generator, draws):
    risk, cost = generator.beta(3, 7, draws), generator.gamma(4, 1, draws)
    ratio, z = generator.lognormal(-0.4, 0.4, draws), generator.normal(size=draws)
    return two(risk * (1 - ratio) * cost - 0.3, 0.5 * z, risk=risk, cost=cost, ratio=ratio)


def skewed(generator, draws):
    x, other = generator.lognormal(0, 1.2, draws), generator.lognormal(-0.5, 1, draws)
    return two(np.sqrt(x) - 1.2, np.sqrt(x) * (other - 1), x=x)


def numbered_categories(generator, draws):
    k = generator.integers(0, 30, draws)
    return two(np.sin(k**2), generator.normal(size=draws), k=k)


def a_category_and_a_number(generator, draws):
    k, (x, z) = generator.integers(0, 4, draws), generator.normal(size=(2, draws))
    level, slope = np.array([[0.5, -1, 0, 0.3], [1, 0.5, -1, 0]])[:, k]
    return two(level + slope * x, z, site=pd.Categorical.from_codes(k, list("nesw")), x=x)


def noise_that_cancels(generator, draws):
    x, u, z = generator.normal(size=(3, draws))
    return two(500 * (x**2 - 1) - 50, 100 * z, effect=40_000 * u, x=x)


def markov_chain(generator, draws):
    steps = generator.normal(size=(2, draws)) * np.sqrt(1 - 0.95**2)
    steps[:, 0] = generator.normal(size=2)
    x, z = lfilter([1], [1, -0.95], steps)
    return two(500 + 1000 * x, 1000 * z, x=x)


def repeated_draws(generator, draws):
    x, z = generator.normal(size=(2, draws // 5))[:, generator.integers(0, draws // 5, draws)]
    return two(x + 0.3 * x**2, z, x=x)


def five_strategies(generator, draws):
    x, shared = generator.normal(size=(2, draws))
    expected = np.column_stack([0 * x, 0.1 + x, 0.5 - x**2, -0.3 - 0.8 * x, np.sin(3 * x) - 0.2])
    noise = generator.normal(size=(draws, 5)) + np.outer(shared, [3, 0, 0, 1, 1])
    return Draws(pd.DataFrame({"x": x}), expected, noise)


def ten_parameters(generator, draws):
    x, z = generator.normal(size=(10, draws)), generator.normal(size=draws)
    expected = x[0] * x[1] + np.abs(x[2]) + 0.5 * x[3] + 0.2 * x[4:7].sum(axis=0) - 0.6
    return two(expected, z, **{f"x{at}": values for at, values in enumerate(x)})


def a_weak_signal(generator, draws):
    x, z = generator.normal(size=(2, draws))
    return two(0.1 * x + 0.05, z, x=x)


MODELS = {
    smooth: "te(x, bs = 'cr', k = 10)",
    kinked: "te(x, bs = 'cr', k = 10)",
    with_a_jump: "te(x, bs = 'cr', k = 10)",
    two_that_interact: "te(a, b, bs = 'cr')",
    three_that_multiply: "te(risk, cost, ratio, bs = 'cr', k = 4)",
    skewed: "te(x, bs = 'cr', k = 10)",
    numbered_categories: "te(k, bs = 'cr', k = 10)",
    a_category_and_a_number: "site + s(x, by = site, bs = 'cr')",
    noise_that_cancels: "te(x, bs = 'cr', k = 10)",
    markov_chain: "te(x, bs = 'cr', k = 10)",
    repeated_draws: "te(x, bs = 'cr', k = 10)",
    five_strategies: "te(x, bs = 'cr', k = 10)",
    ten_parameters: " + ".join(f"s(x{at}, bs = 'cr', k = 5)" for at in range(10)),
    a_weak_signal: "te(x, bs = 'cr', k = 10)",
}
"""Each model, and the terms that mgcv is given for it."""


def value_of_knowing(values):
    return values.max(axis=1).mean() - values.mean(axis=0).max()


def truth(model):
    """The EVPPI and the EVPI, from four million draws."""
    samples = (model(np.random.default_rng([seed, 1]), 500_000) for seed in range(8))
    both = [[value_of_knowing(s.expected), value_of_knowing(s.benefit)] for s in samples]
    return np.mean(both, axis=0)
