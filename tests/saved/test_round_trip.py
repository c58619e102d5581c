import copy
import datetime
import inspect
import io
import json
import os
import pickle
import zipfile

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import bdcea
from bdcea import InputError
from bdcea.analysis.base import state_of
from bdcea.analysis.state import State
from bdcea.errors import collected_warnings
from bdcea.saved import contents
from tests.cases import GROUPS, assert_same, outcomes, tidy
from tests.saved.cases import assert_identical, everything, fields_of, varied
from tests.saved.write_first_release import FILES


@pytest.fixture(scope="module")
def reloaded(tmp_path_factory):
    file = tmp_path_factory.mktemp("saved") / "result.bdcea"
    return lambda result: bdcea.load(result.save(file))


def test_every_setting_and_every_field_of_an_input_is_saved(reloaded):
    for result in varied():
        for again in (reloaded(result), pickle.loads(pickle.dumps(result))):
            assert_identical(state_of(result).given(), state_of(again).given())


def test_the_cases_use_every_setting_and_every_field():
    """A field that no case sets would come back as its default, and so seem to have been saved."""
    declared, used = set(), set()

    def visit(owner, fields, default_of):
        for name, value in fields.items():
            declared.add(f"{owner}.{name}")
            empty = value is None or (isinstance(value, tuple | list | dict) and not value)
            plain = isinstance(value, str | int | float)
            if not (empty or (plain and value == default_of(name))):
                used.add(f"{owner}.{name}")
            visit_value(value)

    def visit_value(value):
        if (fields := fields_of(value)) is not None:
            kind = type(value)
            defaults = getattr(kind, "_field_defaults", vars(kind))
            visit(kind.__name__, dict.fromkeys(kind.__annotations__) | fields, defaults.get)
        elif isinstance(value, dict):
            for item in value.values():
                visit_value(item)

    arguments = inspect.signature(bdcea.dcea).parameters
    for result in varied():
        visit(
            "State",
            state_of(result).given(),
            lambda name: getattr(arguments.get(name), "default", None),
        )
    assert "Outcomes.reading" in declared
    assert declared == used, "Set these in tests/saved/cases.py, and save them in bdcea/saved/."


CHANGES = [
    {"wtp": 11_000},
    {"eta": 2},
    {"welfare": "gini"},
    {"comparator": "C"},
    {"comparisons": [("A", "C")]},
    {"wtp_grid": [5, 50_000]},
    {"opportunity_cost_threshold": 7_000},
    {"opportunity_cost_shares": "reverse"},
    {"opportunity_cost_shares": [26, 22, 22, 16, 14.3]},
    {"population": "england", "recipients": [5, 4, 3, 2, 1]},
    {"parameters": None},
    {"strategies": ["C", "B"]},
]


@st.composite
def results(draw):
    seed, count = draw(st.integers(0, 10**6)), draw(st.sampled_from([1, 30]))
    generator, by_group = np.random.default_rng(seed), draw(st.booleans())

    def values(low, high):
        table = pd.DataFrame(generator.uniform(low, high, (count, 5)), range(1, count + 1), GROUPS)
        shuffled = table.iloc[::-1, ::-1]
        forms = [table, shuffled, table.to_numpy(), table.iloc[0], list(table.iloc[0])]
        return draw(st.sampled_from([*forms, pl.DataFrame(table.to_dict("list"))]))

    def model(seed):
        effects, costs = outcomes(seed, count)
        table = tidy(effects, costs) if by_group else tidy(effects[:, :, 0], costs[:, :, 0])
        return bdcea.dcea(table, parameters={"rate": effects[:, 1, 0]}, **arguments)

    with collected_warnings():
        arguments = {"strategies": ["A", "B", "C"], "eta_grid": [1, 4]}
        if by_group or draw(st.booleans()):
            health = values(60, 75) if draw(st.booleans()) else None
            need = draw(st.sampled_from(["eligible", "shares", "prevalence"]))
            steps = {
                "eligible": {"eligible": values(100, 900)},
                "shares": {"eligible": 1_000, "shares": values(19.9, 20.1)},
                "prevalence": {"prevalence": values(0, 0.1)},
            }[need]
            arguments |= {
                "population": bdcea.Population([1e5] * 5, health, groups=GROUPS),
                "recipients": bdcea.Recipients(**steps, uptake={"B": values(0.2, 1)}),
                "programme_costs": {"C": generator.uniform(0, 1e5, count)},
                "opportunity_cost_shares": values(0.199, 0.201),
            }
        result = model(seed)
        if count > 1 and draw(st.booleans()):
            result = bdcea.average([result, model(seed + 1)], [2, 1])
        return result.replace(**draw(st.sampled_from(CHANGES)))


