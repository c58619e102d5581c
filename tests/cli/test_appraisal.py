"""A whole appraisal in one analysis.toml, and the tables that it writes."""

import csv
import json
import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import Recipients
from bdcea.cli import program
from bdcea.frontend import appraisal, toml_text
from tests.cases import full, outcomes, tidy
from tests.readers.test_detection import INCREMENTS_OVER_B

PEOPLE = [9000, 7500, 6000, 5000, 4000]
BASE = f"""
format_version = 1
effects = "psa.csv"
parameters = "parameters.csv"
population = "england"
[recipients]
eligible = {PEOPLE}
uptake = 0.8
"""
APPRAISAL = f"""{BASE}
[scenarios."Low aversion"]
eta = 1
[scenarios."Low uptake".recipients]
uptake = 0.4
[scenarios."=Outreach"]
programme_costs = {{ B = 4_400_000 }}
strategies = ["A", "B"]

[evppi]
parameters = {{ Both = ["p", "q"], Alone = ["p"] }}
objective = "health"

[evsi]
parameters = "p"
n = [10, 1000]
study = "binomial"
years = 5
cost_per_participant = 100

[shortfall]
age = 50
remaining_qalys = "remaining.csv"
female = 0.4
"""


@pytest.fixture
def parameters(run):
    effect = outcomes()[0]
    table = pd.DataFrame({"p": effect[:, 1].mean(axis=1) / 20, "q": effect[:, 2].mean(axis=1)})
    table.to_csv("parameters.csv", index=False)
    return table


def assert_same(file, table):
    written = pd.read_csv(file).select_dtypes("number").dropna(axis=1, how="all")
    expected = table.reset_index()[written.columns].to_numpy(float)
    assert written.size and written.to_numpy() == pytest.approx(expected, nan_ok=True, rel=1e-7)


def test_every_section_gives_what_the_library_does(run, parameters, disease_data):
    Path("analysis.toml").write_text(APPRAISAL)
    remaining = np.linspace(2, 6, 40)
    pd.DataFrame({"QALYs": remaining}).to_csv("remaining.csv", index=False)
    status, out, err = run("run analysis.toml --tables out --save base.bdcea")
    assert status == 0 and "Warning" not in err
    result = full(recipients=Recipients(PEOPLE, uptake=0.8), parameters=parameters)
    scenarios = {
        "Low aversion": {"eta": 1},
        "Low uptake": {"recipients": Recipients(PEOPLE, uptake=0.4)},
        "=Outreach": {"programme_costs": {"B": 4.4e6}, "strategies": ["A", "B"]},
    }
    lost = bdcea.shortfall(50, remaining, female=0.4)
    study = {"study": "binomial", "years": 5, "cost_per_participant": 100}
    tables = {
        "scenarios": result.scenarios(scenarios),
        "evppi": result.evppi({"Both": ["p", "q"], "Alone": ["p"]}, objective="health"),
        "evsi": result.evsi("p", [10, 1000], **study),
        "shortfall": lost.to_frame().T,
        "severity_weighted": result.severity_weighted(lost),
        "impact": result.impact,
        "subgroups": result.subgroups(),
        "headroom": result.headroom(),
        "p_best": result.p_best,
    }
    for name, table in tables.items():
        assert_same(f"out/{name}.csv", table)
    pd.testing.assert_frame_equal(bdcea.load("base.bdcea").impact, result.impact)
    assert "Low aversion" in out and "Severity weight" in out and "nhb" not in out

    printed = json.loads(run("run analysis.toml --json")[1])
    assert [row["nhb"] for row in printed["scenarios"]] == pytest.approx(tables["scenarios"]["nhb"])
    assert printed["shortfall"][0]["weight"] == lost["weight"]


def test_no_name_becomes_a_formula_or_a_date(run):
    names = {"A": "=1+1", "B": "@Léčba;=2+2", "C": "5-9"}
    table = tidy(*outcomes())
    table.assign(strategy=table["strategy"].map(names)).to_csv("psa.csv", index=False)
    assert run("run psa.csv --population england --recipients 5,4,3,2,1 --tables out")[0] == 0
    for file in Path("out").iterdir():
        assert file.read_bytes().startswith(b"\xef\xbb\xbf")
        for separator in ",;":
            rows = csv.reader(file.read_text("utf-8-sig").splitlines(), delimiter=separator)
            assert not [cell for row in rows for cell in row if cell[:1] in ("=", "@", "+")]
    assert pd.read_csv("out/totals.csv")["strategy"].tolist() == ["'=1+1", "'@Léčba;'=2+2", "'5-9"]


