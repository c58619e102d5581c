"""What the manual quotes of the screening example is what the example gives."""

import re

import pytest

import bdcea
from tests.cases import ROOT
from tests.reports.reading import first_page, flat


@pytest.fixture(scope="module")
def screening():
    return bdcea.dcea(**bdcea.examples.screening())


def test_the_walk_through_quotes_the_report(screening):
    page = (ROOT / "docs" / "reading-a-report.md").read_text("utf-8")
    quotes = [flat(text.replace(">", "")) for text in re.findall(r"(?:^> .*\n)+", page, re.M)]
    assert quotes and all(quote in first_page(screening) for quote in quotes)
    tables = screening.tables()
    for name, example in re.findall(r"^\| `(\w+)` \|.*\|(.*)\|$", page, re.M):
        assert all(n in tables[name].to_csv() for n in re.findall(r"\d[\d,.]*\d", example)), name
