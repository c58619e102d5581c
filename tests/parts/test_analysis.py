"""Parts, payers, cuts and severity, against the plain analysis of what they imply."""

import pickle

import numpy as np
import pandas as pd
import pytest

import bdcea
from tests.cases import DISTRIBUTIONAL, ORDINARY, tidy
from tests.parts.model import CUTS, NAMES, PAYERS, implied, model, people, with_parts

EVERYTHING = {"price_cuts": CUTS, "perspective": "societal", "severity": 1.7}


def close(one, other, without=()):
    one, other = (pd.DataFrame(table) for table in (one, other))
    unweighted = [name for name in one if str(name).startswith(without)]
    pd.testing.assert_frame_equal(
        one.drop(columns=unweighted), other.drop(columns=unweighted), rtol=1e-8, atol=1e-8
    )


@pytest.mark.parametrize("weight", [1, 1.2])
@pytest.mark.parametrize("perspective", ["health", "societal"])
@pytest.mark.parametrize(("groups", "has_people"), [(5, True), (1, True), (1, False)])
def test_every_table_is_that_of_the_implied_costs_and_effects(
    groups, has_people, perspective, weight
):
    shared = {"groups": groups, "comparisons": "all", **(people() if has_people else {})}
    result = with_parts(price_cuts=CUTS, perspective=perspective, severity=weight, **shared)
    money = implied(everyone=perspective == "societal", weight=weight, **shared)
    health = implied(**shared)
    for name in (*ORDINARY[:-1], "totals"):
        close(getattr(result, name), getattr(money, name), without="effect")
    for name in ("incremental", "frontier", "totals"):
        close(weight * getattr(result, name)["effect"], getattr(money, name)["effect"])
    close(result.decision[:1], money.decision[:1])
    close(result.simulation_table(), money.simulation_table())
    close(result.headroom()["cost_effectiveness"], money.headroom()["cost_effectiveness"])
    if has_people:
        for name in DISTRIBUTIONAL:
            close(getattr(result, name), getattr(health, name))
        close(result.decision[1:], health.decision[1:])
        close(result.headroom(), health.headroom(), without="cost_effectiveness")
        close(result.subgroups(), money.subgroups(), without="effect")
        close(result.subgroups()["effect"], health.subgroups()["effect"])
        close(result.priority_weighted("gbd", 60), health.priority_weighted("gbd", 60))


def test_the_value_of_information_follows_each_objective():
    shared = people() | {"parameters": {"p": model()[0][:, 1].mean(axis=1)}}
    result = with_parts(**EVERYTHING, **shared)
    close(result.evppi(), implied(everyone=True, weight=1.7, **shared).evppi())
    close(result.evppi(objective="health"), implied(**shared).evppi(objective="health"))


def test_lost_work_displaces_no_health():
    given = {"population": "england", "recipients": [200] * 5, "wtp": 20_000}
    parts = {"Care": 16_000, "Work lost": -12_000}
    result = bdcea.dcea(0.5, cost_parts=parts, payers={"Work lost": "society"}, **given)
    societal = result.replace(perspective="societal")
    assert [each.impact["nhb"].item() for each in (result, societal)] == pytest.approx([-300] * 2)
    assert (result.icer.item(), societal.icer.item()) == pytest.approx((32_000, 8_000))
    with pytest.warns(bdcea.AnalysisWarning, match="'Work lost' has no payer.*'society'"):
        bdcea.dcea(0.5, cost_parts=parts, **given)
    bdcea.dcea(0.5, cost_parts=parts, payers={"work lost": "health"}, **given)


def test_setters_scenarios_saving_and_the_draws_give_the_same_analysis(tmp_path):
    result, plain = with_parts(**EVERYTHING, **people()), with_parts(**people())
    for other in (
        plain.replace(**EVERYTHING),
        bdcea.load(result.save(tmp_path / "a.bdcea")),
        pickle.loads(pickle.dumps(result)),
        bdcea.dcea(result.draws, **result.settings),
        implied(cuts={}, everyone=True, **people()).replace(
            cost_parts=model()[2], payers=PAYERS, **EVERYTHING
        ),
    ):
        close(other.incremental, result.incremental)
        close(other.impact, result.impact)
    row = plain.scenarios({"All": EVERYTHING}).loc["All"]
    assert np.allclose(row["icer"], result.icer) and np.allclose(row["nhb"], result.impact["nhb"])
    public = result.replace(price_cuts=None, perspective="health", severity=None)
    assert public.incremental.equals(plain.incremental)


def test_a_dropped_fallback_keeps_its_cut_and_a_dropped_strategy_loses_its(tmp_path):
    result = with_parts(**EVERYTHING, **people(), comparisons=[("C", "B")])
    fewer = bdcea.load(result.set_strategies(["B", "C"]).save(tmp_path / "a.bdcea"))
    close(fewer.incremental, result.incremental)
    assert fewer.settings["price_cuts"] == CUTS
    assert result.set_strategies(["A", "B"]).settings["price_cuts"] == {"A": CUTS["A"]}
    close(bdcea.average([fewer, fewer]).incremental[["cost"]], fewer.incremental[["cost"]])