def test_tables_of_an_earlier_run_are_pointed_out(run):
    run("run psa.csv --population england --recipients 5,4,3,2,1 --tables out")
    assert "'totals.csv'" in run("run psa.csv --tables out")[2]


@pytest.mark.parametrize("flags", ["model.xlsx --report model.xlsx", "totals.csv --tables ."])
def test_an_input_is_never_written_over(run, flags):
    (file := Path(flags.split()[0])).write_text("effect,cost\n1,2\n")
    status, _, err = run(f"run {flags}")
    assert status == 2 and "is one of the inputs" in err
    assert file.read_text() == "effect,cost\n1,2\n"


def test_a_saved_result_can_stand_for_the_effects(run):
    full(recipients=Recipients(PEOPLE, adherence=0.5)).save("base.bdcea")
    Path("a.toml").write_text('format_version = 1\neffects = "base.bdcea"\nleave_out = ["B"]')
    printed = json.loads(run("run a.toml --uptake 0.4 --json")[1])
    expected = full(recipients=Recipients(PEOPLE, adherence=0.5, uptake=0.4)).impact["nhb"]
    assert [row["nhb"] for row in printed["impact"]] == pytest.approx([expected["C vs A"]])


def test_a_scenario_that_replaces_the_recipients_says_what_it_loses(run, parameters):
    Path("a.toml").write_text(f"{BASE}[scenarios.Fewer]\nrecipients = [5, 4, 3, 2, 1]")
    assert "In scenario 'Fewer': recipients: replaces" in run("run a.toml")[2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('effects = "C:\\Users\\me\\psa.csv"', "single quotes"),
        ('effects = "data\\new\\tidy.csv"', "single quotes"),
        ('effects = "data\\psa.csv"', "single quotes"),
        ("a" + ".a" * 3000 + " = 1", "nested too deeply"),
        ("wtp" + '."a"' * 3000 + " = 1", "nested too deeply"),
        ("wtp = " + "[" * 3000 + "]" * 3000, "nested too deeply"),
        ('effects = "psa.csv"\n[scenarios.Low]\netta = 1', "Did you mean 'eta'"),
        ('effects = "psa.csv"\n[scenarios]\neta = 1', "scenario's own heading"),
        ('effects = "psa.csv"\n[evppi]\nwelfare = "kolm"', "above the first"),
        ('effects = "psa.csv"\n[evsi]\nn = 5', "[evsi]: needs the key 'parameters'"),
        ('effects = "psa.csv"\n[[reports]]\npath = "a.txt"', "[[reports]] path"),
        ('effects = "psa.csv"\npopulation = "england"', "a [recipients] table"),
        ('effects = "psa.csv"\nrename = { A = "B" }', "repeat"),
    ],
    ids=lambda text: text[:40],
)
def test_a_faulty_file_is_explained(run, text, message):
    Path("a.toml").write_text(f"format_version = 1\n{text}")
    status, out, err = run("run a.toml")
    assert (status, out) == (2, "") and message in err


def test_a_version_in_quotes(run):
    Path("a.toml").write_text('format_version = "1"\neffects = "psa.csv"')
    assert "Drop the quotes" in run("run a.toml")[2]


def test_any_value_of_any_key_gives_an_answer_or_a_message(run, disease_data, capsys):
    """The one command line is parsed once, as parsing takes longer than the analysis."""
    command, given, _ = program.commands.parse_args(["run", "a.toml", "--json"])
    plain = {"effects": 1, "costs": 9, "population": "england", "recipients": {"eligible": 50}}
    sections = {
        None: "effects costs sheet columns note rename leave_out strategies comparator comparisons "
        "population recipients programme_costs parameters opportunity_cost_shares scenarios "
        "reports about evppi evsi shortfall",
        "recipients": "eligible disease ages risk_factor uptake fallback shares",
        "population": "builtin size sex name health groups",
        "shortfall": "age remaining_qalys norms",
    }
    start = {"shortfall": {"age": 50, "remaining_qalys": 2}, "population": {"builtin": "england"}}
    values = [True, -1, "", "x", "~x/y.csv", "psa.csv", [], [[1], "a"], {}, {"a": {"b": 1}}, [{}]]
    generator = random.Random(1)
    for section, keys in sections.items():
        for key in keys.split():
            for value in generator.sample(values, 11):
                inner = {**(plain | start).get(section, {}), key: value}
                entries = plain | ({key: value} if section is None else {section: inner})
                Path("a.toml").write_text(toml_text.document(entries))
                status = program.status_of(lambda: command(*given.args, **given.kwargs))
                err = capsys.readouterr().err
                assert status == 0 or (status == 2 and "Error: " in err), entries


