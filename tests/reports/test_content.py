"""What a report holds, whatever its format."""

import re
from itertools import cycle

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import AnalysisWarning, InputError, Population, Recipients
from bdcea.reports import writing
from bdcea.reports.document import Figure, Heading, ReportTable
from bdcea.reports.writers import excel
from bdcea.voi import evppi
from tests.cases import ENGLAND, full, outcomes, tidy
from tests.reports.reading import first_page, page, value, words

TEMPLATES = ["academic", "nice", "cadth"]
UPTAKE = [0.5, 0.6, 0.7, 0.8, 0.9]
KINDS = {
    "ordinary": lambda: bdcea.dcea([1, 2, -1], [5, 6, 7]),
    "nothing differs": lambda: bdcea.dcea(0, 0, **ENGLAND),
    "nobody is eligible": lambda: bdcea.dcea(1, 5, population="england", recipients=[0] * 5),
    "saving": lambda: bdcea.dcea(1, -5, **ENGLAND),
    "one group": lambda: bdcea.dcea(1, 5, population=Population([1e3], [70]), recipients=[9]),
    "no health": lambda: full(population=Population([1e6] * 5)),
    "unordered": lambda: bdcea.dcea(1, 5, population="who_regions", recipients=[9] * 6, wtp=25_000),
    "many": lambda: bdcea.dcea(*outcomes(strategies=14), **ENGLAND),
    "few draws": lambda: full(draws=10, parameters=np.arange(10)),
    "groups alone": lambda: bdcea.dcea(tidy(*outcomes())),
    "departing": lambda: full(
        recipients=Recipients([50] * 5, uptake={"B": UPTAKE}, adherence=UPTAKE, eligibility=0.5),
        opportunity_cost_shares="steep",
        opportunity_cost_threshold=15_000,
        programme_costs={"B": 1e4},
        parameters={"kind": ["a", "b"] * 30, "x": outcomes()[0][:, 2].mean(axis=1)},
        welfare="gini",
        comparisons="all",
    ),
}
WITHOUT_WELFARE = ("ordinary", "no health", "groups alone")


@pytest.mark.parametrize(
    ("kind", "template"), [*zip(KINDS, cycle(["academic", "cadth"])), *zip(KINDS, cycle(["nice"]))]
)
def test_every_template_takes_every_kind_of_result(template, kind):
    scenarios = {"Low": {"wtp": 9_000}, "Even": {"eta": 1}}
    document = writing.compose(KINDS[kind](), template, scenarios=scenarios)
    text = words(document.blocks)
    assert not re.search(r"\bnan\b|None(?! of)|n/a|\.\.", text)
    assert ("η" in text) == (kind not in WITHOUT_WELFARE)
    assert (
        next(block for block in document.blocks if isinstance(block, Heading)).text
        == "Key findings"
    )
    prose = words(document.blocks, tables=False)
    for block, number in document.numbered():
        if isinstance(block, ReportTable | Figure):
            assert f"{'Figure' if isinstance(block, Figure) else 'Table'} {number} " in prose
        if isinstance(block, ReportTable):
            assert {len(row) for row in block.rows} <= {1, len(block.header)}
            assert any(sheet.name.startswith(block.name) for sheet in document.sheets)
    names = [sheet.name for sheet in document.sheets]
    assert len(set(names)) == len(names) and max(map(len, names)) <= 31
    for sheet in document.sheets:
        assert None not in excel.meanings(document, sheet, sheet.data()), sheet.name
    for abbreviation in set(re.findall(r"\b(QALY|ICER|EVPP?I|IMD|NICE|WHO)", text)):
        assert f"{abbreviation}, " in text.partition("Abbreviations: ")[2]


def test_a_report_has_what_applies(smoking):
    tables = smoking.tables()
    assert list(tables) == [
        *("against_best", "population", "staircase", "totals", "incremental", "frontier"),
        *("subgroups", "by_group", "impact", "size_of_impact", "trade_off", "switching_values"),
        *("inequality", "headroom", "drivers", "evppi", "parameters"),
    ]
    truths = {
        "totals": (1, smoking.totals["cost"]),
        "subgroups": (3, smoking.subgroups()["eib"]),
        "switching_values": (2, smoking.switching_values()["value"]),
        "headroom": (1, smoking.headroom()["welfare"]),
        "parameters": (0, smoking.parameters.mean()),
        "size_of_impact": (2, smoking.impact["gap_per_opportunity_cost"]),
    }
    for name, (column, truth) in truths.items():
        shown = tables[name].iloc[: len(truth), column].map(value)
        assert shown.tolist() == pytest.approx(truth.tolist(), rel=0.01), name
    low, high = smoking.intervals(by="group").iloc[2][["lower", "upper"]]
    assert tables["by_group"].iloc[0, -1].endswith(f"({low:,.0f} to {high:,.0f})")
    low, high = smoking.parameters["cost_disease"].quantile([0.025, 0.975])
    assert tables["parameters"].loc["cost_disease", "95% interval"] == f"{low:,.0f} to {high:,.0f}"
    assert tables["drivers"].index[0] == tables["evppi"].index[1] == "quit_rate_varenicline"


