"""Flags, and messages in their terms."""

import io
import json
import os
import re
import shlex
import subprocess
import sys
import time
from contextlib import redirect_stdout
from pathlib import Path

import pytest

import bdcea
from bdcea import Population, Recipients
from bdcea.cli import console, flags
from tests.cases import full

ENGLAND = "run psa.csv --population england"
PEOPLE = [9000, 7500, 6000, 5000, 4000]


@pytest.fixture
def two_groups(run):
    Path("one.csv").write_text("inc_qaly,inc_cost\n1,0\n")
    Path("two.csv").write_text("group,size\nPoor,100000\nRich,100000\n")


def nhb(printed):
    return [row["nhb"] for row in json.loads(printed)["impact"]]


@pytest.mark.parametrize(
    ("line", "settings"),
    [
        ("--uptake 60%", {"uptake": 0.6}),
        ("--uptake 0.2,0.3,0.4,0.5,0.6", {"uptake": [0.2, 0.3, 0.4, 0.5, 0.6]}),
        ("--uptake B=0.5 C=.1,.2,.3,.4,.5", {"uptake": {"B": 0.5, "C": [0.1, 0.2, 0.3, 0.4, 0.5]}}),
    ],
)
def test_uptake(run, line, settings):
    out = run(f"{ENGLAND} --recipients 9,000 7,500 6,000 5,000 4,000 {line} --json")[1]
    assert nhb(out) == pytest.approx(full(recipients=Recipients(PEOPLE, **settings)).impact["nhb"])


@pytest.mark.filterwarnings("ignore::bdcea.AnalysisWarning")
@pytest.mark.parametrize(
    ("line", "ages"), [("45 80", (45, 80)), ("45-80", (45, 80)), ("60+", (60, None))]
)
def test_a_disease_divides_a_total(run, disease_data, line, ages):
    _, out, err = run(f"{ENGLAND} --recipients 12,500 --disease C33-C34 --ages {line} --json")
    shares = bdcea.diseases.shares("C33-C34", ages)
    eligible = json.loads(out)["settings"]["recipients"]["eligible"]
    assert eligible == pytest.approx(12_500 * shares) and "quintiles 3 and 4" in err


def test_sizes_names_fixed_costs_and_leaving_out(run):
    line = (
        "--population-size 17,000,000 --rename B=New --programme-costs New=4,400,000 --leave-out C"
    )
    Path("psa.csv").write_text("strategy,effect,cost\nA,0,0\nB,1,100\nC,2,900\n")
    out = run(f"run psa.csv --population netherlands --recipients 5,4,3,2,1 {line} --json")[1]
    assert nhb(out) == pytest.approx([15 - (1_500 + 4.4e6) / 25_000])
    size = Population.builtin("netherlands", size=17e6).size
    assert json.loads(out)["settings"]["population"]["size"] == pytest.approx(size)


def test_a_thousands_comma(run, two_groups):
    _, out, err = run("run one.csv --population two.csv --recipients 12,500 --json")
    assert nhb(out) == [512] and "recipients: the comma in '12,500'" in err
    assert nhb(run("run one.csv --population england --recipients 12,500 --json")[1]) == [12_500]
    assert nhb(run("run one.csv --population two.csv --recipients 12,000 --json")[1]) == [12_000]
    assert run("run one.csv --population england --recipients 900,750,600,500")[0] == 2
    assert run("run one.csv --population england --recipients 900,750,600,500,400")[2] == ""


def test_a_flag_that_replaces_a_table_names_what_is_lost(run, two_groups):
    Path("a.toml").write_text(
        'format_version = 1\neffects = "one.csv"\npopulation = "two.csv"\n'
        "[recipients]\neligible = [100, 100]\nuptake = 0.5"
    )
    _, out, err = run("run a.toml --recipients 100,100 --json")
    assert nhb(out) == [200] and "'uptake' no longer applies" in err
    _, out, err = run("run a.toml --uptake 0.25 --json")
    assert (nhb(out), err) == ([50], "")


@pytest.mark.parametrize(
    ("line", "named"),
    [
        (ENGLAND, "--recipients"),
        ("run psa.csv --recipients 5", "--population england"),
        (
            f"{ENGLAND} --recipients 5 --opportunity-cost-threshold 0",
            "--opportunity-cost-threshold",
        ),
        (f"{ENGLAND} --recipients 5 --wtp 0", "Give --opportunity-cost-threshold"),
        (f"{ENGLAND} --recipients 5 --uptake 60", "--uptake"),
        (f"{ENGLAND} --recipients 5 --disease C3", "--disease"),
        (f"{ENGLAND} --recipients 5 --disease C34 --ages 47 80", "--ages"),
        (f"{ENGLAND} --recipients 5 --programme-costs Z=1", "--programme-costs"),
        (f"{ENGLAND} --recipients 5 --opportunity-cost-shares 1,2", "--opportunity-cost-shares"),
        (f"{ENGLAND} --recipients .3,.25,.2,.15,.1", "--shares"),
        (f"{ENGLAND} --recipients 500", "--disease"),
        ("run psa.csv --disease C34", "--recipients"),
        ("run psa.csv --programme-costs B=1", "--population"),
        ("run psa.csv --population india --recipients 5", "--population-size"),
        ("run psa.csv --wtp-grid 5,5", "--wtp-grid"),
        ("run psa.csv --save a.txt", "--save"),
        ("run psa.csv --tables psa.csv", "--tables"),
        ("run daly.csv", "--columns loss=DALY"),
    ],
)
def test_messages_name_flags_and_nothing_of_python(run, disease_data, line, named):
    Path("daly.csv").write_text("strategy,DALY,cost\nA,3,0\nB,2,100\n")
    err = run(line)[2]
    assert named in err
    assert not re.search(r"\w\(\.*\)|Recipients|[a-z]_[a-z]|=['{\[]|None|`", err), err


