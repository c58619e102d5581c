"""Every table that suits a result, by name."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import pandas as pd

from bdcea.errors import InputError
from bdcea.record.declaration import Answer
from bdcea.result import DCEA
from bdcea.tables import costing, export, inputs
from bdcea.tables.settings import in_force, record_of

NAMES = (
    *("totals", "incremental", "frontier", "decision", "intervals"),
    *("eib", "ceac", "p_best", "ceaf", "expected_loss", "evpi"),
    *("by_group", "impact", "quadrants", "inequality", "nice_table", "dominance"),
    *("trade_off", "eta_profile", "p_best_by_eta"),
    *("subgroups", "choice_by_group", "headroom", "switching_values", "evppi", "one_way"),
    "breakdown",
)


def of_answers(answers: Mapping[str, Answer]) -> dict[str, pd.DataFrame]:
    return {name: table for answer in answers.values() for name, table in answer.tables.items()}


def table(result: DCEA, name: str) -> pd.DataFrame:
    member = getattr(result, name)
    return pd.DataFrame(member() if callable(member) else member)


def suitable(result: DCEA, known: Collection[str]) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each table that is not `known` already, and for which the result has the inputs."""
    for name in (name for name in NAMES if name not in known):
        if name == "breakdown" and not costing.has_breakdown(result):
            continue
        try:
            yield name, table(result, name)
        except InputError:
            continue


def scenario_caveat(result: DCEA) -> str:
    named = (record_of(result)["questions"] or {}).get("scenarios", {})
    return costing.scenario_caveat(result, named.values())


def settings(result: DCEA) -> pd.DataFrame:
    """What the numbers of every other table rest on."""
    origin = inputs.origin(result)
    rows: list[tuple[str, Any]] = [("note", origin.note), ("file", origin.source)]
    rows += [("note", scenario_caveat(result) or None)]
    rows += [("reading", sentence) for sentence in (*origin.reading, *origin.parameter_reading)]
    rows += [("n_draws", result.n_draws), *in_force(result).items()]
    return pd.DataFrame([row for row in rows if row[1] is not None], columns=["setting", "value"])


def as_json(frame: pd.DataFrame) -> Any:
    return export.plain(frame if any(frame.index.names) else frame.to_dict("records"))