def test_an_indexs_change_is_scaled_to_be_read(sickle_cell):
    scales = {"the same unit": 1, "millionths": 1e-6, "billionths": 1e-9, "trillionths": 1e-12}
    table = sickle_cell.tables()["inequality"]
    shown = table["Change"].map(value)
    assert shown.abs().between(1, 1_000).all()
    changes = shown * table["Change is in"].map(scales)
    assert changes.tolist() == pytest.approx(sickle_cell.inequality["change"].tolist(), rel=0.005)


@pytest.mark.parametrize("template", TEMPLATES)
def test_no_evppi_is_fitted_twice(template, monkeypatch, tmp_path):
    """But a workbook lists every standard error, so it finishes those too small for the page."""
    fits, surface = [], evppi.Surface
    monkeypatch.setattr(evppi, "Surface", lambda *given: fits.append(1) or surface(*given))
    result = full(parameters=np.random.default_rng(0).normal(size=(60, 3)))
    counts = []
    for name in ("a.html", "b.html", "a.xlsx", "b.xlsx"):
        result.report(tmp_path / name, template, figures=False)
        counts.append(len(fits))
    objectives = result.decision.index[result.decision["evpi"] > 0]
    shares = np.concatenate([result.evppi(objective=name)["share_of_evpi"] for name in objectives])
    assert 0 < counts[0] == counts[1] <= len(shares)
    assert len(shares) <= counts[2] == counts[3] == len(fits) <= len(shares) + (shares < 1e-3).sum()


def test_noise_is_named_neither_as_valuable_nor_as_a_driver():
    generator = np.random.default_rng(1)
    benefit = 1_000 * generator.normal(size=1_000)
    result = bdcea.dcea(benefit, 0, wtp=1, parameters=generator.normal(size=(1_000, 20)))
    assert "No single parameter's value can be told from 0" in first_page(result)
    assert not {"evppi", "drivers"} & set(result.tables())