def test_an_average_keeps_parts_payers_and_cuts():
    models = [with_parts(seed, **EVERYTHING, **people()) for seed in (0, 1)]
    mixed = bdcea.average(models)
    close(
        mixed.incremental,
        bdcea.average(
            [implied(s, everyone=True, weight=1.7, **people()) for s in (0, 1)]
        ).incremental,
        without="effect",
    )
    close(mixed.impact, bdcea.average([implied(s, **people()) for s in (0, 1)]).impact)
    with pytest.raises(bdcea.InputError, match="differ in price_cuts") as error:
        bdcea.average([models[0], models[1].replace(price_cuts=None)])
    assert "37" not in str(error.value)


def test_parts_are_matched_by_label_and_follow_the_order_of_the_draws():
    effect, cost, parts, _ = model(groups=1)
    draws = pd.Index(np.random.default_rng(0).permutation(60) + 1, name="draw")
    table = tidy(effect[..., 0], cost[..., 0]).assign(draw=draws.repeat(3))
    drug = pd.DataFrame(parts["Drug"][..., 0], draws, NAMES)
    expected = table.assign(**{"cost: Drug": drug.to_numpy().ravel()})
    for given in (drug.to_numpy(), drug.sort_index()[["C", "A", "B"]], dict(drug.items())):
        got = bdcea.dcea(table, cost_parts={"Drug": given}).draws
        pd.testing.assert_frame_equal(got, expected, check_dtype=False)
    reordered = bdcea.dcea(expected, strategies=NAMES[::-1]).draws.set_index(["draw", "strategy"])
    close(reordered.sort_index(), expected.set_index(["draw", "strategy"]).sort_index())
    with pytest.raises(bdcea.InputError, match="Name its columns"):
        bdcea.dcea(table, cost_parts={"Drug": drug.to_numpy()}, strategies=NAMES[::-1])


def test_costs_that_were_left_out_are_the_sum_of_whatever_parts_there_are():
    effect = pd.DataFrame({"Usual": [1, 1.2], "New": [2, 2.2]})
    parts = {"Care": effect * 100, "Drug": {"Usual": 0, "New": 900}}
    result = bdcea.dcea(effect, cost_parts=parts)
    assert result.icer.item() == pytest.approx(1_000)
    assert result.replace(cost_parts={"Care": effect * 100}).icer.item() == pytest.approx(100)


def test_a_cut_in_increments_says_what_it_assumes():
    with pytest.warns(bdcea.AnalysisWarning, match="only if 'Comparator' has none"):
        result = bdcea.dcea(1, 900, cost_parts={"P": 800}, price_cuts={"Intervention": {"P": 0.5}})
    assert result.icer.item() == 500


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"payers": {"Fairs": "patient"}}, "no part 'Fairs'. Did you mean 'Fares'"),
        ({"payers": {"Fares": "patients"}}, "Did you mean 'patient'"),
        ({"payers": ["Fares"]}, "a payer by part"),
        ({"perspective": "society"}, "Did you mean 'societal'"),
        ({"price_cuts": {"BB": {"Drug": 0.1}}}, "no strategy 'BB'. Did you mean 'B'"),
        ({"price_cuts": {"B": {"Drugs": 0.1}}}, "Did you mean 'Drug'"),
        ({"price_cuts": {"B": 0.1}}, "by strategy and part"),
        ({"price_cuts": {"B": {"Drug": 1.01}}}, "above 1"),
        ({"price_cuts": {"B": {"Drug": 40}}}, "divide it by 100"),
        ({"price_cuts": {"B": {"Drug": np.nan}}}, "needs one number"),
        ({"severity": 0}, "severity"),
        ({"cost_parts": {"Drug": np.ones((59, 3))}}, "is 59 draws × 3 strategies, but"),
        ({"cost_parts": {"Drug": np.ones((60, 2))}}, "They must match"),
        ({"cost_parts": {"Drug": 5}}, "is one number"),
        ({"cost_parts": {"Drug": {"A": 1, "B": 2}}}, "nothing for 'C'"),
        ({"cost_parts": {"Drug": np.full((60, 3), np.nan)}}, "cost_parts 'Drug'.*finite"),
        ({"cost_parts": ["Drug"]}, "needs a dict"),
        ({"cost_parts": {}}, "the costs have no parts"),
        ({"other_outcomes": {"Stays": np.ones(60)}}, "other_outcomes 'Stays': is 60 draws"),
    ],
)
def test_bad_input_is_refused_with_its_cause(settings, message):
    with pytest.raises(bdcea.InputError, match=message):
        with_parts(groups=1, **settings)
    with pytest.raises(bdcea.InputError, match=message):
        with_parts(groups=1).replace(**settings)


def test_a_severity_weight_is_checked_and_may_differ_by_comparator():
    result = with_parts(groups=1, comparisons="all", severity=pd.Series({"weight": 1.2}))
    table = result.severity_weighted({"a": 1.7, "B": pd.Series({"weight": 1.0})})
    assert table["weight"].tolist() == [1.7, 1.7, 1]
    assert np.allclose(table["icer"] * table["weight"], result.icer * 1.2)
    with pytest.raises(bdcea.InputError, match="has none for 'B'"):
        result.severity_weighted({"A": 1.2})
    for doubtful, message in (
        (lambda: result.severity_weighted(12), "outside NICE's"),
        (lambda: result.replace(severity=12), "outside NICE's"),
        (lambda: result.replace(unit="life year"), "defined for QALYs"),
        (lambda: bdcea.dcea(1, 1, unit="life year").severity_weighted(1.2), "defined for QALYs"),
    ):
        with pytest.warns(bdcea.AnalysisWarning, match=message):
            doubtful()
