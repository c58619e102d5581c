"""The question of what the result would be under other settings, or in other runs of the model."""

from collections.abc import Mapping
from typing import Any

from bdcea.analysis import sources
from bdcea.analysis.settings import SETTINGS
from bdcea.arguments import Argument
from bdcea.errors import InputError
from bdcea.record.declaration import AnswerTable, Question


def with_run_read(changes: Mapping[str, Any], read_files: bool) -> Mapping[str, Any]:
    """A scenario with the tidy table of its run in place of any files, so that it can be saved."""
    effects, costs = changes.get("effects"), changes.get("costs")
    given = [*effects.values()] if isinstance(effects, Mapping) else [effects]
    if not any(map(sources.is_path, [*given, costs])):
        return changes
    if not read_files:
        raise InputError("effects: needs a table or numbers, and not the name of a file.")
    if effects is None:
        raise InputError("costs: need `effects` too, if they are a file.")
    from bdcea.readers.psa import read_psa

    others = {name: value for name, value in changes.items() if name != "costs"}
    return others | {"effects": read_psa(effects, costs=costs)}


QUESTION = Question(
    "Scenarios",
    "The result under other settings. Give each scenario's name, and then the settings that it "
    'changes: "Low aversion" eta=1 wtp=20,000. Another run of the model is its effects and costs.',
    {
        **SETTINGS,
        "effects": Argument("Effects", "values"),
        "costs": Argument("Costs", "values", amount=True),
    },
    lambda result, /, **named: {"scenarios": result.scenarios(named)},
    {
        "scenarios": AnswerTable(
            "Scenarios",
            {
                "eib_change": "Change in incremental net benefit ({cost})",
                "nhb_change": "Change in net health benefit ({health})",
                "gap_reduction_change": "Change in the fall in the health gap ({health})",
                "equity_gain_change": "Change in equity gain ({health})",
                "ede_gain_change": "Change in welfare gain ({health})",
                "best_for_welfare": "Best strategy for welfare",
                "turns": "Verdicts that turn",
            },
            brief=("eib", "p_cost_effective", "nhb", "gap_reduction", "ede_gain"),
        )
    },
    paragraph=None,
    by_name=True,
)
