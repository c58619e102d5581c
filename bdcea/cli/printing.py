"""What `bdcea run` prints."""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd

import bdcea
from bdcea.cli.console import show
from bdcea.frontend import headings, tables

_TITLES = {
    "scenarios": "Scenarios",
    "shortfall": "QALY shortfall",
    "severity_weighted": "With the severity weight",
    "evppi": "The value of knowing parameters exactly (EVPPI)",
    "evsi": "The value of a study (EVSI)",
}
_COLUMNS = {
    "scenarios": ["eib", "p_cost_effective", "nhb", "gap_reduction", "ede_gain"],
    "severity_weighted": ["icer", "verdict", "eib", "p_cost_effective"],
}
"""What fits on a terminal, of the widest tables. `--tables` has the rest."""


def print_json(result: bdcea.DCEA, answers: Mapping[str, pd.DataFrame]) -> None:
    content = result.to_dict() | {name: tables.as_json(table) for name, table in answers.items()}
    print(json.dumps(content, indent=2, allow_nan=False))


def print_text(
    result: bdcea.DCEA, answers: Mapping[str, pd.DataFrame], entries: Mapping[str, Any]
) -> None:
    print(result)
    for name, table in answers.items():
        shown = [column for column in table if not str(column).endswith(("_lower", "_upper"))]
        shown = [column for column in _COLUMNS.get(name, shown) if column in table]
        objective = entries.get(name, {}).get("objective") if name != "scenarios" else None
        aim = str(objective or "cost_effectiveness").casefold().replace("-", "_")
        title = _TITLES[name] + (f", for {aim.replace('_', '-')}" if objective else "")
        cells = headings.worded(result, name, table[shown], aim)
        show(title, headings.turned(cells) if name == "shortfall" else cells)
