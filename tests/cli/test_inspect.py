"""`bdcea inspect`, and the reading options as flags and as keys."""

import json
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from docx import Document

import bdcea


def means(run, line):
    """Each strategy's mean effect and cost, through `bdcea run`."""
    status, _, err = run(f"run {line} --save result.bdcea")
    assert status == 0, err
    try:
        return bdcea.load("result.bdcea").totals[["effect", "cost"]].to_numpy()
    except bdcea.InputError:  # Read by group, which has no totals without a population.
        return np.empty(0)


def printed_flags(text):
    return re.findall(r"^(?: {2,}|Choose it with: )(--.*)$", text, re.MULTILINE)


def matches(found, expected):
    wanted = np.array(list(expected["means"].values()))
    return found.shape == wanted.shape and np.allclose(
        sorted(found.tolist()), sorted(wanted.tolist()), rtol=1e-6
    )


def test_every_layout_opens_by_what_inspect_prints_and_writes(run, layouts):
    for file, expected in layouts.items():
        if file.name.startswith("population"):
            continue
        name = shlex.quote(str(file))
        status, out, _ = run(f"inspect {name}")
        offered = printed_flags(out)
        assert status == 0 and offered, file.name
        right = [flags for flags in offered if matches(means(run, f"{name} {flags}"), expected)]
        assert right or "one_arm" in file.name, file.name
        chosen = (right or offered)[0] if "Choose it with" in out else ""
        if chosen:
            assert printed_flags(run(f"run {name}")[2]) == offered

        Path("analysis.toml").unlink(missing_ok=True)
        assert run(f"inspect {name} {chosen} --toml")[0] == 0
        as_written = means(run, "analysis.toml")
        assert matches(as_written, expected) or not right, file.name
        text = Path("analysis.toml").read_text("utf-8")
        fixed = re.sub(r"(?m)^# (?=(sheet|cells|arms|columns|where|costs)\b)", "", text)
        Path("analysis.toml").write_text(fixed, "utf-8")
        assert means(run, "analysis.toml") == pytest.approx(as_written), file.name


def test_the_printed_flags_keep_the_comparator_and_the_parts(run, reference):
    shutil.copy(reference.parent / "hard_layouts" / "cost_parts_with_own_increment.rds", "a.rds")
    [flags] = printed_flags(run("inspect a.rds --toml")[1])
    assert "--comparator soc" in flags and "licence" in flags
    text = Path("analysis.toml").read_text("utf-8")
    Path("analysis.toml").write_text(re.sub(r"(?m)^# (?=arms|comparator)", "", text), "utf-8")
    for line in ("a.rds", f"a.rds {flags}", "analysis.toml"):
        assert run(f"run {line} --save result.bdcea")[0] == 0
        assert bdcea.load("result.bdcea").comparator == "soc"
    assert printed_flags(run(f"inspect a.rds {flags}")[1]) == [flags]


def test_a_file_for_each_arm_as_the_refusal_advises(run, reference):
    folder = reference.parent / "hard_layouts"
    expected = json.loads((folder / "expected.json").read_text())["file_for_each_arm_Swab.rds"]
    for name, arm in (("a", "Swab"), ("b", "Scan")):
        shutil.copy(folder / f"file_for_each_arm_{arm}.rds", f"{name}.rds")
    assert "--arm Usual=a.csv --arm Drug=b.csv" in " ".join(run("run a.rds")[2].split())
    Path("a.toml").write_text('format_version = 1\neffects = { Swab = "a.rds", Scan = "b.rds" }')
    for line in ("--arm Swab=a.rds --arm Scan=b.rds", "a.toml"):
        assert matches(means(run, line), expected)


def test_inspect_shows_the_cells_the_means_and_what_was_left_out(run, reference):
    shutil.copy(reference.parent / "layouts" / "workbook_live_row.xlsx", "model.xlsx")
    _, out, _ = run("inspect model.xlsx")
    for part in ("24 draws", "'Monte Carlo'", "Splint", "11.17", "840.69", "2,097", "Not used"):
        assert part in out


def test_from_a_workbook_to_a_nice_report_without_python(run, reference):
    shutil.copy(reference.parent / "layouts" / "workbook_live_row.xlsx", "my model.xlsx")
    assert run("inspect 'my model.xlsx' --toml")[0] == 0
    text = Path("analysis.toml").read_text("utf-8")
    keys = r'population|recipients|wtp|parameters = "|\[scenarios|eta = 1$|\[about|perspective'
    keys += r"|\[\[reports|path|template"
    Path("analysis.toml").write_text(re.sub(rf"(?m)^# (?={keys})", "", text), "utf-8")
    status, _, err = run("run analysis.toml")
    assert status == 0, err

    people = [9000, 7500, 6000, 5000, 4000]
    gain = sum(people) * (11.24860833 - 11.17030417 - (2097.01208333 - 840.69416667) / 25_000)
    report = Document("report.docx")
    cells = (cell for table in report.tables for row in table.rows for cell in row.cells)
    words = " ".join(part.text for part in (*report.paragraphs, *cells))
    for part in (f"{gain:,.0f}", "NICE", "Monte Carlo", "Low aversion", "personal social", "rrFix"):
        assert part in words
    assert "may hold your work" in run("inspect 'my model.xlsx' --toml")[2]


