"""Files that are checked, chosen among and corrected on the page."""

import lxml.html
import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import bdcea
from bdcea.app import views
from bdcea.app.file_views import _sheet
from bdcea.frontend.sheet_view import SheetView
from tests.app.visitor import PEOPLE

pytestmark = pytest.mark.filterwarnings("ignore::bdcea.AnalysisWarning")
_CHOSEN = {
    "workbook_two_runs.xlsx": "Cohort run",
    "stacked_scenarios.csv": "Lifetime",
    "one_arm_totals.csv": "increments",
    "population_by_decile.xlsx": "Healthy life expectancy|2019 to 2021|equal size",
}


def pick(visitor, role, file):
    for answer in filter(None, _CHOSEN.get(file.name, "").split("|")):
        visitor.sees(f"{role}_reading", "Choose a reading")
        visitor.page.locator(".choice button", has_text=answer).first.click()
    visitor.sees(f"{role}_reading .sentences", file.name)


def test_every_layout_can_be_analysed(visit, layouts):
    visitor = visit()
    visitor.start_from("upload")
    for file, expected in layouts.items():
        if "means" not in expected:
            continue
        visitor.choose("outcomes", file)
        pick(visitor, "outcomes", file)
        expect(visitor.page.locator("#outcomes_reading td.read-cost").first).to_be_visible()
        visitor.tab("Cost-effectiveness")
        visitor.analyse()
        visitor.sees_numbers("totals", [cost for _, cost in expected["means"].values()])
        visitor.sees_numbers("totals", [effect for effect, _ in expected["means"].values()])

    for file, expected in layouts.items():
        if "health" in expected:
            visitor.fill(population="own")
            visitor.choose("population", file)
            pick(visitor, "population", file)
            visitor.analyse(counts=100)
            visitor.sees("summary", file.name)
            health = visitor.rerun()["settings"]["population"]["health"]
            assert health == pytest.approx(expected["health"])


def test_the_marked_cells_are_those_that_were_read(visit, layouts):
    visitor, file = visit(), next(f for f in layouts if f.name == "workbook_live_row.xlsx")
    visitor.start_from("upload")
    visitor.choose("outcomes", file)
    visitor.page.check("#parameters_beside")
    visitor.sees("parameters_reading", "24 draws of 5 parameters")
    rows = visitor.page.locator("#outcomes_reading .sheet tr:has(td.read-cost) th")
    assert rows.all_text_contents() == ["Read as", "6", "7", "8", "9", "10", "28", "29"]
    visitor.analyse()
    visitor.has(result := bdcea.dcea(file, parameters=file))
    saved = bdcea.load(visitor.download("save"))
    pd.testing.assert_frame_equal(saved.parameters, result.parameters)


def test_the_sheet_the_cells_and_each_strategys_columns_can_be_said(visit, tmp_path):
    values = np.random.default_rng(1).uniform([5, 100, 6, 9000], [6, 200, 7, 9900], (30, 4))
    with pd.ExcelWriter(file := tmp_path / "opaque.xlsx") as book:
        for name in ("One", "Two"):
            table = pd.DataFrame(values * len(name) ** (name == "One"), columns=list("wxyz"))
            table.to_excel(book, sheet_name=name, index=False, startrow=3, startcol=1)
    visitor = visit()
    visitor.start_from("upload")
    visitor.choose("outcomes", file)
    expect(visitor.page.locator("#outcomes_reading .alert")).to_be_visible()
    expect(visitor.page.locator("#outcomes_reading .sheet")).to_be_visible()
    visitor.unfold("Say where to read")
    visitor.fill(outcomes_sheet="Two", outcomes_cells="B5:E24")
    visitor.page.check("#own_arms")
    visitor.fill(
        arm_name_0="Old", arm_effect_0="B", arm_cost_0="C", arm_name_1="New", arm_effect_1="D"
    )
    visitor.page.click("#outcomes_apply")
    visitor.sees("outcomes_reading", "'New' needs both")
    visitor.fill(arm_cost_1="E")
    visitor.page.click("#outcomes_apply")
    visitor.analyse()
    visitor.has(bdcea.dcea(values[:20, ::2], values[:20, 1::2], strategies=["Old", "New"]))


def test_a_choice_can_be_changed_and_is_needed_first(visit, layouts):
    visitor, file = visit(), next(f for f in layouts if f.name == "workbook_two_runs.xlsx")
    visitor.analyse(file)
    visitor.sees("messages", "needs a choice")
    visitor.tab("Files")
    pick(visitor, "outcomes", file)
    visitor.unfold("Choose another reading")
    visitor.page.get_by_role("button", name="Patient-level run").click()
    visitor.analyse()
    counts = [int(count) for count in PEOPLE.split(",")]
    table = bdcea.read_psa(file, sheet="Patient-level run")
    visitor.has(bdcea.dcea(table, population="england", recipients=counts))


def test_costs_and_parameters_in_files_of_their_own(visit, reference):
    files = [
        reference / "as_found" / f"savi_{part}.csv" for part in ("effects", "costs", "parameters")
    ]
    visitor = visit()
    visitor.start_from("upload")
    visitor.unfold("in other files")
    for role, file in zip(("outcomes", "costs", "parameters"), files, strict=True):
        visitor.choose(role, file)
    visitor.sees("parameters_reading", "parameters")
    visitor.analyse()
    visitor.has(bdcea.dcea(*files[:2]))


def test_a_bad_file_keeps_the_analysis_and_a_good_one_recovers(visit, psa, tmp_path):
    visitor = visit()
    (bad := tmp_path / "bad.csv").write_text("effect,cost\n1,2\n3,#DIV/0!\n")
    visitor.analyse(bad)
    visitor.sees("messages", "cell B3")
    visitor.sees("summary", "Varenicline")
    visitor.analyse(psa)
    visitor.sees("summary", "B vs A")
    expect(visitor.page.locator("#messages")).to_be_empty()


def test_the_cells_of_a_table_or_a_sheet_stay_text():
    text = '<b title="a">&amp; is long enough for a tooltip'
    sheet = SheetView("Sheet", [text], [text], ["cost"], [[text]], [["cost"]])
    for part, count in ((views.cells("", pd.DataFrame([[text, text]])), 2), (_sheet(sheet), 3)):
        cells = lxml.html.fromstring(f"<div>{part}</div>").xpath("//td | //th")
        assert [cell.text_content() for cell in cells].count(text) == count
    assert [cell.get("title") for cell in cells if cell.get("title")] == [text]
