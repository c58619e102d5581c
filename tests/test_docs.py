"""The code in the README, the manual and the examples runs."""

import re
import runpy
import shlex
import shutil

import pytest

from bdcea.cli import main
from tests.cases import ROOT
from tests.plots.catalogue import NAMES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
pytestmark = pytest.mark.filterwarnings("default::bdcea.AnalysisWarning")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_python(page, request, capsys, tmp_path):
    code = "\n".join(blocks(page, "python"))
    if "diseases" in code:
        request.getfixturevalue("disease_data")
    exec(compile(code, page.name, "exec"), {})
    assert capsys.readouterr().out or len(list(tmp_path.iterdir())) > 1


def test_command_lines(tmp_path, disease_data):
    page = ROOT / "docs" / "command-line.md"
    (tmp_path / "a.toml").write_text(blocks(page, "toml")[0])
    for line in [*"".join(blocks(page, "sh")).splitlines(), "bdcea run a.toml"]:
        assert main(shlex.split(line)[1:]) == 0, line
    assert (tmp_path / "appraisal.docx").exists()


@pytest.mark.parametrize(
    ("name", "figure"), [("local_areas", "local_areas"), ("value_of_information", "plane_local")]
)
def test_examples(name, figure, capsys, tmp_path):
    runpy.run_path(str(ROOT / "examples" / f"{name}.py"))
    printed = capsys.readouterr().out
    assert "Illustrative" in printed and "Sheffield" in printed
    assert (tmp_path / f"{figure}.png").exists()


def test_the_example_of_a_study(capsys, tmp_path):
    values = runpy.run_path(str(ROOT / "examples" / "study_design.py"))["values"]
    best = {objective: max(value, key=value.get) for objective, value in values.items()}
    assert best == {"health": "IMD5", "equity": "IMD1", "welfare": "IMD1"}
    assert "Illustrative" in capsys.readouterr().out
    assert (tmp_path / "study_size.png").exists()


def test_the_gallery_has_every_figure():
    page = (ROOT / "docs" / "gallery.md").read_text("utf-8")
    assert sorted(re.findall(r"gallery/(\w+)\.png", page)) == sorted(NAMES)
