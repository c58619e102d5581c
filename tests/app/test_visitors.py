"""Visitors keep apart, hold nobody up, and reach only what they uploaded."""

import http.client
import re

from playwright.sync_api import expect

from tests.cases import ROOT


def test_two_visitors_keep_apart(visit, psa):
    first, second = visit(), visit()
    first.analyse(psa)
    first.sees("summary", "B vs A")
    second.fill(wtp=5_000)
    second.sees("summary", "£5,000")
    second.sees("summary", "E-cigarette")
    first.sees("summary", "£25,000")


def test_one_visitors_report_and_ranking_leave_anothers_page_alive(visit):
    busy, other = visit(), visit()
    busy.tab("Value of information")
    busy.fill(evppi_objective="welfare")
    busy.page.click("#evppi_ask")
    busy.tab("Downloads")
    busy.fill(report_format="pdf")
    with busy.page.expect_download(timeout=180_000) as waiting:
        busy.page.click("#report")
        busy.sees("report", "Writing")
        other.fill(wtp=5_000)
        other.sees("summary", "£5,000")
        assert busy.page.locator("#report").is_disabled()
    assert waiting.value.path().read_bytes().startswith(b"%PDF")


def test_the_server_reads_no_file_that_was_not_uploaded(visit, psa):
    def set_input(name, value):
        visitor.page.evaluate("([name, value]) => Shiny.setInputValue(name, value)", [name, value])

    visitor = visit()
    set_input("opportunity_cost_shares", str(psa))
    visitor.sees("messages", "“Opportunity cost gradient”: choose one from the list")
    set_input("opportunity_cost_shares", "flat")
    visitor.unfold("More settings")
    visitor.fill(wtp_grid=str(psa))
    visitor.sees("messages", "a file cannot be named here")
    visitor.fill(wtp_grid="")
    visitor.tab("Scenarios")
    visitor.fill(scenarios=f"Other parameters={psa}")
    visitor.page.click("#scenarios_ask")
    visitor.sees("scenarios_answer", "a file cannot be named here")
    set_input("population", str(psa))
    visitor.analyse()
    visitor.sees("messages", "“Population”: choose one from the list")
    visitor.start_from("upload")
    for forged in (str(psa), [{"name": "a.csv", "datapath": str(psa)}]):
        set_input("outcomes_file", forged)
        visitor.analyse()
        visitor.sees("messages", "Choose the file of the costs and effects first")


def test_the_app_uses_nothing_private_of_shiny():
    for file in (ROOT / "bdcea" / "app").glob("*.py"):
        assert not re.search(r"(shiny|session|input|form|ui)\._[a-z]", file.read_text("utf-8"))


def test_uploads_over_200_mb_are_refused(visit, port, tmp_path):
    with (large := tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(200_000_001)
    visitor = visit()
    visitor.start_from("upload")
    visitor.choose("outcomes", large)
    expect(visitor.page.locator("#outcomes_file_status")).to_contain_text("over 200 MB")
    for length, status in (("200000001", 413), ("0", 404)):
        connection = http.client.HTTPConnection("127.0.0.1", port)
        connection.request("POST", "/upload/a", headers={"Content-Length": length})
        assert connection.getresponse().status == status
        connection.close()
