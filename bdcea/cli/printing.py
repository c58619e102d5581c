"""What `bdcea run` prints."""

import json
from collections.abc import Mapping

import bdcea
from bdcea.cli.console import show
from bdcea.frontend import headings, tables
from bdcea.record.declaration import Answer
from bdcea.record.questions import TABLES


def print_json(result: bdcea.DCEA, answers: Mapping[str, Answer]) -> None:
    asked = {name: tables.as_json(table) for name, table in tables.of_answers(answers).items()}
    asked |= {"scenarios_note": words} if (words := tables.scenario_caveat(result)) else {}
    print(json.dumps(result.to_dict() | asked, indent=2, allow_nan=False))


def print_text(result: bdcea.DCEA, answers: Mapping[str, Answer]) -> None:
    print(result)
    if words := tables.scenario_caveat(result):
        print(words)
    for answer in answers.values():
        aim = f", for {answer.objective.replace('_', '-')}" * ("objective" in answer.arguments)
        for name, table in answer.tables.items():
            cells = headings.worded(
                result, name, table[TABLES[name].shown(table)], answer.objective
            )
            show(
                TABLES[name].title + aim,
                cells if cells.attrs["labels"] else headings.transposed(cells),
            )