def test_a_choice_in_a_toml_is_printed_as_its_lines(run, layouts):
    file, expected = next(each for each in layouts.items() if "two_runs" in each[0].name)
    start = f"format_version = 1\neffects = {json.dumps(str(file))}\n"
    Path("a.toml").write_text(start)
    status, _, err = run("run a.toml")
    lines = re.search(r"Cohort run.*:\n((?: {6}.*\n)+)", err)[1]
    Path("a.toml").write_text(start + lines)
    assert status == 2 and matches(means(run, "a.toml"), expected)
    assert "choose a reading first" in run(f"inspect {file} --toml b.toml")[2]


def test_a_populations_choice_is_printed_as_its_own_flags(run, layouts):
    Path("one.csv").write_text("inc_qaly,inc_cost\n1,0\n")
    for file in (file for file in layouts if file.name.startswith("population")):
        line = f"run one.csv --population {file} --recipients 100 --json"
        for _ in range(4):  # One question at a time.
            status, out, err = run(line)
            if status:
                line += f" {printed_flags(err)[0]}"
                assert printed_flags(err)[0].startswith("--population-")
        assert status == 0, err
        assert json.loads(out)["impact"][0]["nhb"] == pytest.approx(100)


def test_parameters_and_population_take_the_options(run):
    draws = pd.DataFrame({"inc_qaly": np.linspace(0, 1, 30) ** 2, "inc_cost": 500.0})
    people = {
        "Year": [2019] * 2 + [2020] * 2,
        "Band": ["Poor", "Rich"] * 2,
        "Folk": [1, 2, 300, 400],
    }
    with pd.ExcelWriter("book.xlsx") as book:
        draws.to_excel(book, sheet_name="PSA", index=False)
        for name, shift in (("First", 0.5), ("Second", 7.5)):
            inputs = pd.DataFrame({"p": np.cos(np.arange(30)) + shift, "q": np.sin(np.arange(30))})
            inputs.to_excel(book, sheet_name=name, index=False)
        pd.DataFrame(people).to_excel(book, sheet_name="People", index=False)
    line = "run book.xlsx --parameters book.xlsx --save a.bdcea"
    assert "--parameters-sheet Second" in run(line)[2]
    line += " --parameters-sheet Second --population book.xlsx --population-sheet People"
    line += (
        " --population-where Year=2020 --population-columns group=Band size=Folk --recipients 5 5"
    )
    assert run(line)[0] == 0
    Path("a.toml").write_text(
        'format_version = 1\neffects = "book.xlsx"\nrecipients = [5, 5]\n'
        'parameters = { file = "book.xlsx", sheet = "Second" }\n[population]\nfile = "book.xlsx"\n'
        'sheet = "People"\nwhere = { Year = 2020 }\ncolumns = { group = "Band", size = "Folk" }'
    )
    assert run("run a.toml --save b.bdcea")[0] == 0
    for result in map(bdcea.load, ("a.bdcea", "b.bdcea")):
        assert result.population.size.tolist() == [300, 400]
        assert result.parameters["p"].iloc[0] == pytest.approx(8.5)


def test_an_encoding_and_a_files_own_currency(run):
    text = "strategy,DALYs averted,Cost ($)\nA,0,0\nLéčba,2,500\n"
    Path("czech.csv").write_bytes(text.encode("cp1250"))
    line = "run czech.csv --encoding cp1250 --wtp 900 --json"
    own, given = (json.loads(run(line + more)[1])["settings"] for more in ("", " --currency CAD"))
    assert (own["strategies"], own["currency"]) == (["A", "Léčba"], "$")
    assert (given["currency"], given["unit"]) == ("CAD", "DALY averted")


def test_a_choice_beside_a_file_of_costs(run):
    Path("e.csv").write_text("A;B\n1,234;2,345\n1,334;2,445\n")
    Path("c.csv").write_text("A;B\n100;200\n110;230\n")
    start = 'format_version = 1\neffects = "e.csv"\ncosts = "c.csv"\n'
    Path("a.toml").write_text(start)
    lines = re.search(r"comma:\n((?: {6}.*\n)+)", run("run a.toml")[2])[1]
    Path("a.toml").write_text(start + lines)
    assert means(run, "a.toml") == pytest.approx(np.array([[1.284, 105], [2.395, 215]]))
    assert "--decimal ," in printed_flags(run("inspect e.csv --costs c.csv")[1])


def test_costs_given_as_text_are_never_opened_as_a_file(run):
    from bdcea.frontend import inspection

    assert "has no sheet" in inspection.outcomes(Path("psa.csv"), {"costs": "psa.csv"}).problem
