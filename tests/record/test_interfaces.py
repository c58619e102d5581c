"""Every declared setting and question reaches the analysis through every interface."""

import inspect
import json
import re
import shlex
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import cli
from bdcea.analysis.settings import SETTINGS as DECLARED
from bdcea.app import controls, fields, form, page
from bdcea.app import questions as app_questions
from bdcea.cli import flags
from bdcea.errors import collected_warnings
from bdcea.frontend import appraisal, headings, toml_text
from bdcea.inputs.parts import KINDS
from bdcea.record.about import TOPICS
from bdcea.record.questions import QUESTIONS, answer
from bdcea.reports import writing
from bdcea.reports.document import Heading
from bdcea.reports.templates import TEMPLATES
from bdcea.reports.writers import excel
from tests.cases import ROOT, outcomes, tidy
from tests.saved.cases import assert_identical

PEOPLE = [9000, 7500, 6000, 5000, 4000]
BASE = {"population": "england", "recipients": PEOPLE}

# For each setting: what a person types, and the same for `dcea()` and analysis.toml.
TYPED = {
    "strategies": ("C,A,B", ["C", "A", "B"]),
    "comparator": ("B", "B"),
    "comparisons": ("all", "all"),
    "population": ("england_2015", "england_2015"),
    "recipients": ("9,000 8,000 7,000 6,000 5,000", [9000.0, 8000.0, 7000.0, 6000.0, 5000.0]),
    "programme_costs": ("B=£4,400,000", {"B": 4.4e6}),
    "parameters": ("parameters.csv", "parameters.csv"),
    "wtp": ("£30,000", 30_000),
    "wtp_grid": ("0 20,000 40,000", [0, 2e4, 4e4]),
    "opportunity_cost_shares": ("steep", "steep"),
    "opportunity_cost_threshold": ("15,000", 15_000),
    "welfare": ("gini", "gini"),
    "eta": ("2.5", 2.5),
    "eta_grid": ("1,2,5", [1, 2, 5]),
    "currency": ("GBP", "GBP"),
    "unit": ("life year", "life year"),
    "payers": ("Other=patient", {"Other": "patient"}),
    "perspective": ("societal", "societal"),
    "price_cuts": ("B=Other=37%", {"B": {"Other": 0.37}}),
    "severity": ("1.2", 1.2),
}
# These become a part of the outcomes. tests/parts/test_interfaces.py has their cases.
SETTINGS = {name: each for name, each in DECLARED.items() if name not in KINDS}
ASKED = {
    "scenarios": ('"Low aversion" eta=1', {"Low aversion": {"eta": 1}}),
    "one_way": (
        "parameters=p,q objective=health",
        {"parameters": ["p", "q"], "objective": "health"},
    ),
    "shortfall": (
        "age=50 remaining_qalys=4 female=40%",
        {"age": 50, "remaining_qalys": 4, "female": 0.4},
    ),
    "break_even_cut": ("part=Other", {"part": "Other"}),
    "evppi": ("parameters=p,q people=1,000", {"parameters": ["p", "q"], "people": 1000}),
    "evsi": (
        "parameters=p study=binomial n=10 1,000 years=5 fixed_cost=£1,000",
        {"parameters": ["p"], "study": "binomial", "n": [10, 1000], "years": 5, "fixed_cost": 1000},
    ),
    "financial_protection": ("income=£3,000 gini=40%", {"income": 3000, "gini": 0.4}),
}
pytestmark = pytest.mark.filterwarnings("ignore::bdcea.AnalysisWarning")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, disease_data):
    monkeypatch.chdir(tmp_path)
    effect, cost = outcomes()
    tidy(effect, np.abs(cost)).to_csv("psa.csv", index=False)
    inputs = {"p": effect[:, 1].mean(axis=1) / 20, "q": effect[:, 2].mean(axis=1)}
    pd.DataFrame(inputs).to_csv("parameters.csv", index=False)


