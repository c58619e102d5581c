"""The breakdown and the break-even cut."""

import json

import numpy as np
import pytest

import bdcea
from tests.parts.model import CUTS, NAMES, model, people, with_parts

STATISTICS = {"cost_effectiveness": "eib", "health": "nhb", "welfare": "ede_gain"}


def test_renal_cell_carcinoma(reference):
    case = json.loads((reference / "expected_appraisal.json").read_text())["renal_cell_carcinoma"]
    printed, ours, names = case["printed"], case["our_arithmetic"], case["strategies"]
    parts = {part: [costs] for part, costs in case["cost_parts"].items()}
    effects = [[1.502, 1.502 + ours["incremental_qalys"]]]
    result = bdcea.dcea(effects, cost_parts=parts, strategies=names, wtp=30_000)
    table = result.breakdown.droplevel(0)
    assert table["increment"].sum() == pytest.approx(printed["incremental_cost"], abs=5)
    assert table["increment"].abs().sum() == pytest.approx(
        printed["sum_of_absolute_increments"], abs=5
    )
    assert result.icer.item() == pytest.approx(printed["icer"], rel=1e-4)
    assert table["share"]["Drug acquisition 1L"].round(2) == printed["share_of_drug_acquisition_1L"]
    cut = result.break_even_cut("Drug acquisition 1L")["cost_effectiveness"].item()
    assert round(cut, 3) == ours["break_even_cut_at_30000"]


def test_a_breakdown_by_hand():
    parts = {"Drug": [[0, 900]], "Work": [[500, 200]]}
    result = bdcea.dcea(
        [[1, 1.5]],
        [[600, 1_300]],
        strategies=["Old", "New"],
        cost_parts=parts,
        other_outcomes={"Life years": [[2, 4]]},
        payers={"Work": "society"},
        price_cuts={"New": {"Drug": 1 / 3}},
    )
    table = result.breakdown.loc["New vs Old"]
    assert table.index.tolist() == ["Drug", "Work", "Other", "Life years"]
    expected = [[600, 0.6, np.nan], [-300, 0.3, np.nan], [100, 0.1, np.nan], [2, np.nan, 350]]
    np.testing.assert_allclose(table.iloc[:, :3], expected)


@pytest.mark.parametrize("groups", [1, 5])
@pytest.mark.parametrize("kept", [NAMES, NAMES[1:]])
def test_parts_add_up_and_outcomes_are_pooled_as_the_effect_is(groups, kept):
    settings = {"price_cuts": CUTS, "perspective": "societal", **people(effect=1.1)}
    result = with_parts(groups=groups, **settings).set_strategies(kept)
    table, (_, cost, _, years) = result.breakdown, model(groups=groups)
    costs = table.dropna(subset="payer").groupby("comparison")[["increment", "share"]].sum()
    assert np.allclose(costs["increment"], result.incremental["cost"])
    assert np.allclose(costs["share"], 1)
    in_years = bdcea.dcea(years, cost, strategies=NAMES, **people(effect=1.1)).set_strategies(kept)
    assert np.allclose(table.xs("Life years", level=1)["increment"], in_years.incremental["effect"])


@pytest.mark.parametrize("pair", [("C", "A"), ("B", "C"), ("A", "B")])
@pytest.mark.parametrize(
    "shared", [{"groups": 1}, people(), people() | {"perspective": "societal"}]
)
def test_setting_the_break_even_cut_gives_zero(pair, shared):
    result = with_parts(price_cuts=CUTS, severity=1.2, comparisons=[pair], wtp=50_000, **shared)
    cuts = result.break_even_cut("drug", level=0.9).iloc[0]
    for objective in list(STATISTICS)[: 3 if result.population else 1]:
        assert cuts[f"{objective}_lower"] < cuts[objective] < cuts[f"{objective}_upper"]
        # A cut above 1 cannot be set, so the part is scaled by hand, with the same total besides.
        effect, cost, parts, _ = model(groups=shared.get("groups", 5))
        at = NAMES.index(pair[0])
        cost[:, at] -= cuts[objective] * parts["Drug"][:, at]
        parts["Drug"][:, at] *= 1 - cuts[objective]
        others = CUTS | {pair[0]: CUTS.get(pair[0], {}) | {"Drug": 0}}
        level = bdcea.dcea(
            effect, cost, **result.settings | {"cost_parts": parts, "price_cuts": others}
        )
        table = level.incremental.join(level.impact) if level.population else level.incremental
        assert table[STATISTICS[objective]].item() == pytest.approx(0, abs=1e-5)


def test_a_part_that_an_objective_does_not_count_has_no_break_even_cut():
    result = with_parts(**people())
    assert result.break_even_cut("Fares").isna().all(axis=None)
    societal = result.replace(perspective="societal").break_even_cut("Fares")
    assert societal.notna().all().tolist() == [True, False, False]
    with pytest.raises(bdcea.InputError, match="Did you mean 'Fares'"):
        result.break_even_cut("Fairs")


def test_a_saving_and_a_price_that_could_rise():
    parts = {"Drug": [[0, 20_000]], "Rebate": [[0, -1_000]]}
    result = bdcea.dcea([[1, 2]], cost_parts=parts, wtp=24_000)
    assert result.break_even_cut("Drug").iloc[0, 0] == pytest.approx(-0.25)
    assert result.break_even_cut("Rebate").iloc[0, 0] == pytest.approx(5)
    assert result.replace(price_cuts={"Strategy 2": {"Drug": -0.25}}).incremental["eib"].item() == 0
