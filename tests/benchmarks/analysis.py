"""dcea() and its setters, against heormodel, a plain loop and themselves at other sizes."""

from functools import partial

import numpy as np
import pandas as pd
from heormodel.cea import ceac
from heormodel.models import Outcomes
from heormodel.voi import evpi
from measure import faster, memory, peak_bytes, seconds, within

import bdcea

GRID = np.linspace(0, 50_000, 501)
TABLES = (
    *("incremental", "frontier", "eib", "ceac", "p_best", "expected_loss", "ceaf", "icer", "evpi"),
    *("break_even", "by_group", "impact", "impact_draws", "quadrants", "inequality"),
    *("eta_profile", "p_best_by_eta", "trade_off", "decision"),
)


def model(draws=10_000, strategies=4, groups=5):
    """Every strategy is best in some draws, and every comparison has a verdict to search for."""
    generator, shape = np.random.default_rng(0), (draws, strategies, groups)
    effects = generator.normal(np.linspace(5, 5.3, strategies)[:, None], 0.2, shape)
    costs = generator.normal(np.linspace(1_000, 8_500, strategies)[:, None], 500, shape)
    return {
        "effects": effects,
        "costs": costs,
        "population": bdcea.Population(
            np.full(groups, 57.7e6 / groups), np.linspace(62, 73, groups)
        ),
        "recipients": np.linspace(45_000, 20_000, groups) / groups,
        "opportunity_cost_threshold": 20_000,
    }


def averaged(arguments):
    return arguments["effects"].mean(axis=2), arguments["costs"].mean(axis=2)


def read_all(arguments):
    result = bdcea.dcea(**arguments)
    for name in TABLES:
        getattr(result, name)


def peer(effects, costs):
    outcomes = Outcomes.from_wide(
        pd.DataFrame(costs).rename(columns=str), pd.DataFrame(effects).rename(columns=str)
    )
    return lambda: (ceac(outcomes, GRID), evpi(outcomes, GRID))


def plain_loop(effects, costs):
    """The joint and pairwise curves, the expected loss and the EVPI, one grid point at a time."""
    for wtp in GRID:
        benefit = wtp * effects - costs
        top = benefit.max(axis=1, keepdims=True)
        yield (
            (benefit == top).mean(axis=0),
            (benefit[:, 1:] > benefit[:, :1]).mean(axis=0),
            (top - benefit).mean(axis=0),
        )


def pooling():
    arguments = model(groups=50)
    levels = {"imd": np.repeat(range(1, 6), 10), "region": np.tile(range(10), 5)}
    size, health = arguments["population"].size, arguments["population"].health
    arguments["population"] = bdcea.Population(size, health, characteristics=levels, ranked="imd")
    jobs = partial(bdcea.dcea(**arguments).pooled, "imd"), partial(bdcea.dcea, **arguments)
    work = "`pooled()` at 10,000 × 4 × 50 groups, against its `dcea()`"
    return [
        within(work, *seconds(*jobs, rounds=3), 1),
        memory(f"Peak memory of {work}", *map(peak_bytes, jobs), 1),
    ]


def usual_size():
    arguments = model()
    pair, result = averaged(arguments), bdcea.dcea(**arguments)
    health = np.random.default_rng(1).normal(np.linspace(62, 73, 5), 1.5, (10_000, 5))
    unsure = arguments | {"population": bdcea.Population(arguments["population"].size, health)}
    ordinary, full, with_draws, built, eta, wtp, theirs, loop = seconds(
        lambda: bdcea.dcea(*pair),
        lambda: read_all(arguments),
        lambda: read_all(unsure),
        lambda: bdcea.dcea(**arguments),
        lambda: result.set_eta(5),
        lambda: result.set_wtp(30_000),
        peer(*pair),
        lambda: list(plain_loop(*pair)),
        rounds=15,
    )
    yield faster("`dcea()` without a population, against the peer", ordinary, theirs, 40)
    yield faster("The same, against a NumPy loop over the grid", ordinary, loop)
    yield faster("`dcea()` with every table read, against the peer", full, theirs, 10)
    yield faster("The same when baseline health has draws", with_draws, theirs)
    yield faster("`set_eta`, against a new `dcea()`", eta, built, 3)
    yield faster("`set_wtp` with a new grid, against a new `dcea()`", wtp, built)


def parts():
    plain = model()
    tenths = {f"Part {number}": plain["costs"] / 10 for number in range(10)}
    priced = {"payers": {"Part 0": "patient"}, "price_cuts": {"Strategy 2": {"Part 1": 0.3}}}
    size = 12 * plain["costs"].nbytes
    for words, more in (("10 parts", {}), ("10 parts, a payer and a cut", priced)):
        job = partial(bdcea.dcea, **plain, cost_parts=tenths, **more)
        ours, without = seconds(job, partial(bdcea.dcea, **plain), rounds=15)
        yield within(f"{words}: time, against none", ours, without, 2)
        yield memory(f"{words}: peak, against the input", peak_bytes(job), size, 5)


def growth():
    usual = partial(read_all, model())
    for words, times, size in (
        ("10 times the draws", 10, {"draws": 100_000}),
        ("100 times the draws", 100, {"draws": 1_000_000}),
        ("10 times the groups", 10, {"groups": 50}),
    ):
        larger = partial(read_all, model(**size))
        large, *small = seconds(larger, usual, usual, usual, rounds=5)
        yield within(f"{words}: time, against in proportion", large, times * np.median(small), 1.3)
        yield memory(f"{words}: memory", peak_bytes(larger), times * peak_bytes(usual), 1.3)


def many_strategies():
    many, few = model(strategies=100), model(strategies=10)
    pair = averaged(many)
    ordinary, full, theirs = seconds(
        lambda: bdcea.dcea(*pair), lambda: read_all(many), peer(*pair), rounds=3
    )
    yield faster("100 strategies without a population, against the peer", ordinary, theirs)
    yield faster("100 strategies with every table read, against the peer", full, theirs)
    large, small = (peak_bytes(partial(read_all, each)) for each in (many, few))
    yield memory("100 strategies: memory, against 10 times that of 10", large, 10 * small)


def million_draws():
    arguments = model(draws=1_000_000)
    pair = averaged(arguments)
    ungrouped = dict(zip(("effects", "costs"), pair, strict=True))
    peak = peak_bytes(lambda: read_all(arguments))
    yield memory(
        "A million draws: peak, against the input", peak, 2 * arguments["effects"].nbytes, 5
    )
    for words, job in (
        ("without a population", partial(bdcea.dcea, *pair)),
        ("for outcomes without groups", partial(read_all, arguments | ungrouped)),
    ):
        yield memory(f"The same {words}", peak_bytes(job), 2 * pair[0].nbytes, 5)
