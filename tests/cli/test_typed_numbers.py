"""One parser reads a number, wherever it is typed."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bdcea import InputError
from bdcea.arguments import Argument
from bdcea.frontend import typed, words

ENGLAND = "run psa.csv --population england --json"


def toml(run, *lines):
    Path("a.toml").write_text("\n".join(["format_version = 1", *lines]), "utf-8")
    return run("run a.toml --json")


@pytest.mark.parametrize("text", ["30,000", "£30,000", "£ 30,000.00", "30\xa0000", "30_000", "3e4"])
def test_an_amount(run, text):
    lines = "effects = '0.5'", f"costs = '{text}'", f"wtp = '{text}'"
    for status, out, err in (
        run(f"run --wtp '{text}' psa.csv {ENGLAND[12:]} --recipients 5,4,3,2,1"),
        toml(run, *lines),
    ):
        assert (status, json.loads(out)["settings"]["wtp"], err) == (0, 30_000, "")
    assert json.loads(out)["incremental"][0]["icer"] == 60_000


@pytest.mark.parametrize("text", ["60%", "60 %", "0.6", "60%, 60 %; .6 0.60 6e-1"])
def test_a_share(run, text):
    Path("one.csv").write_text("inc_qaly,inc_cost\n1,0\n")
    lines = "effects = 'one.csv'", "population = 'england'", "[recipients]", "eligible = '1,000'"
    by_flag = run(f"run one.csv --population england --recipients 1,000 --uptake '{text}' --json")
    for _, out, _ in (by_flag, toml(run, *lines, f"uptake = '{text}'")):
        assert json.loads(out)["impact"][0]["nhb"] == pytest.approx(600)


@pytest.mark.parametrize(
    "flags",
    [
        "--recipients 9.000,7.500,6.000,5.000,4.000",
        "--recipients 9.000",
        "--recipients 900 --wtp 30.000",
        "--recipients 900 --wtp 20,00",
        "--recipients 900 --wtp 30%",
        "--recipients 900 --eta 0,5",
        "--recipients 900 --eta 1,125",
        "--recipients 900 --uptake 0,5",
        "--recipients 900 --uptake 12,5%",
        "--recipients 900 --eta-grid 0,5 1,5",
        "--recipients 900 --programme-costs B=4.400",
        "--recipients 900 --shortfall age=60 remaining_qalys=11,2",
    ],
)
def test_what_has_two_meanings_is_refused(run, flags):
    status, out, err = run(f"{ENGLAND} {flags}")
    assert (status, out) == (2, "") and f"Error: {flags.split('--')[-1].split()[0]}" in err.replace(
        "--", ""
    )


def test_toml_says_what_it_cannot_read_or_may_have_misread(run):
    start = "effects = 1", "costs = 9"
    assert "needs quotes" in toml(run, *start, "wtp = 30,000")[2]
    people = "population = 'england'", "recipients = [9.000, 7.500, 6.000, 5.000, 4.000]"
    assert "9.000 is read as 9" in toml(run, *start, *people)[2]
    assert toml(run, *start, "eta = 1.500")[2] == ""


def test_another_currency_is_not_converted_in_silence(run):
    line = f"{ENGLAND} --recipients 5,4,3,2,1 --wtp '$50,000'"
    assert "is not converted" in run(line)[2] and "--currency '$'" in run(line)[2]
    assert run(f"{line} --currency '$'")[2] == run(f"{line} --currency USD")[2] == ""


@given(st.lists(st.integers(0, 10**11), min_size=2, max_size=6), st.sampled_from([" ", "; ", ", "]))
def test_amounts_with_separators_come_back(amounts, between):
    text = between.join(f"{amount:,}" for amount in amounts)
    assert typed.numbers(text, "x", amount=True) == typed.people(text, 5, "x") == amounts


@given(st.floats(0, 1e30) | st.integers(0, 10**6).map(lambda x: x / 1000))
def test_a_number_that_the_app_fills_in_reads_back(value):
    assert typed.number(typed.text_of(value), "x", amount=True) == value


def test_one_clear_decimal_settles_the_others_in_a_list():
    assert typed.people("120.125,300.5", 2, "x") == [120.125, 300.5]
    assert typed.people("900.000 1200.000", 2, "x") == [900, 1200]


def test_a_value_by_two_keys():
    cuts = Argument("Cuts", "number", keys=("strategy", "part"))
    given = ["Drug=Price=40", "%", "Drug=Tests=0.1", "Scan=Price=5%"]
    expected = {"Drug": {"Price": 0.4, "Tests": 0.1}, "Scan": {"Price": 0.05}}
    assert words.entry(given, cuts, "cuts") == expected
    with pytest.raises(InputError, match="cuts: "):
        words.entry(["Drug=40%"], cuts, "cuts")