@pytest.mark.parametrize(
    ("name", "value"),
    [
        (
            "arms",
            {"Usual care": {"effect": 0, "cost": 0}, "It's": {"loss": "e[,1]", "cost": "a$b"}},
        ),
        (
            "arms",
            {"A": {"IMD1": {"effect": "B", "cost": "C"}, "IMD2": {"effect": "D", "cost": "E"}}},
        ),
        ("arms", {"-5%": {"effect": "0", "cost": "x=y"}, "cost=low": {"effect": "B", "cost": "C"}}),
        ("where", {"Run": ["a=b", "c d"], "Scenario": "Base"}),
        ("arms", {"Old": 0, "zero": {"effect": "B", "cost": "C"}}),
        ("arms", {"Old": 0, "New": {"effect": "B", "cost": {"C": 1000, "D": -1}}}),
        ("where", {"a=b": "c"}),
        ("columns", {"ignore": ["x", "y"], "effect": "QALYs (disc.)"}),
    ],
)
def test_options_survive_being_pasted(name, value):
    words = [word for word in shlex.split(flags.spelled(name, value)) if word != f"--{name}"]
    assert flags.entry(name, words) == value


def test_an_old_console_gets_readable_text(run):
    line = [sys.executable, "-m", "bdcea", *f"{ENGLAND} --recipients 5,4,3,2,1".split()]
    done = subprocess.run(line, env=os.environ | {"PYTHONIOENCODING": "cp437"}, capture_output=True)
    assert b"eta = 10.95" in done.stdout and b"\\" not in done.stdout and done.stderr == b""


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_so_does_one_with_other_letters(run, encoding):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)) as console:
        assert run(f"{ENGLAND} --recipients 5,4,3,2,1") == (0, "", "")
    shown = console.buffer.getvalue()
    assert b"eta = 10.95" in shown and b"\\" not in shown


@pytest.mark.parametrize("terminal", [True, False])
def test_long_work_shows_only_on_a_terminal(monkeypatch, terminal):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(console, "QUIET_SECONDS", 0)
    with console.working("Reading"):
        deadline = time.monotonic() + (10 if terminal else 0.05)
        while not stream.getvalue() and time.monotonic() < deadline:
            time.sleep(0.01)
    assert stream.getvalue().startswith("\rReading") if terminal else stream.getvalue() == ""


@pytest.mark.filterwarnings("ignore::bdcea.AnalysisWarning")
def test_diseases(run, disease_data):
    status, out, _ = run('diseases "lung cancer"')
    row = next(line for line in out.splitlines() if line.startswith("C34"))
    shown = [float(share) for share in re.findall(r"([\d.]+)%", row)]
    assert status == 0 and shown == pytest.approx(100 * bdcea.diseases.shares("C34"), abs=0.05)
    assert "--disease C33-C34 --ages 45 80" in run("diseases c33-c34 --ages 45 80")[1]
    assert "No disease matches" in run("diseases zzzz")[2]
    assert "--ages" in run("diseases cancer --ages 47")[2]


def test_a_flag_by_strategy_names_the_strategies_that_it_drops(run):
    recipients = Recipients(PEOPLE, uptake={"B": 0.5, "C": 0.6})
    full(recipients=recipients, programme_costs={"B": 1, "C": 2}).save("a.bdcea")
    Path("a.toml").write_text(
        'format_version = 1\neffects = "psa.csv"\npopulation = "england"\n'
        "programme_costs = { B = 1, C = 2 }\n"
        f"recipients = {{ eligible = {PEOPLE}, uptake = {{ B = 0.5, C = 0.6 }} }}"
    )
    for file in ("a.bdcea", "a.toml"):
        err = run(f"run {file} --programme-costs B=5 --uptake B=0.1")[2]
        assert err.count("including that for 'C'") == 2


def test_thousands_separators_in_a_list(run):
    assert flags.entry("wtp_grid", ["12,500", "25,750"]) == [12_500, 25_750]
    assert "is read as two numbers" in run("run psa.csv --wtp-grid 12,500")[2]
    assert "Warning" not in run("run psa.csv --wtp-grid 100,200,300")[2]
