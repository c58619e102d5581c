"""What summaries, figures, reports and the command line say, and what they must not."""

import json
import re
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import bdcea
from bdcea import cli
from bdcea.errors import collected_warnings
from bdcea.frontend import figures, toml_text
from bdcea.plots.catalogue import WITHOUT_ARGUMENTS
from bdcea.reports import writing
from bdcea.reports.templates import TEMPLATES
from tests.parts.model import PAYERS, model, people, with_parts

CUT = {"C": {"Drug": 0.371937}}
# The cut, or what is left of the price, as a share or a percentage that stands as a number alone.
SIZE = re.compile(r"(?<![\d,.])(0\.37193|37\.19\d*%|37\.2%|37\.193|0\.62806|62\.8\d*%)")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, disease_data):
    monkeypatch.chdir(tmp_path)


def words(result, template="academic", **options):
    return " ".join(map(str, writing.compose(result, template, figures=False, **options).blocks))


def text_of(path):
    if not zipfile.is_zipfile(path):
        return path.read_text("utf-8")
    with zipfile.ZipFile(path) as parts:
        return " ".join(parts.read(name).decode(errors="ignore") for name in parts.namelist())


def test_severity_reaches_the_verdict_the_key_findings_and_the_headroom():
    result = bdcea.dcea(1, 28_000, wtp=25_000, severity=1.2)
    assert result.headroom().iloc[0, 0] == pytest.approx(2_000)
    for text in (" ".join(str(result).split()), *(words(result, each) for each in TEMPLATES)):
        assert "with a severity weight of 1.2, the best choice is Intervention" in text
        assert "£23,300 per QALY with the severity weight (£28,000 without)" in text
        assert "severity weight of 1.2 in the ICER" in text
    line = result.plot.ce_plane("chart").to_frame().query("series.str.contains('Willingness')")
    assert line["y"].max() / line["x"].max() == pytest.approx(30_000)


def test_the_summary_says_why_a_societal_choice_loses_health():
    result = bdcea.dcea(
        0.5,
        cost_parts={"Care": 16_000, "Work lost": -12_000},
        payers={"Work lost": "society"},
        perspective="societal",
        population="england",
        recipients=[200] * 5,
        wtp=20_000,
    )
    for text in (" ".join(str(result).split()), words(result)):
        assert "with societal costs, the best choice is Intervention" in text
        assert "because only the health service's spending displaces health" in text
        assert "costs include Work lost (borne by society)" in text
    assert "costs leave out Work lost" in words(result.replace(perspective="health"))


def test_no_output_shows_the_cut_and_each_says_that_it_is_confidential():
    assert SIZE.search(str(CUT))
    inputs = {"parameters": {"p": model()[0][:, 1].mean(axis=1)}}
    result = with_parts(price_cuts=CUT, **people(), **inputs)
    scenarios = {"Again": {"price_cuts": CUT}, "List": {"price_cuts": None}}
    marked = [str(result), result._repr_html_(), json.dumps(result.to_dict())]
    marked += [words(result, template, scenarios=scenarios) for template in TEMPLATES]
    marked += [words(result.replace(price_cuts=None), scenarios=scenarios)]
    marked += [text_of(result.report(f"a.{kind}", figures=False)) for kind in ("xlsx", "docx")]
    suitable = (name for name in WITHOUT_ARGUMENTS if name != "by_characteristics")
    charts = [figures.draw(result, name, "chart") for name in suitable]
    charts += [result.plot.break_even_cut("Drug", "chart")]
    public = result.replace(price_cuts=None)
    charts += [public.plot.scenarios(public.scenarios(scenarios), "chart")]
    marked += [
        f"{chart.note} {chart.to_frame().select_dtypes(exclude='number')}" for chart in charts
    ]
    assert [text[:80] for text in marked if "Confidential" not in text] == []
    with collected_warnings() as said:
        tables = [result.sweep(price_cuts=[CUT, {"C": 0.371937}, {"C": {"Drug": 37.1937}}])]
        tables += [result.scenarios({"Unknown": {"price_cuts": {"Z": CUT["C"]}}})]
    assert len(said) == 3
    others = [repr(result), repr(result.settings), *said, *(x.to_csv() for x in tables)]
    others += [table.to_csv() for table in result.tables(scenarios=scenarios).values()]
    others += [repr(result.replace(questions={"scenarios": scenarios}).settings["questions"])]
    assert [found[0] for text in marked + others if (found := SIZE.search(text))] == []


