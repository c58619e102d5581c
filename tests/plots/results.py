"""Results that are hard to draw."""

from functools import cache

import numpy as np
import pandas as pd

import bdcea

AWKWARD = [
    "Usual $5 or $6",
    "<b>Bold</b>",
    "_thérapie_",
    "A very long name that goes on and on, with adjuvant care and more",
]


def _result(strategies, groups, money, **settings):
    generator, step = np.random.default_rng(0), np.arange(len(strategies))[:, None]
    shape = (40, len(strategies), len(groups))
    return bdcea.dcea(
        generator.normal(5 + step / 20, 0.3, shape),
        generator.normal(150 * step**2, 900, shape) * money,
        strategies=strategies,
        population=bdcea.Population(
            generator.integers(10**5, 10**6, len(groups)),
            np.linspace(58, 76, len(groups)),
            groups=groups,
        ),
        recipients=np.linspace(3_000, 900, len(groups)),
        parameters=pd.DataFrame(generator.normal(size=(40, 3)), columns=AWKWARD[:3]),
        wtp=20_000 * money,
        wtp_grid=np.linspace(0, 50_000 * money, 101),
        **settings,
    )


@cache
def crowded():
    """12 strategies, 20 groups, long names with markup, and money in billions."""
    groups = [f"North-western district ${i}$" for i in range(20)]
    return _result(AWKWARD + [f"Option {i}" for i in range(8)], groups, 1e5, currency="$")


@cache
def east_asian():
    return _result(["标准治疗", "新しい薬", "신약 치료"], ["最贫困", "中间", "最富裕"], 1)
