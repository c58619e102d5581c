import io
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pandas as pd
import pytest

from bdcea import AnalysisWarning
from bdcea.analysis.state import State
from bdcea.questions import progress
from tests.cases import full

RANGES = {"eta": [0, 5, 10], "opportunity_cost_shares": ["flat", "moderate"], "wtp": [2e4, 3e4]}


def test_each_row_is_what_the_setters_give():
    result = full()
    table = result.sweep(**RANGES)
    assert table.index.names == [*RANGES, "comparison"]
    assert len(table) == 24
    for key, rows in table.groupby(list(RANGES)):
        alone = result.replace(**dict(zip(RANGES, key, strict=True)))
        pd.testing.assert_frame_equal(
            rows.droplevel(list(RANGES))[alone.impact.columns], alone.impact
        )
        assert rows.filter(like="evpi_").iloc[0].tolist() == alone.decision["evpi"].tolist()


def test_one_scenario_does_not_leak_into_the_next():
    result = full(eta=3)
    table = result.scenarios(
        {"Kolm": {"welfare": "kolm"}, "Back": {"welfare": "atkinson"}, "Same": {}}
    )
    assert (
        table.loc["Back", "ede_gain"].tolist()
        == table.loc["Same", "ede_gain"].tolist()
        == result.impact["ede_gain"].tolist()
    )


def test_a_sweep_reuses_unchanged_blocks(monkeypatch):
    result, calls = full(), []
    function = State.flows.function
    monkeypatch.setattr(State.flows, "function", lambda *given: calls.append(1) or function(*given))
    result.sweep(eta=[1, 2, 3, 4], opportunity_cost_shares=["slight", "moderate"])
    assert len(calls) == 2


def test_a_failed_scenario_is_named_and_the_others_are_kept():
    with pytest.warns(AnalysisWarning, match="scenario 'Bad'"):
        table = full().scenarios({"Bad": {"eta": -1}, "Good": {"eta": 1}})
    assert table.loc["Bad", "error"].str.contains("eta").all()
    assert table.loc["Bad", "nhb"].isna().all()
    assert table.loc["Good", "nhb"].notna().all()


@pytest.mark.parametrize("processes", [False, True])
def test_standard_executors_give_the_same_numbers(processes):
    pool = (
        ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))
        if processes
        else ThreadPoolExecutor(2)
    )
    with pool:
        pd.testing.assert_frame_equal(full().sweep(executor=pool, **RANGES), full().sweep(**RANGES))


def test_dask_gives_the_same_numbers_and_gets_the_draws_once(monkeypatch):
    from distributed import Client, LocalCluster

    result, sent = full(draws=2_000), []
    monkeypatch.setattr(
        State, "__getstate__", lambda self: sent.append(1) or vars(self), raising=False
    )
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address="127.0.0.1:0",
    )
    with cluster, Client(cluster) as client:
        table = result.sweep(executor=client.get_executor(), **RANGES)
        logs = client.run(
            lambda dask_worker: [list(each["keys"]) for each in dask_worker.transfer_incoming_log]
        )
    pd.testing.assert_frame_equal(table, result.sweep(**RANGES))
    assert len(sent) == 1
    assert all(str(log).count("State") <= 1 for log in logs.values())


def test_progress_appears_only_when_the_work_is_long(monkeypatch):
    terminal = io.StringIO()
    monkeypatch.setattr("sys.stderr", terminal)
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "PATIENCE", 1e9)
    full().sweep(eta=[1, 2, 3])
    assert not terminal.getvalue()
    monkeypatch.setattr(progress, "PATIENCE", 0)
    full().sweep(eta=[1, 2, 3])
    assert "Scenarios" in terminal.getvalue()