def test_nothing_but_the_results_tells_one_cut_from_another():
    one, other = (with_parts(price_cuts={"C": {"Drug": cut}}, **people()) for cut in (0.2, 0.6))
    settings = [
        next(s.data() for s in writing.compose(x, figures=False).sheets if s.name == "settings")
        for x in (one, other)
    ]
    assert settings[0].equals(settings[1])
    curves = [x.plot.break_even_cut("Drug", "chart", comparisons=["C vs A"]) for x in (one, other)]
    pd.testing.assert_frame_equal(curves[0].to_frame(), curves[1].to_frame(), atol=1e-5)


def test_the_command_line_takes_it_all_and_prints_no_cut(capsys):
    effect, cost, parts, years = model(groups=1)
    for name, values in {"e": effect, "c": cost, "ly": years, **parts}.items():
        pd.DataFrame(values[..., 0], columns=list("ABC")).to_csv(f"{name}.csv", index=False)
    expected = with_parts(groups=1, price_cuts=CUT, perspective="societal", severity=1.2)
    entries = {
        "effects": "e.csv",
        "costs": "c.csv",
        "perspective": "societal",
        "severity": 1.2,
        "cost_parts": {name: f"{name}.csv" for name in parts},
        "other_outcomes": {"Life years": "ly.csv"},
        "payers": PAYERS,
        "price_cuts": {"C": {"Drug": "37.1937%"}},
        "break_even_cut": {"part": "Drug"},
    }
    Path("a.toml").write_text(toml_text.document(entries), "utf-8")
    flags = ["e.csv", "--costs", "c.csv", "--perspective", "societal", "--severity", "1.2"]
    flags += ["--cost-parts", *(f"{name}={name}.csv" for name in parts)]
    flags += ["--other-outcomes", "Life years=ly.csv", "--payers", "Fares=patient", "Work=society"]
    flags += ["--price-cuts", "C=Drug=37.1937%", "--break-even-cut", "part=Drug"]
    for given in (["a.toml"], flags):
        assert cli.main(["run", *given, "--save", "a.bdcea", "--tables", "out"]) == 0
        pd.testing.assert_frame_equal(bdcea.load("a.bdcea").breakdown, expected.breakdown)
    assert {"breakdown.csv", "break_even_cut.csv"} <= {file.name for file in Path("out").iterdir()}
    for wrong in (
        "C=Drug=37.1937",
        "C=Drug=37.1937x",
        "C=37.1937%",
        "37.1937%",
        "C=Pills=0.371937",
    ):
        assert cli.main(["run", "a.toml", "--price-cuts", wrong]) != 0
    texts = [*capsys.readouterr(), *map(text_of, Path("out").iterdir())]
    assert "Confidential" in texts[0] and "Confidential" in text_of(Path("out/settings.csv"))
    assert [
        text[max(0, found.start() - 80) : found.end()]
        for text in texts
        if (found := SIZE.search(text))
    ] == []


def test_typed_increments_keep_their_parts_under_a_note_and_new_names(capsys):
    entries = {"effects": 0.5, "note": "Made up.", "cost_parts": {"Care": "£16,000", "Tests": 500}}
    Path("a.toml").write_text(toml_text.document(entries), "utf-8")
    rows = {"effect": [0.5] * 3, "cost": [16_500] * 3, "cost: Care": 16_000, "cost: Tests": 500}
    pd.DataFrame(rows).to_csv("a.csv", index=False)
    for given in (["a.toml"], ["a.csv", "--rename", "Intervention=New"]):
        assert cli.main(["run", *given, "--save", "a.bdcea"]) == 0
        assert bdcea.load("a.bdcea").breakdown["increment"].tolist() == [16_000, 500]
