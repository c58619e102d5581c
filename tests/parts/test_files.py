"""A file's own parts and other outcomes."""

import runpy

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea.inputs.outcomes import READING
from tests.cases import ROOT

WORKBOOK = ROOT / "data" / "illustrative_cancer_model.xlsx"


def long_table(draws=40):
    generator = np.random.default_rng(0)
    rows = pd.MultiIndex.from_product([range(1, draws + 1), ["Usual", "New"]], names=["sim", "arm"])
    drug, care = generator.gamma(20, [[100], [300]], (2, 2 * draws)).round(2)
    qalys, years = generator.normal([[5], [7]], 0.3, (2, 2 * draws)).round(4)
    columns = {"QALYs": qalys, "Life years": years, "Drug cost": drug, "Care cost": care}
    return pd.DataFrame(columns | {"Total cost": drug + care}, rows).reset_index()


def wide_table():
    table = long_table().pivot(index="sim", columns="arm")
    return table.set_axis([f"{arm} {what}" for what, arm in table.columns], axis=1)


def by_row(table, name):
    return table.sort_values(["draw", "strategy"], ascending=[True, False])[name].to_numpy()


@pytest.mark.parametrize("shape", [long_table, wide_table])
def test_parts_and_life_years_are_kept_unasked_and_the_layout_gives_them_again(shape, tmp_path):
    shape().to_csv(file := tmp_path / "psa.csv", index=shape is wide_table)
    table, given = bdcea.read_psa(file), long_table()
    assert np.allclose(by_row(table, "cost: Drug"), given["Drug cost"])
    assert np.allclose(by_row(table, "outcome: Life years"), given["Life years"])
    assert bdcea.read_psa(file, **bdcea.detect_layout(file)).equals(table)
    draws = bdcea.dcea(file).draws
    draws.to_csv(file, index=False)
    pd.testing.assert_frame_equal(bdcea.dcea(file).draws, draws, check_dtype=False)


def test_columns_and_arms_name_parts_that_do_not_add_up():
    given = long_table().drop(columns="Care cost").rename(columns={"Life years": "Stays"})
    assert "cost: Drug cost" not in bdcea.read_psa(given)
    named = {"cost_parts": ["Drug cost"], "other_outcomes": ["Stays"]}
    table = bdcea.read_psa(given, columns=named)
    assert np.allclose(table["cost: Drug cost"], given["Drug cost"])
    assert np.allclose(table[["cost", "outcome: Stays"]], given[["Total cost", "Stays"]])
    arms = {
        arm: {"effect": f"{arm} QALYs", "cost": f"{arm} Total cost"} for arm in ("Usual", "New")
    }
    arms["New"]["cost_parts"] = {"Pills": "New Drug cost"}
    pills = by_row(bdcea.read_psa(wide_table(), arms=arms), "cost: Pills")
    assert np.allclose(pills, given["Drug cost"] * (given["arm"] == "New"))
    arms["New"]["other_outcomes"] = {"Years": "New Life years"}
    with pytest.raises(bdcea.InputError, match="'Usual' has no column for 'Years'"):
        bdcea.read_psa(wide_table(), arms=arms)
    with pytest.raises(bdcea.InputError, match="name them in arms="):
        bdcea.read_psa(wide_table(), columns={"cost_parts": ["New Drug cost"]})


def test_a_bad_cell_stops_only_what_was_asked_for(tmp_path):
    given = long_table(3_000).astype({"Life years": object, "Drug cost": object})
    given.loc[5_990, ["Life years", "Drug cost"]] = "#N/A"
    given.to_csv(file := tmp_path / "psa.csv", index=False)
    table = bdcea.read_psa(file)
    assert list(table) == ["draw", "strategy", "effect", "cost"]
    assert "'Life years', were left out" in " ".join(table.attrs[READING])
    assert bdcea.read_psa(file, **bdcea.detect_layout(file)).equals(table)
    with pytest.raises(bdcea.InputError, match="#N/A"):
        bdcea.read_psa(file, columns={"cost_parts": ["Drug cost"]})


def test_categories_in_rows_are_parts_if_they_add_up():
    given = long_table().rename(columns=lambda name: name.removesuffix(" cost"))
    costs = given.melt(["sim", "arm"], ["Drug", "Total", "Care"], "category", "cost")
    effects = given[["sim", "arm", "QALYs"]]
    table = bdcea.read_psa(effects, costs=costs.sample(frac=1, random_state=0))
    assert np.allclose(table[["cost: Drug", "cost: Care"]], given[["Drug", "Care"]])
    partial = bdcea.read_psa(effects, costs=costs[costs["category"] != "Care"])
    assert "cost: Drug" not in partial and "do not add up" in " ".join(partial.attrs[READING])


def test_hesim_keeps_its_categories(reference):
    table = bdcea.read_psa(reference.parent / "layouts" / "hesim_ce.rds")
    assert np.allclose(table["cost: medicines"] + table["cost: hospital"], table["cost"], atol=0.02)


def test_a_file_for_each_arm_keeps_what_all_of_them_explain():
    usual, new = (rows.drop(columns="arm") for _, rows in long_table().groupby("arm", sort=False))
    usual = usual.rename(columns={"Drug cost": "Surgery cost"}).drop(columns="Life years")
    table = bdcea.read_psa({"Usual": usual, "New": new})
    assert np.allclose(table.filter(like="cost: ").sum(axis=1), table["cost"])
    assert not table.query("strategy == 'Usual'")["cost: Drug"].any()
    assert "left out: 'Life years'" in table.attrs[READING][-1]
    bare = bdcea.read_psa({"Usual": usual[["sim", "QALYs", "Total cost"]], "New": new})
    assert list(bare) == ["draw", "strategy", "effect", "cost"]


def test_the_cancer_workbook_is_what_its_model_gives():
    model = runpy.run_path(str(ROOT / "examples" / "cancer_model.py"))
    payers = {"Travel": "patient", "Productivity": "society"}
    result = bdcea.dcea(WORKBOOK, parameters=WORKBOOK, payers=payers)
    again = model["run"](result.parameters)
    new = result.draws.query("strategy == 'Immunotherapy'")
    assert np.allclose(new["cost: Acquisition"], again["Immunotherapy Acquisition cost"])
    assert np.allclose(new["outcome: Life years"], again["Immunotherapy life years"])
    assert len(result.payers) == 6
