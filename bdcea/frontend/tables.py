"""Every table that suits a result, by name."""

from collections.abc import Collection, Iterator
from typing import Any

import pandas as pd

from bdcea.errors import InputError
from bdcea.result import DCEA
from bdcea.tables import export, inputs

NAMES = (
    *("totals", "incremental", "frontier", "decision", "intervals"),
    *("eib", "ceac", "p_best", "ceaf", "expected_loss", "evpi"),
    *("by_group", "impact", "quadrants", "inequality", "nice_table", "dominance"),
    *("trade_off", "eta_profile", "p_best_by_eta"),
    *("subgroups", "choice_by_group", "headroom", "switching_values", "evppi", "one_way"),
)
ASKED_FOR = ("scenarios", "evsi", "shortfall", "severity_weighted")


def table(result: DCEA, name: str) -> pd.DataFrame:
    member = getattr(result, name)
    return pd.DataFrame(member() if callable(member) else member)


def suitable(result: DCEA, known: Collection[str]) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each table that is not `known` already, and for which the result has the inputs."""
    for name in (name for name in NAMES if name not in known):
        try:
            yield name, table(result, name)
        except InputError:
            continue


def settings(result: DCEA) -> pd.DataFrame:
    """What the numbers of every other table rest on."""
    origin = inputs.origin(result)
    rows: list[tuple[str, Any]] = [("note", origin.note), ("file", origin.source)]
    rows += [("reading", sentence) for sentence in (*origin.reading, *origin.parameter_reading)]
    names = ["comparator", "n_draws", "currency", "unit", "wtp"]
    if result.population is not None:
        names += ["opportunity_cost_threshold", "welfare", "eta"]
        rows += [("population", result.population.name or "Unnamed")]
        rows += [("opportunity_cost_shares", inputs.gradient(result) or "By group")]
    rows += [(name, getattr(result, name)) for name in names]
    return pd.DataFrame([row for row in rows if row[1] is not None], columns=["setting", "value"])


def as_json(frame: pd.DataFrame) -> Any:
    return export.plain(frame if any(frame.index.names) else frame.to_dict("records"))
