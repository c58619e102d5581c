"""The app as a visitor uses it, in headless Chromium."""

import http.client
import json
import os
import socket
import subprocess
import sys
import zipfile

import pandas as pd
import pytest
from playwright.sync_api import expect

import bdcea
from bdcea.cli import main
from tests.cases import full, outcomes, tidy

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def port(chromium, tmp_path_factory):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        free = probe.getsockname()[1]
    data = f"{os.environ.get('BDCEA_REFERENCE', tmp_path_factory.getbasetemp())}/as_found"
    command = [sys.executable, "-m", "bdcea", "app", "--port", str(free), "--no-browser"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | {"BDCEA_DATA_DIR": data}
    ) as app:
        assert f"http://127.0.0.1:{free}" in app.stdout.readline()
        yield free
        app.terminate()


@pytest.fixture
def visit(port, open_page):
    def visit():
        page = open_page(f"http://127.0.0.1:{port}")
        expect(page.locator("#summary")).to_contain_text("Illustrative")
        return page

    return visit


@pytest.fixture
def psa(tmp_path):
    tidy(*outcomes()).to_csv(tmp_path / "psa.csv", index=False)
    return tmp_path / "psa.csv"


def fill(page, **fields):
    for name, value in fields.items():
        field = page.locator(f"#{name}")
        if field.evaluate("node => node.tagName") == "SELECT":
            field.select_option(value)
        else:
            field.fill(str(value))
            field.blur()


def upload(page, path):
    page.get_by_label("My model's files").check()
    page.set_input_files("#outcomes_file", path)
    expect(page.locator("#preview")).to_contain_text(
        "read as" if path.name == "psa.csv" else path.name
    )
    fill(page, counts="9000, 7500, 6000, 5000, 4000")
    page.click("#analyse")


def download(page, button, folder):
    page.get_by_role("tab", name="Downloads").click()
    expect(page.locator(f"#{button}")).not_to_have_attribute("href", "")
    with page.expect_download(timeout=120_000) as waiting:
        page.click(f"#{button}")
    waiting.value.save_as(path := folder / waiting.value.suggested_filename)
    return path


def rerun(page, folder, capsys):
    with zipfile.ZipFile(download(page, "data", folder)) as archive:
        archive.extractall(folder / "unzipped")
    assert main(["run", str(folder / "unzipped" / "analysis.toml"), "--json"]) == 0
    return pd.DataFrame(json.loads(capsys.readouterr().out)["impact"])


def welfare(result):
    return f"{abs(result.impact['ede_gain'].iloc[0]):,.0f} ("


def test_upload_move_the_controls_and_download(visit, psa, tmp_path, capsys):
    page, result = visit(), full(wtp=20_000)
    upload(page, psa)
    expect(page.locator("#preview")).to_contain_text("60 draws, 3 strategies and 5 groups")
    expect(page.locator("#summary")).to_contain_text(welfare(result))
    page.locator(".irs-bar").first.click()  # Halfway along the filled part of the slider.
    expect(page.locator("#summary")).not_to_contain_text("η = 10.95")
    result = result.set_eta(float(page.input_value("#eta")))
    expect(page.locator("#summary")).to_contain_text(welfare(result))
    fill(
        page,
        wtp=35_000,
        gradient="moderate",
        threshold=15_000,
        population="scotland",
        comparator="1",
    )
    result = result.replace(
        wtp=35_000,
        opportunity_cost_shares="moderate",
        opportunity_cost_threshold=15_000,
        population="scotland",
        comparator="B",
    )
    expect(page.locator("#summary")).to_contain_text("£35,000")
    expect(page.locator("#summary")).to_contain_text(welfare(result))

    pd.testing.assert_frame_equal(
        rerun(page, tmp_path, capsys), pd.DataFrame(result.to_dict()["impact"]), rtol=1e-9
    )
    fill(
        page, report_format="xlsx", figure_name="by_group", backend="plotnine", figure_format="pdf"
    )
    sheet = pd.read_excel(download(page, "report", tmp_path), "impact")
    assert sheet["ede_gain"].tolist() == pytest.approx(result.impact["ede_gain"].tolist())
    assert download(page, "figure", tmp_path).read_bytes().startswith(b"%PDF")


