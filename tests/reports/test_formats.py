import json
import re
from pathlib import Path

import docx
import openpyxl
import pandas as pd
import pypdf
import pytest

import bdcea
from bdcea import InputError, Population
from tests.cases import ENGLAND, outcomes
from tests.reports.reading import text_of

SUFFIXES = ["html", "docx", "pdf", "xlsx"]
RELEASED = json.loads((Path(__file__).parent / "released_sheets.json").read_text("utf-8"))
"""The header of each sheet that the first release wrote for the smoking example."""
HOSTILE = ["=1+1", "<script>", "#import", "<r>x & y</r>", '$a$ "b" \\']


@pytest.fixture(scope="module", params=SUFFIXES)
def written(request, smoking, tmp_path_factory):
    return smoking.report(tmp_path_factory.mktemp("report") / f"report.{request.param}")


@pytest.fixture(scope="module")
def text(written):
    return text_of(written)


def test_every_format_holds_the_results_numbers(smoking, written, text):
    for words in (
        "Illustrative",
        bdcea.__version__,
        "Love-Koh",
        "quit_rate_varenicline",
        "η = 10.95",
    ):
        assert words in text
    assert re.search("checksum of the draws: [0-9a-f]{64}", text)
    if written.suffix == ".xlsx":
        for name, levels in (
            ("incremental", 0),
            ("impact", 0),
            ("ceac", 0),
            ("by_group", [0, 1]),
            ("inequality", [0, 1]),
        ):
            sheet = pd.read_excel(written, name, index_col=levels, engine="calamine")
            pd.testing.assert_frame_equal(
                sheet,
                getattr(smoking, name),
                check_dtype=False,
                check_names=False,
                check_index_type=False,
                rtol=1e-12,
            )
        assert (
            pd.read_excel(written, "settings", index_col=0, engine="calamine").loc["eta"].item()
            == 10.95
        )
        assert openpyxl.load_workbook(written)["figures"]._images
    else:
        for value in (*smoking.by_group["net_benefit"], *smoking.impact["ede_gain"], *smoking.icer):
            assert f"{value:,.0f}" in text


def test_each_format_uses_its_own_structures(written, text, request):
    if written.suffix == ".docx":
        word = docx.Document(written)
        styles = [each.style.name for each in word.paragraphs]
        assert {"Heading 1", "Heading 2", "List Bullet"} <= set(styles)
        assert styles.count("Caption") == len(word.tables) + len(word.inline_shapes)
        assert all(shape._inline.docPr.get("descr") for shape in word.inline_shapes)
    elif written.suffix == ".pdf":
        reader = pypdf.PdfReader(written)
        assert "Figure 6" in text and reader.outline
        assert not any(each.images for each in reader.pages)
        assert "Group (most to least disadvantaged)" in text  # An axis's label.
    elif written.suffix == ".html":
        opened = request.getfixturevalue("open_page")(written.as_uri())
        assert (
            opened.locator("[role=img][aria-label] .cartesianlayer").count()
            == opened.locator("figure").count()
            > 5
        )
        assert "@media print" in written.read_text("utf-8")
    else:
        assert openpyxl.load_workbook(written)["incremental"]["B2"].data_type == "n"


@pytest.fixture(scope="module")
def hostile():
    people = Population([1e6] * 5, [60, 62, 64, 66, 68], groups=HOSTILE, name="</script>\x07")
    return bdcea.dcea(
        *outcomes(strategies=5), strategies=HOSTILE, population=people, recipients=[50] * 5
    )


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_names_are_plain_text(suffix, hostile, tmp_path, request):
    options = {"about": {"funding": "{{x}} *a*"}, "scenarios": {"=3+3": {"wtp": 9_000}}}
    path = hostile.report(tmp_path / f"report.{suffix}", "nice", title="=2+2 <i>", **options)
    text = text_of(path)
    assert all(name in text for name in [*HOSTILE, "=2+2 <i>", "{{x}} *a*", "=3+3"])
    assert "<script>" not in hostile._repr_html_()
    if suffix == "html":
        opened = request.getfixturevalue("open_page")(path.as_uri())
        assert opened.locator("script").count() == 2
        assert "<script> vs =1+1" in opened.locator(".legend").first.text_content()


def test_a_failed_write_leaves_the_earlier_file(sickle_cell, tmp_path, monkeypatch):
    def half_written(path, content):
        with path.open("wb") as stream:
            stream.write(content[:10])
        raise OSError("The disk is full.")

    (path := tmp_path / "report.html").write_text("earlier")
    monkeypatch.setattr("pathlib.Path.write_bytes", half_written)
    with pytest.raises(OSError, match="disk"):
        sickle_cell.report(path, figures=False)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]
    for name, template in (("report.txt", "nice"), ("report.pdf", "nise")):
        with pytest.raises(InputError):
            sickle_cell.report(tmp_path / name, template)


def test_a_workbook_can_be_handed_on(smoking, tmp_path):
    book = openpyxl.load_workbook(smoking.report(tmp_path / "a.xlsx", figures=False))
    assert (
        book.sheetnames[:3] == ["key findings", "contents", "report"]
        and book.active.title == "key findings"
    )
    assert any("the best choice is" in (cell.value or "") for [cell] in book["key findings"])
    explained, name = {}, None
    for sheet, column, meaning, unit in list(book["contents"].values)[1:]:
        name = sheet or name
        explained[name, column] = unit
        assert meaning
    assert explained["impact", "nhb"] == "QALYs"
    assert explained["incremental", "eib"] == "£ per eligible person"
    for sheet in book.worksheets[3:]:
        header, *rows = sheet
        assert sheet.freeze_panes and all((sheet.title, cell.value) in explained for cell in header)
        numbers = [cell for row in rows for cell in row if isinstance(cell.value, int | float)]
        assert all(cell.number_format != "General" for cell in numbers)
    assert "%" in book["incremental"]["F2"].number_format


@pytest.mark.parametrize("template", RELEASED)
def test_the_released_sheets_keep_their_names_and_headers(smoking, template, tmp_path):
    book = pd.read_excel(
        smoking.report(tmp_path / "a.xlsx", template, figures=False), None, engine="calamine"
    )
    for name, header in RELEASED[template].items():
        assert list(book[name]) == header, name


def test_key_findings_fit_one_page(tmp_path):
    names = [f"A strategy with a long name, number {at}" for at in range(14)]
    effects, costs = outcomes(strategies=14)
    result = bdcea.dcea(
        effects,
        costs,
        strategies=names,
        parameters=effects[:, -1],
        opportunity_cost_threshold=9e3,
        **ENGLAND,
    )
    first, second = pypdf.PdfReader(result.report(tmp_path / "a.pdf", figures=False)).pages[:2]
    assert "Abbreviations" in first.extract_text() and second.extract_text().startswith(
        ("Methods", "Table 1")
    )
