import functools
import hashlib
import http.server
import json
import threading

import numpy as np
import pandas as pd
import polars as pl
import pytest

import bdcea
from bdcea import AnalysisWarning, InputError, shortfall
from bdcea.readers import downloads, england_norms
from tests.cases import full, tables

AGES = np.arange(20, 101)
NORMS = pd.concat(
    pd.DataFrame({"age": AGES, "sex": sex, "qx": risk, "utility": utility})
    for sex, risk, utility in (("Women", 0.02, 0.8), ("Men", 0.03, 0.9))
)


def expectancy(age, risk, utility, discount=0.035):
    """With a constant risk, the discounted years lived are a geometric series."""
    ratio = (1 - risk) / (1 + discount)
    return utility * (1 - risk / 2) * (1 - ratio ** (101 - age)) / (1 - ratio)


@pytest.mark.parametrize("norms", [None, "england_norms.csv"])
def test_the_york_and_sheffield_calculator(reference, disease_data, norms):
    expected = json.loads((reference / "expected_shortfall.json").read_text())
    for case in expected["qale"] + expected["severity"]:
        options = {name: case.pop(name) for name in ("female", "discount")}
        given = case.pop("age"), case.pop("remaining_qalys", 0)
        row = shortfall(*given, **options, norms=norms and reference / norms)
        assert row[list(case)].to_dict() == pytest.approx(case, rel=0, abs=1e-7)
    with pytest.raises(InputError, match="age: found 101, but the norms run from age 0 to 100"):
        shortfall(101, 0)


def test_other_norms_in_any_form(tmp_path):
    expected = 0.3 * expectancy(40, 0.02, 0.8) + 0.7 * expectancy(40, 0.03, 0.9)
    alive = 1e5 * (1 - NORMS["qx"]) ** (NORMS["age"] - 20)
    counted = NORMS.assign(lx=alive, dx=alive * NORMS["qx"]).drop(columns="qx")
    NORMS.to_csv(tmp_path / "norms.csv", index=False)
    forms = [NORMS[::-1], counted, pl.DataFrame(NORMS.to_dict("list")), tmp_path / "norms.csv"]
    for norms in (*forms, NORMS.set_index(["sex", "age"])):
        assert shortfall(40, 2, female=0.3, norms=norms)["qale"] == pytest.approx(expected)
    both = NORMS[:81].drop(columns="sex")
    assert shortfall(100, 0, norms=both)["qale"] == pytest.approx(0.8 * 0.99)


@pytest.mark.parametrize(
    ("age", "least", "weights"),
    [
        (30, lambda qale: 12, (1, 1.2)),
        (30, lambda qale: 18, (1.2, 1.7)),
        (90, lambda qale: 0.85 * qale, (1, 1.2)),
        (90, lambda qale: 0.95 * qale, (1.2, 1.7)),
    ],
)
def test_reaching_a_cut_off_counts(age, least, weights):
    at = functools.partial(shortfall, age, discount=0, norms=NORMS)
    qale = at(0)["qale"]
    edge = qale - least(qale)
    assert (at(edge + 1e-9)["weight"], at(edge)["weight"]) == weights


def test_draws_give_each_weights_probability():
    at = functools.partial(shortfall, 30, discount=0, norms=NORMS)
    lost = np.array([5, 11, 13, 14, 15, 16, 17, 19, 20, 21])
    row = at(at(0)["qale"] - lost)
    assert row[["p_weight_1", "p_weight_1.2", "p_weight_1.7"]].tolist() == [0.2, 0.5, 0.3]
    assert row[["absolute", "weight"]].tolist() == pytest.approx([15.1, 1.2])
    assert row["absolute_lower"] == pytest.approx(np.quantile(lost, 0.025))


def test_what_is_doubtful_warns():
    at = functools.partial(shortfall, norms=NORMS)
    qale = np.mean([at(age, 1)["qale"] for age in (60, 61)])
    assert at(60.5, 9)["qale"] == pytest.approx(qale)
    with pytest.warns(AnalysisWarning, match=r"1.2 at 60 and 1 at 61"):
        at(60.5, qale * 0.15)
    with pytest.warns(AnalysisWarning, match="more than the general population"):
        assert at(60, 30)["weight"] == 1
    with pytest.warns(AnalysisWarning, match="end at age 85"):
        shortfall(60, 3, norms=NORMS[NORMS["age"] <= 85])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"age": 19}, "age: found 19"),
        ({"age": 100.5}, "age: found 100.5"),
        ({"female": 50}, "female: found 50"),
        ({"discount": 3.5}, "0.035 for 3.5%"),
        ({"remaining_qalys": [1, np.nan]}, "remaining_qalys: found a missing value"),
        ({"norms": NORMS.drop(columns="qx")}, "either `qx` or both"),
        ({"norms": NORMS[NORMS["age"] % 5 == 0]}, "age 20 is followed by 25"),
        ({"norms": NORMS.drop(columns="sex")}, "age 20 is followed by 20"),
        ({"norms": NORMS[:81]}, "has no male rows"),
        ({"norms": NORMS.assign(sex=1)}, "the sex '1'"),
        ({"norms": NORMS.assign(utility=80)}, "utility: found 80 at age 20"),
        ({"norms": NORMS.assign(qx=20)}, "qx: found 20 at age 20"),
        ({"norms": NORMS.assign(lx=1e5, dx=9e3)}, "dx: found 9,000 at age 20"),
        ({"norms": NORMS.assign(utility=0)}, "can expect no QALYs"),
        ({"norms": 5}, "norms: found int"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        shortfall(**{"age": 50, "remaining_qalys": 3, "norms": NORMS} | arguments)


def test_englands_norms_are_downloaded_once_and_pinned(tmp_path, monkeypatch):
    file, requests = tmp_path / england_norms.FILE, []
    NORMS.assign(lx=1.0, dx=0.0).rename(columns={"utility": "dsu_2014"}).to_csv(file)

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            requests.append(self.path)

    handler = functools.partial(Handler, directory=tmp_path)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setattr(england_norms, "HOME", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setattr("pooch.os_cache", lambda _: tmp_path / "cache")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("BDCEA_DATA_DIR")
        with pytest.raises(InputError, match=r"not the published file.*BDCEA_DATA_DIR"):
            shortfall(91, 1)
        digest = hashlib.sha256(file.read_bytes()).hexdigest()
        monkeypatch.setitem(england_norms.SHA256, file.name, digest)
        for _ in range(2):
            downloads._read.cache_clear()
            assert shortfall(91, 1, discount=0)["qale"] == pytest.approx(8.5)
        server.shutdown()
    assert len(requests) == 2


def test_severity_weighted():
    effect, cost = np.linspace(0.5, 1.5, 101), 33_000
    row = bdcea.dcea(effect, cost).severity_weighted(1.2).iloc[0]
    assert row[["effect", "icer", "eib"]].tolist() == pytest.approx([1.2, 27_500, -3_000])
    assert row["p_cost_effective"] == 40 / 101
    assert row["eib_upper"] == pytest.approx(1.2 * 25_000 * 1.475 - cost)

    result, severe = full(), shortfall(90, 0.01, norms=NORMS)
    before, weighted = tables(result), result.severity_weighted(severe)
    assert weighted["icer"].tolist() == pytest.approx((result.icer / 1.7).tolist())
    assert all(table.equals(before[name]) for name, table in tables(result).items())
    with pytest.raises(InputError, match="weight: found -1"):
        result.severity_weighted(-1)