def answer(question, result):
    try:
        with collected_warnings():
            return question(result)
    except InputError as error:
        return pd.DataFrame([str(error)])


QUESTIONS = [
    lambda result: result.intervals(),
    lambda result: result.simulation_table(),
    lambda result: result.evppi(),
    lambda result: result.ancova(),
    lambda result: result.dominance(),
    lambda result: result.nice_table(),
    lambda result: result.sensitivity(),
    lambda result: result.risk_aversion(1e-4),
    lambda result: result.priority_weighted("gbd", 60),
    lambda result: result.sweep(wtp=[1e4, 4e4]),
]


@settings(max_examples=20)
@given(results(), st.sampled_from(CHANGES))
def test_a_loaded_result_equals_the_saved_one_before_and_after_a_setter(reloaded, result, change):
    again = reloaded(result)
    assert again.summary() == result.summary()
    assert (again.population, again.recipients) == (result.population, result.recipients)
    assert_same(again, result)
    for question in QUESTIONS:
        pd.testing.assert_frame_equal(
            answer(question, again), answer(question, result), check_exact=True
        )
    if "A" in result.strategies or "comparisons" not in change:
        with collected_warnings():
            again, result = again.replace(**change), result.replace(**change)
    assert again.summary() == result.summary()
    assert_same(again, result)


@pytest.mark.parametrize(
    "labels",
    [
        pd.RangeIndex(30, 0, -10, name="draw"),
        pd.Index([7, 2**62, -1]),
        pd.Index([3, 1, 2], dtype="int32"),
        pd.Index([3, 1, 2], dtype="Int64"),
        pd.Index([0.5, np.nan, 2]),
        pd.Index(["sim 2", "名前", "sim\ud800"], dtype=object),
        pd.Index(["a", 1, 2.5]),
        pd.Index([1, 1, 2]),
        pd.CategoricalIndex(["b", "a", "c"]),
        pd.date_range("2020-01-01", periods=3),
        pd.date_range("2020-06-01", periods=3, tz="Europe/London"),
        pd.to_timedelta([1, 2, 3], unit="D"),
        pd.MultiIndex.from_arrays([[0, 0, 1], ["x", "y", "x"]], names=["chain", "draw"]),
    ],
    ids=lambda labels: str(labels.dtype),
)
def test_the_labels_of_draws_come_back(labels, reloaded):
    effects = pd.DataFrame([[1, 2], [1, 3], [1, 5]], labels, ["A", "B"])
    again = reloaded(bdcea.dcea(effects, 1_000 * effects))
    assert [*map(str, state_of(again).outcomes.draws)] == [*map(str, labels)]


def test_labels_that_json_cannot_hold_become_text_and_still_find_their_draws(reloaded):
    days = [datetime.date(2020, 1, day) for day in (1, 2, 3)]
    effects = pd.DataFrame([[1, 2], [1, 3], [1, 5]], days, ["A", "B"])
    again = reloaded(bdcea.dcea(effects, 1_000 * effects))
    parameters = again.replace(parameters=effects.iloc[::-1]).parameters
    assert parameters["B"].to_dict() == {"2020-01-01": 2, "2020-01-02": 3, "2020-01-03": 5}


def test_an_xarrays_draws_keep_their_rows(reloaded):
    effects, costs = (
        xr.DataArray(values[:, :, 0], {"draw": [0, 1, 2]}, ["draw", "strategy"])
        for values in outcomes(draws=3)
    )
    uptake = xr.DataArray([0.9, 0.5, 0.1], {"draw": [2, 1, 0]})
    recipients = bdcea.Recipients([5, 4, 3, 2, 1], uptake=uptake)
    result = bdcea.dcea(effects, costs, population="england", recipients=recipients)
    assert_same(reloaded(result), result)
    pd.testing.assert_frame_equal(reloaded(result).sensitivity(), result.sensitivity())


def test_it_needs_none_of_the_original_files(tmp_path, reloaded):
    file = tmp_path / "psa.csv"
    file.write_text("draw,strategy,effect,cost\n1,A,1,10\n1,B,2,30\n2,A,1,10\n2,B,4,50\n")
    result = bdcea.dcea(file)
    file.unlink()
    assert "psa.csv" in reloaded(result).summary()
    assert reloaded(result).icer.item() == 15


def test_a_file_of_format_version_1_opens_for_good():
    result = bdcea.load(FILES / "version_1.bdcea")  # It would warn if its answers had changed.
    assert (result.comparisons, result.recipients.fallback) == (("Drug vs Surgery",), "Usual")
    assert state_of(result).programme_costs["Surgery"].values.item() == 9_000
    assert (result.welfare, result.eta, result.wtp, result.currency) == ("kolm", 0.1, 30_000, "€")
    assert result.population.name == "Tŷ Town"
    assert result.recipients.uptake["Surgery"] == 0.4
    assert set(state_of(result).parameters.levels["curve"]) == {"Weibull", "Gompertz"}
    for note in ("An illustration.", "The shares are an illustration.", "model.csv"):
        assert note in " ".join(result.summary().split())


