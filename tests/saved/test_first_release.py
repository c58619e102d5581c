"""Pickles that the first release wrote open whole, with the answers that it gave."""

import json
import pickle
import subprocess
import sys

import numpy as np
import pytest

import bdcea
from tests.cases import ROOT, assert_same
from tests.saved.write_first_release import FILES, answers

EXPECTED = json.loads((FILES / "first_release_answers.json").read_text())

PER_PERSON = ["effect", "cost", "eib"]
GAPS = ["gap_reduction", "simple_gap_reduction"]
CORRECTED = {"smoking": PER_PERSON, "averaged": PER_PERSON, "shuffled": GAPS}
"""What that release got wrong: means of ratios, and the gaps between unequal groups."""


def opened(name):
    return pickle.loads((FILES / f"first_release_{name}.pickle").read_bytes())


@pytest.mark.filterwarnings("ignore:.*has no labels for its draws")
@pytest.mark.parametrize("name", EXPECTED)
def test_it_gives_the_answers_that_it_gave_and_its_setters_work(name, tmp_path):
    result = opened(name)
    again = bdcea.load(result.save(tmp_path / "again.bdcea"))
    assert_same(again, result)
    assert again.summary() == result.summary()
    for candidate in (result, again):
        actual, expected = answers(candidate), dict(EXPECTED[name])
        statistics, wrong = candidate.intervals().index.get_level_values(1), CORRECTED.get(name, [])
        right = {"intervals": ~statistics.isin(wrong), "evpi": slice(1 if "eib" in wrong else None)}
        for table, numbers in expected.pop("numbers").items():
            rows = right.get(table, slice(None))
            now, then = np.array(actual["numbers"][table])[rows], np.array(numbers)[rows]
            np.testing.assert_allclose(now, then, 1e-9, 1e-9, err_msg=table)
        assert {key: actual[key] for key in expected} == expected


def test_it_opens_without_a_warning_in_a_program_that_has_not_imported_bdcea():
    file = FILES / "first_release_shuffled.pickle"
    code = f"import pickle; print(repr(pickle.load(open({str(file)!r}, 'rb'))))"
    shown = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert (shown.stdout.strip(), shown.stderr) == ("<DCEA: 3 strategies, 2 groups, 12 draws>", "")


def test_its_questions_and_figures_work():
    result = opened("smoking")
    fresh = bdcea.dcea(**bdcea.examples.smoking(12), wtp_grid=[0, 2e4, 5e4], eta_grid=[1, 5])
    assert_same(result, fresh, rtol=1e-9)
    assert result.summary() == fresh.summary()
    np.testing.assert_allclose(result.sensitivity()["swing"], fresh.sensitivity()["swing"])
    assert len(result.plot.staircase("chart").to_frame()) > 0


def test_inputs_that_were_pickled_alone_open():
    population, recipients, weight = opened("parts")
    result = bdcea.dcea(1, 40_000, population=population, recipients=recipients, wtp=30_000)
    assert result.impact[["nhb", "gap_reduction"]].round().to_numpy().tolist() == [[-167, 174]]
    assert weight(25) == pytest.approx(1.525, abs=1e-3)
