import json

import pytest

from bdcea.cli import main
from tests.cases import full


@pytest.fixture
def saved(tmp_path):
    return str(full().save(tmp_path / "Appraisal.BDCEA"))


def test_run_prints_a_saved_results_summary(saved, capsys):
    assert main(["run", saved]) == 0
    assert capsys.readouterr().out == full().summary() + "\n"


def test_flags_change_its_settings(saved, capsys):
    flags = "--json --wtp 9000 --welfare kolm --strategies C,A --recipients 5,4,3,2,1"
    assert main(["run", saved, *flags.split()]) == 0
    changes = {"wtp": 9_000, "welfare": "kolm", "recipients": [5, 4, 3, 2, 1]}
    expected = full().replace(strategies=["C", "A"], **changes)
    assert json.loads(capsys.readouterr().out) == expected.to_dict()


def test_a_flag_for_reading_a_file_is_refused(saved, capsys):
    assert main(["run", saved, "--sheet", "PSA"]) == 2
    assert "--sheet: is for reading a model's output" in capsys.readouterr().err


def test_a_cut_file_gets_a_short_message(tmp_path, capsys):
    file = full().save(tmp_path / "a.bdcea")
    file.write_bytes(file.read_bytes()[:-100])
    assert main(["run", str(file)]) == 2
    assert capsys.readouterr().err.startswith("Error: a.bdcea: is cut short")
