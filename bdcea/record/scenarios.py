"""The question of what the result would be under other settings."""

from bdcea.analysis.settings import SETTINGS
from bdcea.record.declaration import AnswerTable, Question

QUESTION = Question(
    "Scenarios",
    "The result under other settings. Give each scenario's name, and then the settings that it "
    'changes: "Low aversion" eta=1 wtp=20,000.',
    SETTINGS,
    lambda result, /, **named: {"scenarios": result.scenarios(named)},
    {
        "scenarios": AnswerTable(
            "Scenarios", {}, brief=("eib", "p_cost_effective", "nhb", "gap_reduction", "ede_gain")
        )
    },
    paragraph=None,
    by_name=True,
)
