"""The code in the README, the manual and the examples runs, and gives what the pages show."""

import re
import runpy
import shlex
import shutil

import pytest
from PIL import Image

from bdcea.cli import main
from examples import manual
from tests.cases import ROOT
from tests.plots.catalogue import NAMES

REMAKE = "run python examples/manual.py, and read the page again"
pytestmark = pytest.mark.filterwarnings("default::bdcea.AnalysisWarning")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)


def words(text):
    """Each line's words, since versions of pandas pad a table differently."""
    return [line.split() for line in text.splitlines()]


@pytest.mark.parametrize("page", manual.PAGES, ids=lambda page: page.name)
def test_python(page, request, tmp_path):
    if re.search("diseases|shortfall", "".join(blocks(page, "python"))):
        request.getfixturevalue("disease_data")
    text = page.read_text("utf-8")
    assert words(manual.with_output(text)) == words(text), REMAKE
    written = {file.stem for file in tmp_path.iterdir()}
    for path, checksum in manual.pictures(page).items():
        assert path.stem in written, f"the page's code does not make {path.name}"
        with Image.open(path) as image:
            assert image.info.get("code") == checksum, REMAKE


def test_output_is_added_replaced_and_removed():
    def page(*outputs):
        codes = ["x = 2\nprint(x)", "print(x + 1)", "x = 0"]
        return "".join(
            f"```python\n{code}\n```\n"
            + (f"\n```text\n{shown}\n```\n" if shown else "")
            + "\nText\n"
            for code, shown in zip(codes, outputs, strict=True)
        )

    assert manual.with_output(page("", "stale", "stale")) == page("2", "3", "")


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
