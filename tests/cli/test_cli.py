import json
import subprocess
import sys

import pandas as pd
import pytest

import bdcea
from tests.cases import ROOT, full, outcomes

# A file of format version 1 with every key. It must open, with these meanings, in every release.
VERSION_1 = """
format_version = 1
note = "A test."
effects = "data/psa.csv"
decimal = "."
strategies = ["C", "A", "B"]
comparator = "B"
comparisons = [["C", "A"], "A vs B"]
parameters = "data/parameters.csv"
wtp = 30000
wtp_grid = [0, 30000]
opportunity_cost_shares = { IMD1 = 30, IMD2 = 25, IMD3 = 20, IMD4 = 15, IMD5 = 10 }
opportunity_cost_threshold = 15000
welfare = "kolm"
eta = 0.2
eta_grid = [0, 0.3]
currency = "$"
unit = "life year"
columns = { effect = "effect" }

[population]
size = [1e6, 2e6, 1e6, 1e6, 1e6]
health = [60, 62, 64, 66, 68]
groups = ["IMD1", "IMD2", "IMD3", "IMD4", "IMD5"]
ordered = true
name = "Here"

[recipients]
eligible = 900
shares = [10, 20, 30, 20, 20]
eligibility = 0.9
uptake = { B = 0.5, C = "data/uptake.csv" }
adherence = [1, 1, 0.9, 0.9, 0.8]
effect = 1.1
fallback = "A"
"""


def assert_matches(printed, result):
    for name in ("incremental", "impact", "by_group", "trade_off"):
        pd.testing.assert_frame_equal(
            pd.DataFrame(json.loads(printed)[name]), pd.DataFrame(result.to_dict()[name]), rtol=1e-8
        )


@pytest.mark.parametrize("people", ["9000,7500,6000,5000,4000", "9000 7500 6000 5000 4000"])
def test_flags_are_the_arguments_of_dcea(run, people):
    flags = (
        "--wtp 30000 --eta 5 --comparator B --opportunity-cost-shares moderate --comparisons all"
    )
    status, out, err = run(f"run psa.csv --population england --recipients {people} {flags} --json")
    assert (status, err) == (0, "")
    assert_matches(
        out,
        full(
            wtp=30_000, eta=5, comparator="B", opportunity_cost_shares="moderate", comparisons="all"
        ),
    )


def test_format_version_1_opens_whole(run, tmp_path):
    (tmp_path / "analysis.toml").write_text(VERSION_1, "utf-8-sig")
    pd.DataFrame({"p": range(60)}).to_csv("parameters.csv", index=False)
    uptake = pd.DataFrame(outcomes()[0][:, 0] / 10, columns=[f"IMD{i}" for i in range(1, 6)])
    uptake.to_csv("uptake.csv", index=False)
    status, out, _ = run("run ../analysis.toml --json --eta 0.1")
    recipients = bdcea.Recipients(
        900,
        shares=[10, 20, 30, 20, 20],
        eligibility=0.9,
        uptake={"B": 0.5, "C": uptake},
        adherence=[1, 1, 0.9, 0.9, 0.8],
        effect=1.1,
        fallback="A",
    )
    result = full(
        comparator="B",
        comparisons=[("C", "A"), ("A", "B")],
        wtp=30_000,
        opportunity_cost_shares=[30, 25, 20, 15, 10],
        opportunity_cost_threshold=15_000,
        welfare="kolm",
        eta=0.1,
        eta_grid=[0, 0.3],
        recipients=recipients,
        population=bdcea.Population(
            [1e6, 2e6, 1e6, 1e6, 1e6], [60, 62, 64, 66, 68], groups=list(uptake)
        ),
    )
    assert status == 0
    assert_matches(out, result)
    assert json.loads(out)["note"] == "A test."


def test_the_shipped_files_hold_the_example(run):
    status, out, _ = run(f"run {ROOT / 'data' / 'analysis.toml'} --json")
    assert status == 0
    assert "Illustrative" in json.loads(out)["note"]
    assert_matches(out, bdcea.dcea(**bdcea.examples.smoking()))


def test_warnings_stay_off_standard_output(run):
    status, out, err = run("run psa.csv --population england --recipients 500 --json")
    assert (status, json.loads(out)["settings"]["n_draws"]) == (0, 60)
    assert err.startswith("Warning: recipients")


def test_figures_and_a_report(run, tmp_path):
    (tmp_path / "data" / "inc.csv").write_text("inc_qaly,inc_cost\n1,100\n")
    status, out, err = run(
        "run inc.csv --figures out --backend plotly --report r.xlsx --template cadth"
    )
    assert status == 0 and "ceac" in err
    assert "Read inc.csv" in out and "the best choice is Intervention" in out
    assert {"overview.html", "eib.html", "r.xlsx"} <= {each.name for each in tmp_path.rglob("*")}


@pytest.mark.parametrize(
    ("line", "toml", "message"),
    [
        ("run pas.csv", "", "Did you mean 'psa.csv'"),
        ("run psa.csv --population englnd --recipients 5", "", "Did you mean 'england'"),
        ("run psa.csv --population england --recipients 9,000,7500", "", "thousands"),
        ("run psa.csv --wtp lots", "", "wtp"),
        ("run psa.csv --wpt 5", "", "--wtp"),
        ("run psa.csv --report r.txt", "", "suffix"),
        ("rnu", "", "run"),
        ("run a.toml", "format_version = 1\neffects = 1\nwpt = 5", "Did you mean 'wtp'"),
        ("run a.toml", "effects = 1", "format_version = 1"),
        ("run a.toml", "format_version = 2", "upgrade"),
        ("run a.toml", "format_version = ", "TOML"),
        ("run a.toml", "format_version = 1\neffects = 1\ncosts = 1\nwtp = 'x'", "wtp"),
        (
            "run a.toml",
            "format_version = 1\neffects = 1\ncosts = 1\n[recipients]\nuptak = 1",
            "Did you mean 'uptake'",
        ),
    ],
)
def test_bad_input_gets_a_short_message_and_status_2(run, tmp_path, line, toml, message):
    (tmp_path / "data" / "a.toml").write_text(toml)
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert message in err and "Traceback" not in err


def test_populations_and_version(run):
    assert "who_regions" in run("populations")[1]
    assert run("--version")[:2] == (0, bdcea.__version__ + "\n")


def test_the_demo_runs_from_any_folder(tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "bdcea", "demo"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "Illustrative" in done.stdout
    assert {"ce_plane.png", "equity_plane.png", "report.html"} <= {
        each.name for each in (tmp_path / "bdcea-demo").iterdir()
    }
