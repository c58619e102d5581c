import gc
import pickle
import weakref

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bdcea
from bdcea import Population, Recipients
from bdcea.analysis.base import state_of
from bdcea.errors import warn
from bdcea.tables.cache import cached_table
from tests.cases import ENGLAND, assert_same, full, identical, outcomes, tables

STEPS = st.sampled_from(
    [
        *[("eta", value) for value in (None, 1, 3.5)],
        *[("wtp", value) for value in (8_000, 30_000)],
        *[("wtp_grid", value) for value in (None, [10, 20_000])],
        *[("opportunity_cost_shares", value) for value in ("moderate", [40, 30, 10, 10, 10])],
        *[("opportunity_cost_threshold", value) for value in (None, 13_000)],
        *[("welfare", value) for value in ("atkinson", "kolm", "gini")],
        *[("population", value) for value in ("scotland", Population([1e5, 2e5, 3e5, 1e5, 1e5]))],
        *[
            ("recipients", value)
            for value in ([5, 4, 3, 2, 1], Recipients(prevalence=0.01, uptake=0.5))
        ],
        *[("comparator", value) for value in "ABC"],
        *[("comparisons", value) for value in (None, "all", [("A", "C")])],
        ("reference", "B"),
    ]
)


@pytest.mark.filterwarnings("ignore:eta. .* for Kolm welfare is like")
@given(st.lists(STEPS, min_size=1, max_size=6), st.booleans())
def test_any_chain_of_setters_equals_a_fresh_analysis(chain, as_functions):
    result, settings, fallback = full(), dict(ENGLAND), "A"
    for name, value in chain:
        setter = f"set_{name}"
        result = (
            getattr(bdcea, setter)(result, value)
            if as_functions
            else getattr(result, setter)(value)
        )
        if name == "welfare" and value != settings.get("welfare", "atkinson"):
            settings["eta"] = None
        if name == "recipients":
            fallback = settings.get("comparator", "A")
        settings |= (
            {"comparisons": [("B", "A"), ("B", "C")]} if name == "reference" else {name: value}
        )
    if isinstance(settings["recipients"], Recipients):
        settings["recipients"] = Recipients(prevalence=0.01, uptake=0.5, fallback=fallback)
    assert_same(result, full(**settings), rtol=1e-8)


@pytest.mark.parametrize(
    ("change", "recomputed"),
    [
        ({"eta": 3}, {"gains", "weighted_icers"}),
        ({"wtp": 24_000}, {"increments"}),
        ({"wtp": 30_000}, {"increments", "joint"}),
        ({"opportunity_cost_shares": "slight"}, {"flows", "profile", "gains", "weighted_icers"}),
        ({"currency": "GBP"}, set()),
    ],
)
def test_a_setter_recomputes_only_what_depends_on_it(change, recomputed):
    before = full(opportunity_cost_threshold=15_000)
    old, new = vars(before._state), vars(before.replace(**change)._state)
    blocks = [
        "delivery",
        "lines",
        "joint",
        "increments",
        "flows",
        "profile",
        "gains",
        "weighted_icers",
    ]
    assert {name for name in blocks if new[name] is not old[name]} == recomputed


def test_settings_left_at_none_keep_following_their_rules():
    result = full().set_wtp(30_000)
    assert (result.opportunity_cost_threshold, result.wtp_grid[-1], result.eta) == (
        30_000,
        100_000,
        10.95,
    )
    kolm = result.replace(eta=3, eta_grid=[1, 2]).set_welfare("kolm")
    assert (kolm.eta, kolm.eta_grid[-1]) == (0.15, 0.4)
    assert kolm.set_eta(0.3).set_welfare("kolm").eta == 0.3


def test_comparator_and_reference_are_labelled_apart():
    assert full().set_comparator("B").comparisons == ("A vs B", "C vs B")
    assert full().set_reference("B").comparisons == ("B vs A", "B vs C")
    assert full(comparisons="all").comparisons == ("B vs A", "C vs A", "C vs B")


def test_a_result_cannot_be_changed():
    effects, costs = outcomes()
    people = np.array(ENGLAND["recipients"], dtype=float)
    result = bdcea.dcea(
        np.asfortranarray(effects),
        costs,
        strategies=["A", "B", "C"],
        population="england",
        recipients=people,
    )
    costs[:], people[:] = 0, 0
    for table in tables(result).values():
        table.iloc[0, 0] = table.iloc[-1, 0]
    for array in (result.wtp_grid, result.eta_grid, result.break_even, result.recipients.eligible):
        array[:] = 1
    assert_same(result.set_population("scotland").set_population("england"), full())
    with pytest.raises(AttributeError, match="set_eta"):
        result.eta = 5
    with pytest.raises(bdcea.InputError, match="Did you mean 'wtp'"):
        result.replace(wpt=5)


def test_a_result_survives_pickling(smoking):
    assert_same(pickle.loads(pickle.dumps(smoking)).set_eta(2), smoking.set_eta(2))


def test_a_kept_answer_is_not_changed_through_an_earlier_reading():
    result = full()
    for question in ("subgroups", "choice_by_group", "headroom", "switching_values", "sensitivity"):
        first = getattr(result, question)()
        first.index.names, first.attrs["column"] = [None] * first.index.nlevels, "changed"
        first.drop(columns=first.columns[0], inplace=True)
        again, fresh = getattr(result, question)(), getattr(full(), question)()
        assert identical(again, fresh) and again.attrs == fresh.attrs
    for table in tables(result).values():
        table.iloc[0, 0] = table.iloc[-1, 0]
    assert_same(result, full())
    assert not result.subgroups(level=0.5).equals(result.subgroups())


def test_a_kept_table_repeats_its_warning_and_goes_with_its_result():
    built = []

    @cached_table
    def table(result):
        built.append(1)
        warn("a doubt")
        return pd.DataFrame([[1]])

    result = full()
    for _ in range(2):
        with pytest.warns(bdcea.AnalysisWarning, match="a doubt"):
            table(result)
    state = weakref.ref(state_of(result))
    del result
    gc.collect()
    assert built == [1] and state() is None
