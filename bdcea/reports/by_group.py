"""Cost-effectiveness within each group, in sentences."""

from typing import Any

from bdcea import formats
from bdcea.reports.findings import Findings

MOST_GROUPS = 12
"""Sentences are written for this many; the table has them all."""


def best_in_each_group(findings: Findings) -> list[str]:
    table = findings.result.subgroups()
    rows, groups = table.to_dict("index"), table.index.unique("group")
    lines = [_in_group(findings, group, rows) for group in groups[:MOST_GROUPS]]
    more = len(groups) - MOST_GROUPS
    return lines + [f"The table has {more:,} more groups."] * (more > 0)


def _in_group(findings: Findings, group: str, rows: dict[Any, dict[Any, Any]]) -> str:
    def increment(label: str) -> str:
        row = rows[label, group]
        ratio = formats.icer_text(row["icer"], row["verdict"], findings.result.currency)
        return f"{label}: {ratio}, net benefit {findings.money(row['eib'])}."

    first = rows[findings.pairs[0].label, group]
    sure = f" (probability {formats.percent(first['p_best'])})" if findings.sampled else ""
    increments = findings.for_each_comparison(lambda pair: increment(pair.label))
    return " ".join([f"In {group}, the best choice is {first['best']}{sure}.", *increments])