@pytest.mark.parametrize(
    ("flags", "comparator"), [("--rename B=Usual", "Usual"), ("--rename A=B B=A", "A")]
)
def test_the_comparator_that_a_file_states_outlasts_a_new_name(run, flags, comparator):
    pd.DataFrame(INCREMENTS_OVER_B).to_csv("over_b.csv", index=False)
    status, out, _ = run(f"run over_b.csv --json {flags}")
    assert status == 0
    assert json.loads(out)["settings"]["comparator"] == comparator


def test_a_starter_has_the_comparator_that_the_file_states(run):
    pd.DataFrame(INCREMENTS_OVER_B).to_csv("over_b.csv", index=False)
    assert run("inspect over_b.csv --toml")[0] == 0
    assert '\ncomparator = "B"' in Path("analysis.toml").read_text("utf-8")


def analysed(run, lines, flags=""):
    Path("a.toml").write_text("format_version = 1\n" + "\n".join(lines))
    status, _, err = run(f"run a.toml --save a.bdcea {flags}")
    assert status == 0, err
    return bdcea.load("a.bdcea"), err


@pytest.mark.parametrize(
    ("effects", "costs", "name"),
    [
        ("0.5", "1000", "Intervention"),
        ("[0.25, 0.75]", "1000", "Intervention"),
        ("[[5, 5.25], [6, 6.75]]", "[[0, 900], [100, 1200]]", "Strategy 2"),
        ("{ Rich = 0.25, Poor = 0.75 }", "{ Poor = 1200, Rich = 800 }", "Intervention"),
        ("[[[0, 0], [0.75, 0.25]]]", "[[[0, 0], [1200, 800]]]", "Strategy 2"),
    ],
)
def test_numbers_in_any_shape_take_a_note_and_new_names(run, effects, costs, name):
    lines = [f"effects = {effects}", f"costs = {costs}", 'note = "Made up"']
    lines += [f'rename = {{ "{name}" = "Drug" }}']
    is_by_group = "{" in effects or "[[[" in effects
    if is_by_group:
        lines += ["population = { size = { Poor = 90, Rich = 90 } }", "recipients = [30, 10]"]
    result, _ = analysed(run, lines)
    assert result.strategies[1] == "Drug" and "Made up" in str(result.summary())
    icer = (30 * 1200 + 10 * 800) / (30 * 0.75 + 10 * 0.25) if is_by_group else 1000 / 0.5
    assert result.icer.item() == pytest.approx(icer)


@pytest.mark.parametrize(
    ("change", "disease", "ages"),
    [({"disease": "C50"}, "C50", [45, 80]), ({"ages": [60, 70]}, "C34", [60, 70])],
)
def test_a_scenario_keeps_the_disease_or_ages_that_it_does_not_change(
    monkeypatch, change, disease, ages
):
    asked = []
    monkeypatch.setattr(bdcea.diseases, "shares", lambda *given: asked.append(given) or [0.2] * 5)
    base = {"eligible": 1000, "disease": "C34", "ages": [45, 80]}
    result = bdcea.dcea(1, 9, population="england", recipients=Recipients(1000, shares=[0.2] * 5))
    entries = {"recipients": base, "scenarios": {"Other": {"recipients": change}}}
    appraisal.with_record(result, entries, Path())
    assert asked == [(disease, ages)]


def test_a_flag_that_replaces_a_files_rows_says_which_are_lost(run):
    rows = [f"{g},{s},{y},50" for g in "AB" for s in ("Male", "Female") for y in (2020, 2021)]
    Path("p.csv").write_text("\n".join(["group,Sex,Year,size", *rows]))
    lines = ["effects = 1", "costs = 9", "recipients = [1, 1]"]
    lines += ['population = { file = "p.csv", where = { Sex = "Female", Year = 2020 } }']
    _, err = analysed(run, lines, "--population-where Year=2021")
    assert "including that for 'Sex'" in " ".join(err.split())


@pytest.mark.parametrize(
    ("flags", "fault"),
    [
        ("--recipients 9%,8%,7%,6%,5%", "numbers of people"),
        ("--recipients 900 --population-size 50%", "numbers of people"),
        ("--recipients 900 --uptake B=0.5 B=0.6", "repeat"),
        ("--recipients 900 --programme-costs B=100 B=200", "repeat"),
        ("--recipients 900 --rename B=One b=Two", "repeat"),
    ],
)
def test_a_flag_that_would_be_misread_is_refused(run, flags, fault):
    status, _, err = run(f"run psa.csv --population england {flags}")
    assert status == 2 and fault in " ".join(err.split())