def test_what_the_author_left_out_is_listed_once(sickle_cell):
    about = {
        "perspective": "Health\x1bservice",
        "horizon": 40,
        "discount_rate": 0.035,
        "funding": " ",
    }
    text = page(sickle_cell, about=about | {"rationale": "First.\n\nSecond.", "price_year": 2024})
    for said in ("Perspective: Health service", "horizon: 40 years", "3.5% a year", "year: 2024"):
        assert said in text
    assert text.count("To be completed by the author") == 1
    assert "state the period that the recipients cover, the limitations and the source of" in text
    everything = dict.fromkeys(bdcea.types.About.__annotations__, "Given.")
    assert "To be completed" not in page(sickle_cell, about=everything)
    assert "recipients cover" not in page(bdcea.dcea(1, 1))
    assert "discount rate is not 3.5%" in first_page(
        sickle_cell, "nice", about={"discount_rate": 0}
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"about": {"perspectve": "x"}}, "Did you mean 'perspective'"),
        ({"about": "NHS"}, "about: needs a dict"),
        ({"about": {"discount_rate": 3.5}}, "such as 0.035"),
        ({"about": {"horizon": True}}, "about horizon"),
        ({"about": {"funding": ["a"]}}, "about funding: needs text"),
        ({"about": {"limitations": "x" * 40_000}}, "past the limit"),
        ({"scenarios": ["low"]}, "scenarios: needs a dict"),
        ({"scenarios": {"Low": {"threshold": 1}}}, "no setting 'threshold'"),
        ({"scenarios": {"Low": {"currency": "$"}}}, "changes the currency"),
        ({"weighted": "no"}, "weighted: needs True or False"),
    ],
)
def test_bad_options_are_refused(sickle_cell, options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        sickle_cell.report(tmp_path / "a.html", **options)
    assert not list(tmp_path.iterdir())


def test_the_users_scenarios(sickle_cell):
    scenarios = {"Generous": {"wtp": 50_000}, "Neutral": {"eta": 0}, "Alone": {"population": None}}
    table = sickle_cell.tables(scenarios=scenarios)["scenarios"].droplevel(0)
    assert (
        table["Most cost-effective of all"].tolist()
        == ["Comparator", "Intervention"] + ["Comparator"] * 2
    )
    assert value(table.loc["Generous", "Net health benefit (QALYs)"]) == 100
    assert value(table.loc["Neutral", "Welfare gain (QALYs)"]) == pytest.approx(-500 / 3, abs=0.5)
    assert table.loc["Alone", "Net health benefit (QALYs)"] == "–"
    with pytest.warns(AnalysisWarning, match="No result for the scenario “Bad”"):
        text = page(sickle_cell, scenarios={"Bad": {"wtp": -1}})
    assert "No result for the scenario “Bad”: wtp" in text


def test_references_are_those_that_were_used(sickle_cell):
    def cited(result, *template, **options):
        listed = page(result, *template, **options).rpartition("References")[2]
        names = ["Atkinson", "Kolm", "Yitzhaki", "Robson", "Strong", "PMG36", "1,336"]
        names += ["PharmacoEconomics", "Slejko", "York", "Scotland"]
        return {name for name in names if name in listed}

    usual = {"1,336", "PharmacoEconomics"}
    assert cited(bdcea.dcea(1, 1)) == set()
    assert cited(bdcea.dcea(np.arange(-9, 12), 0, parameters=np.arange(21))) == {"Strong"}
    assert cited(sickle_cell) == usual | {"Atkinson", "Robson"}
    assert cited(sickle_cell, weighted=False) == usual
    assert cited(sickle_cell.set_welfare("kolm", 0.1)) == usual | {"Kolm"}
    assert cited(sickle_cell, "nice", weighted=False) == usual | {"PMG36", "York"}
    abroad = {"1,336", "Scotland", "Atkinson", "Robson", "Slejko"}
    assert cited(sickle_cell.set_population("scotland")) == abroad


@pytest.mark.parametrize("template", TEMPLATES)
def test_an_unweighted_report_does_not_depend_on_eta(template):
    def written(**aversion):
        result = full(population="scotland", parameters=outcomes()[0][:, 1], **aversion)
        document = writing.compose(result, template, weighted=False, scenarios={"Low": {"eta": 1}})
        return words(document.blocks), {sheet.name: sheet.data() for sheet in document.sheets}

    (text, sheets), (other, others) = written(), written(welfare="gini", eta=3)
    assert text == other and not re.search("η|[Ww]elfare|Appendix", text)
    for name, table in sheets.items():
        pd.testing.assert_frame_equal(table, others[name], obj=name)


def test_nice_keeps_aversion_weights_in_the_appendix(sickle_cell):
    document = writing.compose(sickle_cell, "nice", scenarios={"Neutral": {"eta": 0}})
    main, appendix = words(document.blocks).split("Appendix: results weighted")
    assert "follows the base case" in main[:300] and "supporting evidence" in main[:300]
    assert "η" not in main and "η = 10.95" in appendix and "Neutral" in appendix
    assert "NICE asks that weights for aversion to inequality are not applied" in appendix
    weighted = {"ede_gain", "eta", "change", "welfare", "weight"}
    assert [
        s.name for s in document.sheets if weighted & set(s.data()) and "appendix" not in s.name
    ] == []


def test_nices_selected_sensitivity_analyses(sickle_cell):
    tables = sickle_cell.tables("nice")
    assert tables["gradients"].iloc[-1].map(value).round().tolist() == [174, 147, 121, 94, 201]
    assert "steep, 26%, 22%, 22%, 16%, 14%" in tables["gradients"].attrs["caption"]
    table = tables["sensitivity"].droplevel(0)
    assert table.loc["Lower threshold", "Value"] == "£15,000"
    assert value(table.loc["Lower threshold"].iloc[1]) == round(500 * (1 - 40 / 15))
    assert table.loc["Equal need in every group"].tolist() == [
        "20%, 20%, 20%, 20%, 20%",
        "−167",
        "0",
    ]
    gap = table.iloc[:, 2].map(value)
    assert (
        gap["Recipients less disadvantaged"]
        < gap["Unchanged"]
        < gap["Recipients more disadvantaged"]
    )


@pytest.mark.parametrize(
    ("departure", "base_case", "said"),
    [
        ({"opportunity_cost_shares": "moderate"}, {}, "not spread equally"),
        (
            {"recipients": Recipients([100, 50, 50, 50, 50], uptake=UPTAKE)},
            {"recipients": Recipients([100, 50, 50, 50, 50], uptake=200 / 300)},
            "uptake differs",
        ),
        (
            {
                "recipients": Recipients([50] * 5, uptake={"B": 0.4, "C": 0.9}, fallback="A"),
                "comparator": "B",
            },
            {"recipients": Recipients([50] * 5, uptake=0.4, fallback="A"), "comparator": "B"},
            "uptake changes from that of current practice",
        ),
    ],
)
def test_nice_shows_the_base_case_first_and_the_departure_beside_it(departure, base_case, said):
    result, base = full(**departure), full(**base_case)
    text = first_page(result, "nice")
    assert said in text[:300] and text.index("In the base case") < text.index("With the departure")
    tables = result.tables("nice")
    shown = tables["base_case"].map(value).to_numpy()
    truth = np.hstack([each.impact[["nhb", "gap_reduction"]] for each in (base, result)])
    assert shown == pytest.approx(truth, rel=0.02, abs=0.5)
    by_group = np.hstack([each.nice_table().iloc[:, 1:4] for each in (base, result)])
    assert tables["nice_table"].map(value).to_numpy() == pytest.approx(by_group, abs=0.5)


def test_nices_base_case_keeps_each_draw_with_its_uptake():
    labels, gains = [3, 1, 2], [3.0, 0, 0]
    table = pd.DataFrame({"draw": labels, "effect": gains, "cost": 0.0})
    uptake = pd.DataFrame([[1, 0.5], [0, 0], [0, 0]], pd.Index(labels, name="draw"), ["a", "b"])
    people = Population([100, 100], groups=["a", "b"])
    result = bdcea.dcea(table, population=people, recipients=Recipients([10, 10], uptake=uptake))
    assert result.tables("nice")["base_case"].iloc[0].map(value).tolist()[:2] == [15, 0]


def test_nice_table(sickle_cell):
    table = sickle_cell.nice_table().droplevel(0)
    assert table.loc["IMD1"].tolist()[:4] == pytest.approx([179.6, 179.6, 400 / 3, 179.6 - 400 / 3])
    assert table.loc["Total"].tolist() == pytest.approx([500, 500, 2_000 / 3, -500 / 3, 173.96])


def test_cadth_puts_the_sequential_analysis_first():
    text = page(full(), "cadth")
    titles = ("Probabilistic results", "Sequential analysis", "Additional analysis")
    order = [text.index(title) for title in titles]
    assert order == sorted(order)


def test_the_checksum_follows_the_draws_alone():
    results = (full(), full(eta=2), full(1))
    first, same, other = (re.search("[0-9a-f]{64}", page(result))[0] for result in results)
    assert first == same != other


def test_a_page_cuts_a_long_table_short_and_says_so():
    people = Population([1e4] * 450)
    result = bdcea.dcea(1, 5, population=people, recipients=[9] * 450)
    assert "The Excel form of this report has 51 more rows." in page(result)
    assert len(result.tables()["by_group"]) == 451


def test_manuscript_tables_keep_names_as_text():
    names = ["Usual | care", r"50% *of* \input{x} & $a_b$", "[<b>]"]
    table = bdcea.dcea([[1, 2, 0]], [[5, 0, 9]], strategies=names).tables()["incremental"]
    assert table.index[0] == f"{names[1]} vs {names[0]}"
    assert table["ICER (£ per QALY)"].tolist() == ["dominant", "dominated"]
    rows = table.to_markdown().splitlines()
    assert {len(re.findall(r"(?<!\\)\|", row)) for row in rows} == {6}
    assert r"50% \*of\* \\input{x} &amp; \$a\_b\$ vs Usual \| care" in rows[2]
    latex = table.iloc[:, :3].to_latex(caption="95% sure")
    assert r"50\% {*}of{*} \textbackslash{}input\{x\} \& \$a\_b\$ vs Usual \textbar{} care" in latex
    assert r"95\% sure" in latex and "$-$5" in latex and r"\input" not in latex
    assert "&lt;b&gt;" in table.to_html()


def test_a_scenario_without_a_population_does_not_call_its_other_changes_none(sickle_cell):
    scenarios = {"Alone": {"population": None, "comparisons": "all"}}
    assert "Population: none; Comparisons: Intervention vs Comparator" in page(
        sickle_cell, scenarios=scenarios
    )
