import shlex

import pytest

from bdcea.cli import main
from tests.cases import outcomes, tidy


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command line in a folder that holds psa.csv. Gives the status and both streams."""
    (tmp_path / "data").mkdir()
    tidy(*outcomes()).to_csv(tmp_path / "data" / "psa.csv", index=False)
    monkeypatch.chdir(tmp_path / "data")

    def run(line):
        return main(shlex.split(line)), *capsys.readouterr()

    return run
