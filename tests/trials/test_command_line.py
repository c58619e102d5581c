"""A trial through flags and analysis.toml, and the advice that leads there."""

import inspect
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import cli
from bdcea.app.messages import in_page_terms
from bdcea.frontend import toml_text
from bdcea.frontend.analysis_file import BOOTSTRAP, READING
from tests.trials.made_up import ROLES, trial

FLAGS = ["--bootstrap", "arm=trt", "effect=qaly", "cost=cost"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    trial()[["id", "trt", "qaly", "cost"]].to_csv("plain.csv", index=False)
    rows = trial(600, groups=5, clusters=20)
    rows.loc[3, "cost"] = np.nan
    pd.concat([rows.assign(m=1), rows.assign(m=2, qaly=rows["qaly"] * 1.1)]).to_csv(
        "trial.csv", index=False
    )


def saved(*words):
    assert cli.main(["run", *words, "--save", "a.bdcea"]) == 0
    return bdcea.load("a.bdcea")


def toml(**entries):
    Path("a.toml").write_text(toml_text.document(entries), "utf-8")
    return "a.toml"


def refusal(capsys, *words):
    assert cli.main(list(words)) == 2
    printed = capsys.readouterr()
    return " ".join((printed.out + printed.err).split())


def test_every_argument_is_the_same_in_python_flags_and_toml(capsys):
    options = ROLES | {"group": "imd", "adjust": ["utility0", "region"], "cluster": "practice"}
    options |= {"imputation": "m", "missing": "drop", "draws": 1_000, "seed": 3}
    own = [name for name in inspect.signature(bdcea.bootstrap).parameters if name not in READING]
    assert own[1:] == list(BOOTSTRAP) == list(options)
    people = {"population": "england", "recipients": [5, 4, 3, 2, 1]}
    expected = bdcea.dcea(bdcea.bootstrap("trial.csv", **options), **people)
    typed = (
        "group=imd adjust=utility0,region cluster=practice imputation=m missing=drop draws=1,000"
    )
    base = ["--population", "england", "--recipients", "5,4,3,2,1"]
    changed = {"bootstrap": options | {"seed": 9, "draws": "1,000"}}
    for result in (
        saved("trial.csv", *FLAGS, *typed.split(), "seed=3", *base),
        saved(toml(effects="trial.csv", **people, bootstrap=options)),
        saved(toml(effects="trial.csv", **people, **changed), "--bootstrap", "seed=3"),
    ):
        assert result.draws.equals(expected.draws)
        assert str(result.summary()) == str(expected.summary())
    assert "Left out 2 rows with a missing value" in " ".join(capsys.readouterr().out.split())


def test_options_for_reading_and_new_names_apply():
    words = ["--where", "m=2", "--rename", "Control=Advice", "--note", "Made up"]
    result = saved("trial.csv", *FLAGS, "missing=drop", "draws=200", *words)
    rows = pd.read_csv("trial.csv").query("m == 2").dropna()
    assert result.comparator == "Advice"
    assert result.incremental["effect"].item() == pytest.approx(
        rows.groupby("trt")["qaly"].mean().diff().iloc[1]
    )


def test_patients_taken_for_draws_are_sent_to_the_bootstrap(capsys):
    tidy = trial()[["trt", "qaly", "cost"]].set_axis(["strategy", "effect", "cost"], axis=1)
    for source in ("plain.csv", tidy):
        with pytest.raises(bdcea.InputError, match=r"bdcea\.bootstrap\(patients, ") as caught:
            bdcea.dcea(source)
        assert "bdcea run FILE --bootstrap" in in_page_terms(str(caught.value))
    assert "run FILE --bootstrap arm=COLUMN effect=" in refusal(capsys, "run", "plain.csv")
    cli.main(["inspect", "plain.csv"])
    assert "run FILE --bootstrap" in " ".join(capsys.readouterr().out.split())
    assert "the heading [bootstrap]" in refusal(capsys, "run", toml(effects="plain.csv"))


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["trial.csv", *FLAGS], "leave them out with --bootstrap missing=drop"),
        (["plain.csv", "--bootstrap"], "--bootstrap arm: plain.csv has no one column 'arm'"),
        (["plain.csv", *FLAGS, "ajust=id"], "Did you mean 'adjust'"),
        (["plain.csv", *FLAGS, "draws=5.000"], "--bootstrap draws"),
        (["plain.csv", *FLAGS, "--columns", "effect=qaly"], "--columns: is for a model's draws"),
        (["--arm", "A=plain.csv", "B=plain.csv", *FLAGS], "--bootstrap: needs one file"),
    ],
)
def test_refusals_are_in_the_terms_of_flags(capsys, words, said):
    assert said in refusal(capsys, "run", *words)


def test_refusals_of_a_file(capsys):
    for section, said in (
        (ROLES, 'missing = "drop" under [bootstrap]'),
        ({"ajust": "id"}, "Did you mean 'adjust'"),
        (True, "needs to be a heading"),
    ):
        assert said in refusal(capsys, "run", toml(effects="trial.csv", bootstrap=section))
    saved("plain.csv", *FLAGS, "draws=200")
    assert "holds its draws already" in refusal(capsys, "run", "a.bdcea", *FLAGS)