@pytest.mark.parametrize("suffix", [".bdcea", ".pickle"])
def test_what_the_second_release_saved_opens_whole(suffix):
    file = FILES / f"second_release{suffix}"
    result = bdcea.load(file) if suffix == ".bdcea" else pickle.loads(file.read_bytes())
    then, now = json.loads((FILES / "second_release_answers.json").read_text()), result.to_dict()
    assert then.pop("settings").items() <= now["settings"].items()
    for name, rows in then.items():
        expected = pd.DataFrame(rows)
        pd.testing.assert_frame_equal(pd.DataFrame(now[name])[[*expected]], expected, rtol=1e-9)
    assert result.eta_grid.tolist() == [0, 0.1, 0.2] and "curve" in result.parameters


def test_the_values_of_questions_come_back(reloaded):
    table = pd.DataFrame({"a": [1.5, np.nan], "b": ["x", None], "c": pd.Categorical(["u", "v"])})
    table = table.set_axis(pd.Index([7, 3], name="draw"))
    table.attrs["bdcea_reading"] = ("From A1.",)
    people = bdcea.Population([10, 20], [60, 70], name="Town")
    changes = {
        "parameters": table,
        "population": people,
        "wtp_grid": np.array([1.0, 2.0]),
        "eta": float("inf"),
        "programme_costs": {"dict": pd.Series([1.0, 2.0], name="total")},
        "comparisons": [["A", "B"]],
        "opportunity_cost_threshold": None,
    }
    asked = {"scenarios": {"All": changes, "Few": {"recipients": bdcea.Recipients([1, 2])}}}
    again = reloaded(bdcea.dcea(1, 1, questions=asked)).settings["questions"]["scenarios"]
    assert_identical(again["All"], changes)
    assert again["Few"] == asked["scenarios"]["Few"]


@pytest.mark.parametrize(
    "asked",
    [
        {"shortfall": {"age": 5, "remaining_qalys": 1, "norms": "own.csv"}},
        {"scenarios": {"Other": {"parameters": "own.csv"}}},
    ],
)
def test_loading_opens_no_other_file(asked):
    given = state_of(bdcea.dcea(1, 1)).given() | {"questions": asked}
    with pytest.raises(InputError, match="not the name of a file"):
        contents.read(contents.write(State(given)), "a.bdcea")


def test_the_file_holds_only_json_and_arrays_and_is_the_same_each_time(tmp_path):
    first = everything().save(tmp_path / "first.bdcea")
    assert bdcea.load(first).save(tmp_path / "second.bdcea").read_bytes() == first.read_bytes()
    with zipfile.ZipFile(first) as archive:
        arrays = set(archive.namelist()) - {"manifest.json", "analysis.json"}
        assert all(np.load(archive.open(name), allow_pickle=False).size for name in arrays)
        assert b"bdcea." not in archive.read("analysis.json")


def test_a_failure_while_saving_leaves_the_earlier_file(tmp_path, monkeypatch):
    file = bdcea.dcea(1, 500).save(tmp_path / "result.bdcea")

    def full_disk(descriptor):
        raise OSError("No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        bdcea.dcea(1, 900).save(file)
    assert list(tmp_path.iterdir()) == [file]
    assert bdcea.load(file).icer.item() == 500


@pytest.mark.parametrize("name", ["result.pkl", "result", "absent/result.bdcea"])
def test_saving_needs_the_suffix_and_a_folder(name, tmp_path):
    with pytest.raises(InputError, match="save: "):
        bdcea.dcea(1, 1).save(tmp_path / name)


@pytest.mark.parametrize("protocol", [2, 5])
def test_a_pickle_names_only_the_result_class(protocol):
    named = []

    class Watcher(pickle.Unpickler):
        def find_class(self, module, name):
            named.append(f"{module}.{name}")
            return super().find_class(module, name)

    result = everything()
    assert_same(Watcher(io.BytesIO(pickle.dumps(result, protocol))).load(), result)
    assert set(named) - {"_codecs.encode"} == {"bdcea.result.DCEA"}


def test_a_newer_pickle_says_so(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(contents, "FORMAT_VERSION", 2)
        newer = pickle.dumps(bdcea.dcea(1, 1))
    with pytest.raises(InputError, match="newer bdcea"):
        pickle.loads(newer)


def test_copying_computes_nothing_again(smoking):
    assert copy.copy(smoking) is copy.deepcopy(smoking) is smoking