def through_the_command_line(entries, *words):
    Path("a.toml").write_text(toml_text.document({"effects": "psa.csv", **entries}), "utf-8")
    assert cli.main(["run", "a.toml", "--json", "--save", "a.bdcea", *words]) == 0
    return bdcea.load("a.bdcea")


def words_of(result, **options):
    document = writing.compose(result, figures=False, **options)
    return document, " ".join(map(str, document.blocks))


def test_each_has_a_case_here_and_a_place_in_the_manual():
    assert (list(TYPED), list(ASKED)) == (list(SETTINGS), list(QUESTIONS))
    manual = (ROOT / "docs" / "command-line.md").read_text("utf-8")
    assert all(f"`[{name}" in manual for name in QUESTIONS)
    assert list(bdcea.types.About.__annotations__) == list(TOPICS)


@pytest.mark.parametrize("name", SETTINGS)
def test_a_setting_is_the_same_in_python_toml_flags_the_app_and_a_saved_result(name):
    text, value = TYPED[name]
    result, plain = (bdcea.dcea("psa.csv", **BASE | more) for more in ({name: value}, {}))
    expected = result.settings
    with pytest.raises((AssertionError, TypeError)):
        assert_identical(expected, plain.settings)
    flag = "--" + name.replace("_", "-")
    others = [
        through_the_command_line(BASE | {name: value}),
        through_the_command_line(BASE, flag, text),
        bdcea.dcea(result.draws, **expected),
    ]
    if SETTINGS[name].is_numeric and not SETTINGS[name].keys:
        others.append(through_the_command_line(BASE | {name: text}))
    if name in controls.PLAIN_SETTINGS:
        entries = fields.entries({name: text}, SETTINGS)
        others.append(appraisal.result_of({"effects": "psa.csv", **BASE, **entries}, Path()))
    for other in others:
        assert_identical(other.settings, expected)
        assert other.impact.equals(result.impact)

    sheets = {sheet.name: sheet for sheet in words_of(result)[0].sheets}
    assert name in sheets["settings"].data().index
    if name not in ("currency", "unit"):
        before = plain.replace(questions={"scenarios": {"Other": {name: value}}})
        after = bdcea.load(before.save("b.bdcea"))
        assert words_of(before)[1] == words_of(after)[1] and "No result" not in words_of(after)[1]


def test_the_app_has_a_control_for_every_setting_argument_and_topic():
    html = str(page.page()) + str(controls.strategy_fields(["A"], True))
    ids = set(re.findall(r'<(?:input|select|textarea)[^>]* id="([^"]+)"', html))
    own = {"recipients": "counts", "parameters": "parameters_file", "eta": "eta_atkinson"}
    own |= {"programme_costs": f"programme_{fields.key('A')}"}
    wanted = {own.get(name, name) for name in SETTINGS} | {f"about_{topic}" for topic in TOPICS}
    for name, question in QUESTIONS.items():
        wanted |= {name} if question.by_name else {f"{name}_{key}" for key in question.arguments}
    assert wanted <= ids
    chosen = dict.fromkeys(["comparator", "fallback", "leave_out"])
    typed = {name: TYPED[name][0] for name in controls.PLAIN_SETTINGS}
    assert typed.keys() <= form.entries(form.FIRST, chosen | typed).keys()


def test_every_argument_of_recipients_is_declared():
    assert (
        inspect.signature(bdcea.Recipients).parameters.keys() <= SETTINGS["recipients"].parts.keys()
    )


