"""The commented `analysis.toml` that `bdcea inspect --toml` writes."""

import os
import textwrap
from pathlib import Path

from bdcea.frontend import toml_text
from bdcea.frontend.analysis_file import FORMAT_VERSION
from bdcea.frontend.entries import comparator_of
from bdcea.frontend.inspection import Preview
from bdcea.inputs.outcomes import CURRENCY, UNIT

# A line that starts "# " is a setting to switch on, and one that starts "## " explains it.
_REST = """
## The comparison. The comparator is current practice.
{comparator}# wtp = 25000
# currency = {currency}
# unit = {unit}

## The model's inputs, a row for each draw, for the value of information. It may be the same file.
# parameters = {file}

## Who is affected. Without these it is an ordinary cost-effectiveness analysis.
## The counts are placeholders: give the eligible people in each group, most disadvantaged first.
# population = "england"
# recipients = [9000, 7500, 6000, 5000, 4000]
# opportunity_cost_shares = "flat"
# welfare = "atkinson"
# eta = 10.95
# programme_costs = {{ {last} = 0 }}

## A heading claims every line below it, so keep the settings above before the first one.

# [scenarios."Low aversion"]
# eta = 1

## Sets of parameters to value, and a study. Write your own parameters' names.
# [evppi]
# parameters = {{ Efficacy = ["first_name", "second_name"] }}

# [evsi]
# parameters = ["first_name"]
# study = "binomial"
# n = [100, 400, 1600]

## For NICE's severity weight: the patients' age, and their discounted QALYs under current care.
# [shortfall]
# age = 60
# remaining_qalys = 5

# [about]
# perspective = "NHS and personal social services"
# price_year = 2025

## One for each report. The suffix is .html, .docx, .pdf or .xlsx. The templates are nice,
## academic and cadth.
# [[reports]]
# path = "report.docx"
# template = "nice"
"""


def _beside(file: Path, target: Path) -> str:
    """A path as the analysis file must write it."""
    file, folder = file.expanduser().resolve(), target.resolve().parent
    try:
        return Path(os.path.relpath(file, folder)).as_posix()
    except ValueError:  # On another drive.
        return file.as_posix()


def text(reading: Preview, target: Path) -> str:
    entries = {
        name: _beside(entry, target) if isinstance(entry, Path) else entry
        for name, entry in reading.entries.items()
    }
    entries |= {name: own for name, own in reading.layout.items() if name == "comparator"}
    detected = {name: value for name, value in reading.layout.items() if name not in entries}
    stated = reading.read["effects"].attrs
    comparator = toml_text.line("comparator", comparator_of(reading.read["effects"]))
    account = [line for said in reading.sentences for line in textwrap.wrap(said, 96)]
    lines = [
        f"#{toml_text.comment(f'Run with: bdcea run {target.name}')}",
        "## To switch a setting on, remove the single # before it.",
        toml_text.line("format_version", FORMAT_VERSION),
        "",
        *(f"#{toml_text.comment(line)}" for line in (reading.headline, *account)),
        *toml_text.lines(entries),
    ]
    if detected:
        lines += ["## These are detected afresh on each run. Switch them on to fix or change them."]
        lines += [f"# {line}" for line in toml_text.lines(detected)]
    return (
        "\n".join(lines)
        + "\n"
        + _REST.format(
            comparator=f"# {comparator}\n" * ("comparator" not in entries),
            currency=toml_text.value(stated.get(CURRENCY, "£")),
            unit=toml_text.value(stated.get(UNIT, "QALY")),
            file=toml_text.value(entries["effects"]),
            last=toml_text.key(reading.strategies[-1]),
        )
    )
