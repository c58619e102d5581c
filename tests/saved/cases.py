"""Results that between them use every setting, and every field of every input."""

import dataclasses

import numpy as np
import pandas as pd

import bdcea
from bdcea.analysis.base import state_of
from bdcea.analysis.state import State
from bdcea.errors import collected_warnings

GROUPS = ["Poor", "Middle", "Rich"]


def everything(draws=8):
    """One result with labelled draws in every input, each input listing them in its own order."""
    generator = np.random.default_rng(3)

    def by_draw(values, columns=GROUPS):
        return pd.DataFrame(
            values, pd.Index(generator.permutation(draws) + 1, name="draw"), columns
        )

    keys = [generator.permutation(draws) + 1, ["Usual", "Drug", "Surgery"], GROUPS[::-1]]
    rows = pd.MultiIndex.from_product(keys, names=["draw", "strategy", "group"])
    outcomes = {
        "effect": generator.normal(5, 0.3, len(rows)),
        "cost": generator.normal(4e3, 900, len(rows)),
        "cost: Price": np.linspace(1e3, 2e3, len(rows)),
        "cost: Fares": np.linspace(90, 10, len(rows)),
        "outcome: Life years": np.linspace(6, 7, len(rows)),
    }
    table = pd.DataFrame(outcomes, rows).reset_index()
    table.attrs = {"bdcea_note": "An illustration.", "bdcea_source": "model.csv"}
    shares = pd.Series([50.2, 30, 20], GROUPS)
    shares.attrs["bdcea_note"] = "The shares are an illustration."
    parameters = by_draw(generator.normal(size=(draws, 1)), ["rate"])
    parameters["curve"] = ["Weibull", "Gompertz"] * (draws // 2)
    people = bdcea.Population(
        [2e4, 3e4, 5e4],
        by_draw(generator.normal([60, 66, 72], 1, (draws, 3))),
        groups=GROUPS,
        name="Tŷ Town",
    )
    with collected_warnings():
        result = bdcea.dcea(
            table,
            comparator="Drug",
            comparisons="all",
            population=people,
            recipients=bdcea.Recipients(
                900,
                shares=shares,
                eligibility=[0.9, 0.8, 0.7],
                uptake={"Drug": by_draw(generator.uniform(0.3, 0.9, (draws, 3))), "Surgery": 0.4},
                adherence=generator.uniform(0.7, 1, (draws, 1)),
                effect=1.1,
                fallback="Usual",
            ),
            programme_costs={
                "Drug": by_draw(generator.normal(5e4, 1e3, draws), ["x"])["x"],
                "Surgery": 9e3,
            },
            parameters=parameters,
            wtp=30_000,
            wtp_grid=[0, 15_000, 30_000],
            opportunity_cost_shares=by_draw(generator.dirichlet([9, 7, 5], draws)),
            opportunity_cost_threshold=15_000,
            welfare="kolm",
            eta=0.1,
            eta_grid=[0, 0.1, 0.2],
            currency="€",
            unit="DALY averted",
            payers={"Fares": "patient"},
            perspective="societal",
            price_cuts={"Drug": {"Price": 0.25}, "Usual": {"Price": 0.1}},
            severity=1.2,
            questions={"scenarios": {"Dear": {"wtp": 9e4, "eta_grid": [0, 0.5]}}},
            about={"funding": "None.\n\nNone at all.", "discount_rate": 0.035},
        )
        given = state_of(result).given()
        for name in ("outcomes", "parameters"):
            given[name] = dataclasses.replace(given[name], reading=(f"The {name} are in A1:E9.",))
        return bdcea.DCEA(State(given))


def varied():
    yield everything()
    yield everything().set_strategies(["Surgery", "Drug"])
    yield bdcea.dcea(np.ones((2, 2, 3)), np.ones((2, 2, 3)))
    yield bdcea.dcea(**bdcea.examples.smoking(10))
    yield bdcea.dcea(1, 1)
    sample = bdcea.Recipients(
        9,
        shares=pd.Series({"Black": 5.0, "White": 4, "Hispanic": 3}),
        sample_size=12,
        uptake=np.linspace(0, 1, 15),
    )
    crossed = bdcea.dcea(
        np.ones((2, 2, 15)),
        np.ones((2, 2, 15)).cumsum(axis=2),
        population="us_race_svi",
        recipients=sample,
        wtp=9e4,
    )
    yield from (crossed, crossed.pooled("svi"))
    yield crossed.set_recipients(bdcea.Recipients(outcomes="totals"))
    yield bdcea.dcea(1, cost_parts={"Price": 1})
    unordered = bdcea.Population([10, 20], ordered=False)
    yield bdcea.dcea(1, 1, population=unordered, recipients=[1, 2])


def fields_of(value):
    """An input's fields by name; None for a value that is not one of the library's objects."""
    if not type(value).__module__.startswith("bdcea."):
        return None
    return value._asdict() if isinstance(value, tuple) else vars(value)


def assert_identical(one, other, place="settings"):
    """Two inputs agree in every field, at any depth, whatever fields they have."""
    if (fields := fields_of(one)) is not None:
        assert type(one) is type(other), place
        assert_identical(fields, fields_of(other), f"{place} {type(one).__name__}")
    elif isinstance(one, dict):
        assert set(one) == set(other), place
        for key in one:
            assert_identical(one[key], other[key], f"{place}.{key}")
    elif isinstance(one, pd.Index):
        assert one.equals(other) and list(one.names) == list(other.names), place
    elif isinstance(one, pd.Series | pd.DataFrame):
        assert one.equals(other) and one.attrs == other.attrs, place
    elif isinstance(one, np.ndarray):
        np.testing.assert_array_equal(one, other, err_msg=place, strict=True)
    else:
        assert one == other, place
