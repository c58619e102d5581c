"""The form and the results, against the library."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import bdcea
from bdcea import Population, Recipients
from bdcea.app import fields, form
from tests.cases import full
from tests.readers.test_detection import INCREMENTS_OVER_B

pytestmark = pytest.mark.filterwarnings("ignore::bdcea.AnalysisWarning")
COUNTS = [9000, 7500, 6000, 5000, 4000]


def test_the_defaults_are_those_of_dcea_and_every_setting_follows(visit, psa):
    visitor = visit()
    visitor.analyse(psa)
    visitor.sees("summary", "B vs A")
    assert visitor.has(full())["settings"]["wtp"] == 25_000
    assert visitor.page.get_by_label("Population", exact=True).count() == 1

    visitor.fill(
        wtp=35_000,
        opportunity_cost_shares="moderate",
        opportunity_cost_threshold=15_000,
        welfare="kolm",
        eta_kolm=0.3,
    )
    visitor.fill(currency="€", unit="life year", comparator="B")
    settings = {"wtp": 35_000, "opportunity_cost_threshold": 15_000, "welfare": "kolm", "eta": 0.3}
    result = full(**settings, opportunity_cost_shares="moderate", comparator="B")
    assert visitor.has(result)["settings"]["currency"] == "€"
    visitor.sees("wtp-label", "€ per life year")
    visitor.tab("Cost-effectiveness")
    visitor.sees("table_incremental", "Incremental net benefit (€ per person)")

    visitor.page.get_by_role("checkbox", name="C", exact=True).check()
    expect(visitor.page.locator("#table_incremental")).not_to_contain_text("C vs")
    visitor.has(result.set_strategies(["A", "B"]))
    visitor.fill(figure_name="by_group", backend="plotnine", figure_format="pdf")
    assert visitor.download("figure").read_bytes().startswith(b"%PDF")


def test_names_programme_costs_uptake_and_a_population_of_ones_own(visit, tmp_path):
    (model := tmp_path / "model.csv").write_text(
        "strategy,effect,cost\n1,0,0\n2,1,900\n3,2,30000\n"
    )
    (people := tmp_path / "town.csv").write_text("group,size,health\nPoor,9e4,60\nRich,7e4,70\n")
    visitor, name = visit(), "<b>New</b>"
    visitor.start_from("upload")
    visitor.choose("outcomes", model)
    visitor.fill(population="own")
    visitor.choose("population", people)
    visitor.sees("population_reading", "2 groups")
    visitor.unfold("Names and programme costs")
    visitor.fill_in("2", "Name", name)
    visitor.fill_in("2", "Programme cost", "4,400,000")
    visitor.fill_in("3", "Its own uptake", "20%, 40%")
    visitor.analyse(counts="1,200 800", uptake="50%")
    visitor.sees("summary", f"{name} vs 1")
    visitor.show_figures()
    expect(visitor.page.locator("#overview .cartesianlayer")).to_be_attached()
    result = bdcea.dcea(
        [[0, 1, 2]],
        [[0, 900, 30_000]],
        strategies=["1", name, "3"],
        population=Population({"Poor": 9e4, "Rich": 7e4}, [60, 70]),
        recipients=Recipients([1200, 800], uptake={name: 0.5, "3": [0.2, 0.4]}),
        programme_costs={name: 4.4e6},
    )
    visitor.has(result)


def test_typed_increments_with_a_disease_and_its_ages(visit):
    visitor = visit()
    visitor.start_from("typed")
    visitor.analyse(
        effect=1, cost=40_000, wtp=30_000, population="england", need="shares", total=500
    )
    visitor.sees("messages", "Fill in “Shares”")
    visitor.analyse(shares="35.92, 33.49, 17.34, 8.15, 5.10")
    visitor.sees("summary", "gap by 174 QALYs")
    visitor.fill(need="disease", total="10,000", codes="lung cancer", first_age="45", last_age="80")
    visitor.sees("disease_matches", "C34")
    visitor.analyse(codes="C34")
    visitor.sees("messages", "quintiles 3 and 4")
    recipients = Recipients(10_000, shares=bdcea.diseases.shares("C34", (45, 80)))
    result = bdcea.dcea(1, 40_000, population="england", recipients=recipients, wtp=30_000)
    visitor.has(result)
    visitor.analyse(need="risk", uptake="1%")
    smokers = Recipients(prevalence=bdcea.diseases.risk_factor("smoking"), uptake=0.01)
    visitor.has(result.set_recipients(smokers))
    visitor.analyse(population="india", need="counts", counts="5, 4, 3, 2, 1")
    visitor.sees("messages", "fill in “People in the population”")
    visitor.analyse(size="1,000,000")
    india = Population.builtin("india", size=1e6)
    visitor.has(result.set_population(india, Recipients([5, 4, 3, 2, 1], uptake=0.01)))


def test_the_further_questions(visit):
    visitor, result = visit(), bdcea.dcea(**bdcea.examples.smoking()).set_wtp(25_000)
    page = visitor.page
    visitor.show_figures()
    expect(page.locator("#overview .cartesianlayer")).to_be_attached()
    for tab, place, table, values in (
        ("Cost-effectiveness", "value", "totals", result.totals[["cost", "net_benefit_upper"]]),
        ("Distribution", "distribution", "impact", result.impact[["nhb", "ede_gain"]]),
        ("Trade-offs", "trade", "switching_values", result.switching_values()["value"]),
        ("Subgroups", "subgroups", "subgroups", result.subgroups()["eib"]),
        ("Headroom", "headroom", "headroom", result.headroom()),
    ):
        visitor.tab(tab)
        expect(page.locator(f"#{place}_figure .cartesianlayer")).to_be_attached()
        visitor.sees_numbers(table, values)

    visitor.tab("Severity")
    visitor.fill(shortfall_age=40, shortfall_remaining_qalys="4, 5, 7.5", shortfall_female="45 %")
    page.click("#shortfall_ask")
    lost = bdcea.shortfall(40, [4, 5, 7.5], female=0.45)
    visitor.sees_numbers("shortfall", lost[["qale", "absolute", "weight"]])
    visitor.sees_numbers("severity_weighted", result.severity_weighted(lost)["icer"])

    visitor.tab("Value of information")
    page.click("#evppi_ask")
    visitor.sees_numbers("evppi", result.evppi()["evppi"].head(3))
    visitor.fill(evsi_parameters="quit_rate_varenicline", evsi_n="100, 1,000", evsi_years=5)
    visitor.fill(evsi_fixed_cost="£2,000,000")
    page.click("#evsi_ask")
    study = result.evsi(
        "quit_rate_varenicline", [100, 1000], study="binomial", years=5, fixed_cost=2e6
    )
    visitor.sees_numbers("evsi", study[["evsi", "enbs"]])
    headings = " ".join(page.locator(".result th").all_text_contents())
    assert not re.search(r"\b(eib|nhb|ede|icer|evpp?i|evsi|enbs|se|p|wtp)\b|p_|_lower", headings)

    printed = visitor.has(result)
    assert [row["enbs"] for row in printed["evsi"]] == pytest.approx(study["enbs"], rel=1e-6)
    assert printed["shortfall"][0]["absolute"] == pytest.approx(lost["absolute"])

    visitor.tab("Scenarios")
    visitor.fill(scenarios='"Low aversion" eta=1\nDear wtp=£40,000')
    page.click("#scenarios_ask")
    named = {"Low aversion": {"eta": 1}, "Dear": {"wtp": 40_000}}
    visitor.sees_numbers("scenarios", result.scenarios(named)[["eib", "ede_gain"]])
    visitor.tab("Value of information")
    visitor.fill(wtp=9_000)
    visitor.sees("evsi_answer", "Press the button again")
    visitor.tab("Downloads")
    page.get_by_role("checkbox", name="Which parameters are worth knowing").uncheck()
    visitor.unfold("About the analysis")
    visitor.fill(about_discount_rate="1.5%")
    report, file = visitor.download("report").read_text("utf-8"), visitor.download("save")
    for text in ("What a study is worth", "severity weight is", "Low aversion", "1.5% a year"):
        assert text in report
    assert "Which parameters are worth knowing" not in report
    assert list(bdcea.load(file).settings["questions"]) == ["scenarios", "shortfall", "evsi"]

    other = visit()
    other.start_from("saved")
    other.choose("saved", file)
    other.analyse()
    other.sees("summary", "£9,000")
    other.sees("included", "What a study is worth")
    again = bdcea.load(other.download("save")).settings
    assert again["about"] == {"discount_rate": 0.015}
    assert list(again["questions"]) == ["scenarios", "shortfall", "evsi"]


def test_a_saved_result_opens_again_and_goes_on(visit, psa):
    first, second = visit(), visit()
    first.analyse(
        psa, uptake="60%", wtp=12_345, welfare="gini", eta_gini=3, opportunity_cost_shares="steep"
    )
    first.fill(opportunity_cost_threshold=9_000, currency="$")
    first.sees("summary", "$12,345")
    settings = {"welfare": "gini", "eta": 3, "opportunity_cost_shares": "steep", "wtp": 12_345}
    result = full(
        recipients=Recipients(COUNTS, uptake=0.6), opportunity_cost_threshold=9_000, **settings
    )
    file = first.download("save")
    pd.testing.assert_frame_equal(bdcea.load(file).impact, result.impact)

    second.start_from("saved")
    second.choose("saved", file)
    second.analyse()
    second.sees("summary", "$12,345")
    second.has(result)
    second.fill(wtp=40_000, opportunity_cost_threshold="")
    second.has(result.replace(wtp=40_000, opportunity_cost_threshold=None))


def test_the_page_says_when_it_is_out_of_date_and_the_report_follows(visit, psa):
    visitor = visit()
    visitor.analyse(psa)
    visitor.sees("summary", "B vs A")
    expect(visitor.page.locator("#freshness")).to_be_empty()
    visitor.fill(counts="5, 4, 3, 2, 1")
    visitor.tab("Downloads")
    visitor.sees("freshness", "out of date")
    visitor.unfold("About the analysis")
    visitor.fill(title="=My appraisal", report_format="xlsx", about_funding="Nobody paid")
    visitor.analyse()
    sheets = pd.read_excel(visitor.download("report"), None, header=None, engine="calamine")
    expect(visitor.page.locator("#freshness")).to_be_empty()
    cells = [cell for sheet in sheets.values() for cell in sheet.to_numpy().ravel()]
    assert pytest.approx(full(recipients=[5, 4, 3, 2, 1]).impact["ede_gain"].iloc[0]) in cells
    assert all(text in " ".join(map(str, cells)) for text in ("=My appraisal", "Nobody paid"))


def test_errors_name_controls_and_keep_the_analysis(visit, psa):
    visitor = visit()
    visitor.fill(opportunity_cost_threshold=0)
    visitor.sees("messages", "“Opportunity cost threshold”: found 0")
    visitor.sees("summary", "Varenicline")
    visitor.fill(opportunity_cost_threshold="", eta_atkinson="0,5")
    visitor.sees("messages", "“Inequality aversion”: found '0,5'")
    visitor.fill(eta_atkinson="0.5")
    visitor.analyse(psa, uptake=60)
    visitor.sees("messages", "“Uptake”: found 60")
    visitor.analyse(uptake="60%")
    visitor.sees("summary", "B vs A")
    expect(visitor.page.locator("#messages")).to_be_empty()
    visitor.tab("Value of information")
    visitor.page.click("#evppi_ask")
    visitor.sees("evppi_answer", "Give their file under Data")


@pytest.mark.parametrize("source", ["upload", "saved"])
def test_the_general_uptake_is_not_given_to_a_comparator_that_is_not_first(source):
    table = bdcea.read_psa(pd.DataFrame(INCREMENTS_OVER_B))
    effects = table if source == "upload" else bdcea.dcea(table)
    given = form.Given({"effects": effects}, {"effects": effects}, ("A", "B"))
    typed = {"population": "england", "need": "counts", "counts": "1 2 3 4 5", "uptake": "0.8"}
    data = form.Data(source, given, typed | {f"uptake_{fields.key('A')}": "0.5"})
    chosen = dict.fromkeys(["comparator", "fallback", "leave_out"])
    assert form.entries(data, chosen)["recipients"]["uptake"] == {"A": 0.5}