@pytest.mark.parametrize("name", [name for name, each in QUESTIONS.items() if not each.by_name])
def test_a_question_declares_the_arguments_of_its_function(name):
    function = getattr(bdcea.DCEA, name, None) or getattr(bdcea, name)
    # Under a heading, `wtp` is more likely a setting that was written too far down the file.
    own = dict(inspect.signature(function).parameters)
    own = {
        key: each for key, each in own.items() if key not in ("self", "wtp", "level")
    }  # Reports use 95%.
    assert own.keys() == QUESTIONS[name].arguments.keys()
    for key, declared in QUESTIONS[name].arguments.items():
        assert own[key].default == (own[key].empty if declared.required else declared.default)


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_question_is_the_same_everywhere_and_is_in_every_report(name, capsys):
    (text, arguments), question = ASKED[name], QUESTIONS[name]
    base = BASE | {"parameters": "parameters.csv", "payers": {"Other": "patient"}}
    result = bdcea.dcea("psa.csv", **base, questions={name: arguments})
    tables = answer(result, name, arguments).tables
    assert tables.keys() == question.tables.keys()
    for entries, words in (
        (base | {name: arguments}, []),
        (base, [flags.flag(name), *shlex.split(text)]),
    ):
        saved = through_the_command_line(entries, *words)
        assert saved.settings["questions"] == {name: arguments}
        assert tables.keys() <= json.loads(capsys.readouterr().out).keys()

    for template in TEMPLATES:
        document, _ = words_of(saved, template=template)
        sheets = {sheet.name: sheet.data() for sheet in document.sheets}
        for key, table in tables.items():
            in_report = sheets.get(question.tables[key].name_in_report or key)
            if question.paragraph:
                assert pd.DataFrame(in_report.to_numpy()).equals(pd.DataFrame(table.to_numpy()))
                assert Heading(question.title, 2 - (template == "nice")) in document.blocks
            else:
                assert in_report is not None or f"appendix {key}" in sheets
    for key, table in tables.items():
        assert "_" not in " ".join(headings.worded(result, key, table).columns)


@pytest.mark.parametrize("suffix", [".xlsx", ".docx"])
def test_every_column_of_an_answer_is_explained_in_every_format(suffix):
    asked = {name: arguments for name, (_, arguments) in ASKED.items()}
    more = {"parameters": "parameters.csv", "payers": {"Other": "patient"}}
    result = bdcea.dcea("psa.csv", **BASE, **more, questions=asked)
    document = words_of(result)[0]
    for sheet in (sheet for sheet in document.sheets if not sheet.name.startswith("evppi")):
        assert all(excel.meanings(document, sheet, sheet.data())), sheet.name
    with zipfile.ZipFile(result.report(f"a{suffix}", figures=False)) as parts:
        assert any(
            b"best of these sizes is" in parts.read(name) or b"worth its cost" in parts.read(name)
            for name in parts.namelist()
        )


def test_a_file_for_each_arm_is_named_by_flags_as_in_toml():
    assert flags.entry("arm", ["Swab=swab.rds", "A & E=ae.csv"]) == {
        "Swab": Path("swab.rds"),
        "A & E": Path("ae.csv"),
    }


def test_the_app_asks_a_question_as_toml_does():
    result = bdcea.dcea("psa.csv", **BASE, parameters="parameters.csv")
    empty = dict.fromkeys(QUESTIONS["evsi"].arguments, "")
    filled = {"parameters": ["p"], "study": "binomial", "n": "10, 1,000", "years": "5"}
    section, shown = app_questions._answered(result, "evsi", empty | filled | {"people": "1,000"})
    assert section == {**filled, "n": [10, 1000], "years": 5, "people": 1000}
    assert "The value of a study" in str(shown)