def test_every_tab_of_the_example(visit, tmp_path, capsys):
    page, result = visit(), bdcea.dcea(**bdcea.examples.smoking())
    for tab, place in (
        ("Cost-effectiveness", "value_figure"),
        ("Distribution", "distribution_figure"),
        ("Trade-offs", "trade_figure"),
        ("Value of information", "information_tables"),
    ):
        page.get_by_role("tab", name=tab).click()
        expect(page.locator(f"#{place} .cartesianlayer")).to_be_attached()
    page.click("#rank")
    expect(page.locator("#ranking table")).to_contain_text(f"{result.evppi()['evppi'].iloc[0]:.4g}")
    pd.testing.assert_frame_equal(
        rerun(page, tmp_path, capsys), pd.DataFrame(result.to_dict()["impact"]), rtol=1e-9
    )


def test_typed_increments(visit, reference, tmp_path, capsys):
    page = visit()
    page.get_by_label("Typed increments").check()
    fill(
        page,
        effect=1,
        cost=40_000,
        need="shares",
        total=500,
        shares="35.92, 33.49, 17.34, 8.15, 5.10",
    )
    page.click("#analyse")
    expect(page.locator("#summary")).to_contain_text("narrows the health gap by 174 QALYs")
    fill(page, need="risk", uptake="1%, 1%, 2%, 2%, 2%")
    page.click("#analyse")
    expect(page.locator("#summary")).to_contain_text("Uptake is 1%, 1%, 2%, 2%, 2%")
    fill(page, need="disease", total=10_000, codes="C34", uptake=1)
    page.click("#analyse")
    expect(page.locator("#summary")).to_contain_text("narrows the health gap by 1,060 QALYs")
    expect(page.locator("#messages")).to_contain_text("quintiles 3 and 4")
    assert rerun(page, tmp_path, capsys)["gap_reduction"].item() == pytest.approx(
        1_061.44, abs=0.01
    )


def test_a_bad_file_keeps_the_analysis_and_a_good_one_recovers(visit, psa, tmp_path):
    page = visit()
    (bad := tmp_path / "bad.csv").write_text("effect,cost\n1,2\n3,#DIV/0!\n")
    upload(page, bad)
    expect(page.locator("#messages")).to_contain_text("cell B3")
    expect(page.locator("#summary")).to_contain_text("Varenicline")
    upload(page, psa)
    expect(page.locator("#summary")).to_contain_text("B vs A")
    expect(page.locator("#messages")).to_be_empty()


def test_two_visitors_keep_apart(visit, psa):
    first, second = visit(), visit()
    upload(first, psa)
    expect(first.locator("#summary")).to_contain_text("B vs A")
    fill(second, wtp=5_000)
    expect(second.locator("#summary")).to_contain_text(
        "At £5,000 per QALY, the best choice is E-cigarette"
    )
    expect(first.locator("#summary")).to_contain_text("At £20,000")


def test_the_server_reads_no_file_that_was_not_uploaded(visit, psa):
    page = visit()
    page.evaluate("path => Shiny.setInputValue('population', path)", str(psa))
    expect(page.locator("#messages")).to_contain_text("there is no")
    page.get_by_label("My model's files").check()
    page.evaluate(
        "path => Shiny.setInputValue('outcomes_file', [{name: 'a.csv', datapath: path}])", str(psa)
    )
    expect(page.locator("#preview")).to_contain_text("not a file that you uploaded")


def test_uploads_over_200_mb_are_refused(visit, port, tmp_path):
    with (large := tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(200_000_001)
    page = visit()
    page.get_by_label("My model's files").check()
    page.set_input_files("#outcomes_file", large)
    expect(page.locator(".shiny-notification").filter(has_text="over 200 MB")).to_be_visible()
    connection = http.client.HTTPConnection("127.0.0.1", port)
    connection.request("POST", "/session/a/upload/b", headers={"Content-Length": "200000001"})
    assert connection.getresponse().status == 413
    connection.close()
