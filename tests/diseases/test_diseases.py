import functools
import hashlib
import http.server
import threading

import numpy as np
import pandas as pd
import pytest

import bdcea
from bdcea import AnalysisWarning, InputError, diseases
from bdcea.equity import episodes
from bdcea.readers import disease_data as source
from bdcea.readers import downloads

pytestmark = pytest.mark.filterwarnings("ignore:In the source of the hospital episodes")


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A local stand-in for the data's home, holding a made-up table, and the requests to it."""
    home, requests = tmp_path / "home", []
    home.mkdir()
    content = b"risk_factor,imd,prop\n" + b"".join(
        b"Smoking,%d,0.%d\n" % (i, 6 - i) for i in range(1, 6)
    )
    (home / "rf_imd.csv").write_bytes(content)

    class Handler(http.server.SimpleHTTPRequestHandler):
        def log_request(self, *_):
            requests.append(self.path)

    running = http.server.HTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=home))
    threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
    monkeypatch.setattr(downloads, "PAUSES", (0, 0))
    monkeypatch.setattr(source, "HOME", f"http://127.0.0.1:{running.server_port}/")
    monkeypatch.setitem(source.SHA256, "rf_imd.csv", hashlib.sha256(content).hexdigest())
    monkeypatch.setattr("pooch.os_cache", lambda _: tmp_path / "cache")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("BDCEA_DATA_DIR")
    yield home, requests, running
    running.shutdown()
    running.server_close()


def test_data_are_downloaded_once(server):
    for _ in range(2):
        downloads._read.cache_clear()
        assert diseases.risk_factor("smoking").tolist() == [0.5, 0.4, 0.3, 0.2, 0.1]
    assert server[1] == ["/rf_imd.csv"]


def test_a_changed_file_is_refused(server, monkeypatch):
    (server[0] / "rf_imd.csv").write_text("something else")
    with pytest.raises(InputError, match="not the published file"):
        diseases.risk_factor("smoking")
    monkeypatch.setenv("BDCEA_DATA_DIR", str(server[0]))
    with pytest.raises(InputError, match="not the published file"):
        diseases.risk_factor("smoking")


def test_offline_it_says_what_to_fetch_and_where_to_put_it(server):
    server[2].shutdown()
    server[2].server_close()
    with pytest.raises(InputError, match=r"Download icd_imd\.csv.*BDCEA_DATA_DIR"):
        diseases.shares("C34")


@pytest.mark.filterwarnings("ignore:.*censored")
def test_shares_by_code_range_and_age(disease_data, reference):
    with pytest.warns(AnalysisWarning, match="identical|censored") as caught:
        lung = diseases.shares("c34")
    assert len(caught) == 2
    assert lung.tolist() == pytest.approx(np.array([12_631, 10_895, 8_887, 8_887, 7_200]) / 48_500)
    cells = pd.read_csv(reference / "as_found" / "icd_imd.csv").query(
        "icd in ('C33', 'C34') and age in (45, 60, 70)"
    )
    counts = cells.groupby("imd")["episodes"].sum()
    assert diseases.shares("C33-C34", ages=(45, 80)).tolist() == pytest.approx(
        (counts / counts.sum()).tolist()
    )
    result = bdcea.dcea(
        1, 25_000, population="england", recipients=bdcea.Recipients(1_000, shares=lung)
    )
    assert result.impact["gap_per_opportunity_cost"].item() == pytest.approx(0.106144, abs=1e-6)
    assert "quintiles 3 and 4 are identical" in " ".join(str(result).split())


def test_look_ups(disease_data):
    assert "C34" in diseases.search("LUNG").index
    assert diseases.risk_factor("smoking")["IMD1"] == 0.2822
    for call, message in (
        (lambda: diseases.shares("C3"), "Did you mean 'C3"),
        (lambda: diseases.shares("A00"), "censored"),
        (lambda: diseases.shares("C34", ages=(50, 80)), "age band"),
        (lambda: diseases.risk_factor("smokng"), "Smoking"),
    ):
        with pytest.raises(InputError, match=message):
            call()


@pytest.mark.parametrize(
    ("corrected", "published"),
    [(True, [41.8, 16.5, 6.2, 1.6, 0.1]), (False, [60.3, 33.6, 17.2, 8.6, 1.3])],
)
def test_benchmark_reproduces_cookson_et_al(disease_data, corrected, published):
    table = diseases.impacts(corrected=corrected)
    assert len(table) == 1_336
    assert [
        round(100 * (table["impact"] > cut).mean(), 1) for cut in (0.05, 0.1, 0.15, 0.2, 0.3)
    ] == published
    assert round(100 - diseases.percentile(0.1, corrected=corrected), 1) == published[1]
    assert (table["lower"] <= table["upper"]).all()