@pytest.mark.parametrize("template", ["academic", "nice"])
def test_a_saved_result_gives_the_same_report_with_none_of_its_files(template):
    pd.DataFrame({"QALYs": np.linspace(2, 6, 40)}).to_csv("remaining.csv", index=False)
    pd.DataFrame({"age": range(40, 101), "qx": 0.05, "utility": 0.8}).to_csv("n.csv", index=False)
    uptake = pd.DataFrame(outcomes()[0][:, 0] / 10, columns=[f"IMD{i}" for i in range(1, 6)])
    uptake.to_csv("uptake.csv", index=False)
    entries = BASE | {name: arguments for name, (_, arguments) in ASKED.items()}
    entries |= {
        "parameters": "parameters.csv",
        "payers": {"Other": "patient"},
        "shortfall": {"age": 50, "remaining_qalys": "remaining.csv", "norms": "n.csv"},
        "evppi": {"objective": "welfare"},
        "scenarios": {
            "Uneven": {"recipients": {"uptake": {"B": "uptake.csv", "C": "60%"}}},
            "Broken": {"comparator": "Nobody"},
            "Fewer": {"parameters": "parameters.csv", "strategies": ["A", "B"]},
        },
        "about": {"funding": "Nobody <b>paid</b>", "discount_rate": 0.015},
        "reports": [{"path": "first.html", "template": template, "figures": False}],
    }
    saved = through_the_command_line(entries)
    for file in Path().glob("*.csv"):
        file.unlink()
    first = Path("first.html").read_text("utf-8")
    assert saved.report("second.html", template, figures=False).read_text("utf-8") == first
    for words in ("Nobody &lt;b&gt;paid", "1.5% a year", "Uneven", "no strategy", "EVSI"):
        assert words in first
    Path("b.toml").write_text(
        toml_text.document({"effects": "a.bdcea", "reports": entries["reports"], "evsi": False})
    )
    assert cli.main(["run", "b.toml"]) == 0
    again = Path("first.html").read_text("utf-8")
    assert "EVSI" not in again and "Uneven" in again and "Nobody &lt;b&gt;paid" in again


def test_what_depends_on_eta_stays_in_the_appendix_or_is_left_out():
    questions = {"evppi": {"objective": "equity"}}
    result = bdcea.dcea("psa.csv", **BASE, parameters="parameters.csv", questions=questions)
    assert "appendix chosen_evppi" in result.tables("nice")
    assert "chosen_evppi" not in {**result.tables("nice"), **result.tables(weighted=False)}


def test_setters_keep_the_record_and_nothing_else_changes_it():
    asked, about = {"scenarios": {"Low": {"wtp_grid": [1, 2]}}}, {"funding": "None"}
    result = bdcea.dcea("psa.csv", **BASE, questions=asked, about=about).set_wtp(5_000)
    asked["scenarios"]["Low"]["wtp_grid"].append(3)
    result.settings["questions"].clear()
    result.tables(scenarios={"High": {"wtp": 9e4}})
    assert result.settings["questions"] == {"scenarios": {"Low": {"wtp_grid": [1, 2]}}}
    assert result.replace(questions=None).settings["about"] == about
    assert result.settings["opportunity_cost_threshold"] is None
    text = words_of(result, about={"horizon": 10}, scenarios={"High": {"wtp": 9e4}})[1]
    assert all(words in text for words in ("Low. ", "High. ", "10 years", "Funding"))


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ({"questions": ["evppi"]}, "needs a dict"),
        ({"questions": {"evpi": {}}}, "Did you mean 'evppi'"),
        ({"questions": {"evsi": {"n": 5}}}, "needs the key 'parameters'"),
        ({"questions": {"shortfall": {"aeg": 5}}}, "Did you mean 'age'"),
        ({"questions": {"scenarios": {"Low": {"etta": 1}}}}, "Did you mean 'eta'"),
        ({"about": {"fundng": "None"}}, "Did you mean 'funding'"),
    ],
)
def test_a_faulty_record_is_refused_at_once(record, message):
    with pytest.raises(bdcea.InputError, match=message):
        bdcea.dcea(1, 1).replace(**record)


def test_a_function_is_answered_but_cannot_be_saved():
    study = {"parameters": "p", "n": 10, "study": lambda table, n, generator: table["p"]}
    result = bdcea.dcea("psa.csv", parameters="parameters.csv", **BASE, questions={"evsi": study})
    assert "evsi" in result.tables()
    with collected_warnings(), pytest.raises(bdcea.InputError, match="hold a function"):
        result.save("a.bdcea")