# Cookson et al., Tables 2 and S1: the percentages above 0.30, 0.20, 0.15, 0.10 and 0.05.
@pytest.mark.parametrize(
    ("bcr", "corrected", "published"),
    [
        (1.5, True, [1.6, 8.7, 16.5, 30.2, 54.3]),
        (0.75, True, [0, 0.3, 1.6, 8.7, 30.2]),
        (0.6, True, [0, 0, 0.4, 4.0, 21.8]),
        (0.3, True, [0, 0, 0, 0, 4.0]),
        (1.5, False, [8.6, 20.3, 33.6, 51.0, 71.5]),
        (0.75, False, [0.1, 2.4, 8.6, 20.3, 51.0]),
        (0.6, False, [0, 0.7, 3.2, 14.1, 41.8]),
        (0.3, False, [0, 0, 0, 0.7, 14.1]),
    ],
)
def test_benchmark_at_other_benefit_cost_ratios(disease_data, bcr, corrected, published):
    impact = diseases.impacts(bcr, corrected=corrected)["impact"]
    assert [
        round(100 * (impact > cut).mean(), 1) for cut in (0.3, 0.2, 0.15, 0.1, 0.05)
    ] == published


def test_single_impacts_and_their_scenarios(disease_data):
    table = diseases.impacts(corrected=False)
    truth = [0.453309, 0.394167, 0.106144, -0.331050]
    assert table.loc[["F11", "D57", "C34", "L56"], "impact"].tolist() == pytest.approx(
        truth, abs=1e-6
    )
    lung, spread = table.loc["C34"], np.array([0.8, 0.4, 0, -0.4, -0.8])
    error = np.sqrt((spread - lung["impact"]) ** 2 @ [12_631, 10_895, 8_887, 8_887, 7_200]) / 48_500
    assert lung["upper"] - lung["lower"] == pytest.approx(2 * 1.96 * error, rel=0.1)
    assert (lung["class"], lung["chapter"], lung["significant"]) == ("large", "Neoplasms", True)
    other = diseases.impacts(1.5, "moderate").loc["C34", "impact"]
    assert other == pytest.approx(1.5 * (0.72 * 0.106144 - 0.01) - 0.08, abs=1e-5)
    chapters = diseases.impacts(by="chapter")
    assert (len(chapters), chapters["diseases"].sum()) == (19, 1_336)


def test_an_impact_whose_sign_the_correction_turns_is_not_significant(disease_data):
    corrected, plain = diseases.impacts(), diseases.impacts(corrected=False)
    turned = corrected["impact"] * plain["impact"] < 0
    assert corrected.loc["I44", "impact"] == pytest.approx(-0.0063, abs=1e-4)
    assert (plain["significant"].sum(), corrected["significant"].sum()) == (1_046, 1_029)
    assert corrected["significant"].equals(plain["significant"] & ~turned)
    assert diseases.impacts(0.5, "steep")["significant"].equals(corrected["significant"])


def test_poisson_tests_match_statsmodels():
    import statsmodels.api as sm  # It takes over a second, which only one worker need spend.

    counts = np.random.default_rng(0).poisson([60, 52, 50, 45, 44], (5, 5)).astype(float)
    for row, ends, trend in zip(
        counts, episodes.p_ends_equal(counts), episodes.p_no_trend(counts), strict=True
    ):
        rank = sm.add_constant([0.1, 0.3, 0.5, 0.7, 0.9])
        assert trend == pytest.approx(
            sm.GLM(row, rank, sm.families.Poisson()).fit().pvalues[1], rel=1e-5
        )
        assert ends == pytest.approx(
            sm.Poisson(row[[0, 4]].repeat(2) / 2 + [1, -1, 1, -1], sm.add_constant([0, 0, 1, 1]))
            .fit(disp=0)
            .pvalues[1],
            rel=1e-5,
        )


@pytest.mark.parametrize(
    ("words", "first"),
    [
        ("lung cancer", "C34"),
        ("Cancer of the breast", "C50"),
        ("ovarian cancer", "C56"),
        ("esophageal cancer", "C15"),
        ("heart attack", "I21"),
        ("COPD", "J41"),
        ("type 2 diabetes", "E11"),
        ("sickle cell disease", "D57"),
        ("Crohn’s", "K50"),
        ("leukemia", "C91"),
        ("MS", "G35"),
        ("c34", "C34"),
    ],
)
def test_everyday_words_find_a_code(disease_data, words, first):
    assert diseases.search(words).index[0] == first
