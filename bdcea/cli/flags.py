"""The flags of an analysis: from their text to the entries of `analysis.toml`, and back."""

import json
import os
import re
import shlex
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from bdcea.arguments import Argument
from bdcea.errors import InputError
from bdcea.frontend import words as from_words
from bdcea.frontend.analysis_file import BOOTSTRAP, OF_THE_MODEL, READING, SETTINGS, TABLE_READING
from bdcea.frontend.entries import SIZE, is_file_name, with_size
from bdcea.record.about import TOPICS
from bdcea.record.questions import QUESTIONS

Many = Annotated[list[str] | None, Parameter(consume_multiple=True)]

_ARM_PARTS = ("effect", "loss", "cost")
_FURTHER = re.compile(r"(cost_parts|other_outcomes)\.(.+)")
_ARMS = (
    "--arms: needs each strategy's name and then its two columns, as "
    '--arms "Usual care" effect=H cost=G --arms Drug effect=J cost=I, or the word zero for a '
    "comparator that has no columns"
)
_EXAMPLES = {
    "columns": "effect=QALYs strategy=Regimen",
    "where": '"Scenario=Base case"',
    "parameters_columns": "ignore=Seed",
    "population_columns": "group=Decile size=Residents",
    "runs_columns": "run=Scenario effect=QALYs",
    "one_way_columns": "icer=Lower icer=Upper",
    "about": '"funding=None received"',
}

OF_RECIPIENTS = {
    "effect_multiplier" if part == "effect" else part: part
    for part in SETTINGS["recipients"].parts
    if part != "eligible"
}
"""The flags that each give one part of the recipients."""

WITH_OWN_FILE = ("parameters", "population", "runs", "one_way")
"""The flags that name a file, which has its own flag for each option of reading."""


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


FLAGS: dict[str, Argument] = {
    "arm": Argument(
        "Files",
        "table",
        "In place of FILE, a strategy and its own file, as Swab=swab.rds. Repeat it for each.",
        keys=("strategy",),
    ),
    **OF_THE_MODEL,
    **SETTINGS,
    "population_size": SIZE,
    **{name: SETTINGS["recipients"].parts[part] for name, part in OF_RECIPIENTS.items()},
    **READING,
    "runs": Argument(
        "Runs", "table", "The model's own scenarios: a table of them, or a sheet of draws for each."
    ),
    **{
        f"{file}_{name}": replace(option, help=f"As --{name}, for the file of {flag(file)}.")
        for file in WITH_OWN_FILE
        for name, option in TABLE_READING.items()
    },
    **{
        name: Argument(
            each.title,
            help=each.help + f" As key=value: {', '.join(each.arguments)}." * (not each.by_name),
            keys=("key",),
        )
        for name, each in QUESTIONS.items()
    },
    "bootstrap": Argument(
        "Trial",
        help="Resample a FILE of a trial's patients into draws, as arm=trt effect=qaly cost=cost. "
        f"As key=value: {', '.join(BOOTSTRAP)}.",
        keys=("key",),
    ),
    "about": Argument(
        "About", help=f"For reports, as key=text: {', '.join(TOPICS)}.", keys=("key",)
    ),
}


def annotation(name: str) -> Any:
    """How cyclopts is to take a flag: always as text, for our own parser of numbers."""
    declared = FLAGS[name]
    if declared.holds in ("text", "number", "table") and not declared.keys:
        return Annotated[str | None, Parameter(help=declared.help)]
    return Annotated[list[str] | None, Parameter(help=declared.help, consume_multiple=True)]


def entry(name: str, value: Any) -> Any:
    """A flag's value, as `analysis.toml` would hold it."""
    words = [str(word) for word in value] if isinstance(value, list | tuple) else [str(value)]
    if name == "arms":
        return _arms(words)
    if name.endswith(("where", "columns")):
        pairs = _pairs(words, name)
        return with_size(pairs) if name == "population_columns" else pairs
    if name == "about":
        said = (_split(word, name) for word in words)
        return {topic: from_words.about(topic, text) for topic, text in said}
    if name == "bootstrap":
        return from_words.table(words, BOOTSTRAP, flag(name))
    if name in QUESTIONS:
        return from_words.question(words, QUESTIONS[name], flag(name))
    if name == "costs" and is_file_name(words[0]):
        return Path(words[0])
    if not words:
        raise InputError(f"{flag(name)}: needs a value. {FLAGS[name].help}")
    if name == "arm" and not all("=" in word for word in words):
        raise InputError("--arm: needs a strategy's name and its file, as --arm Swab=swab.rds.")
    if isinstance(value, int | float) and FLAGS[name].is_numeric:  # From Python, not typed.
        return value
    return from_words.entry(words, FLAGS[name], flag(name))


def _split(word: str, name: str) -> tuple[str, str]:
    left, sign, right = word.partition("=")
    if not sign:
        example = _EXAMPLES.get(name, _EXAMPLES["where"])
        raise InputError(f"{flag(name)}: found {word!r}; it needs entries such as {example}.")
    return left, right


def _from_json(words: list[str]) -> dict[str, Any] | None:
    """A table given whole, which is the way to write what the short forms cannot."""
    try:
        return dict(json.loads(words[0])) if len(words) == 1 and words[0][:1] == "{" else None
    except (ValueError, RecursionError):
        return None


def _pairs(words: list[str], name: str) -> dict[str, Any]:
    if (whole := _from_json(words)) is not None:
        return whole
    return from_words.by_name(_split(word, name) for word in dict.fromkeys(words))


def _arms(words: list[str]) -> dict[str, Any]:
    if (whole := _from_json(words)) is not None:
        return whole
    arms: dict[str, Any] = {}
    strategy, target = None, None
    for at, word in enumerate(words):
        part, sign, reference = word.partition("=")
        if word == "zero" and at and arms.get(words[at - 1]) == {}:
            arms[words[at - 1]], strategy = 0, None
        elif sign and target is not None and (further := _FURTHER.fullmatch(part)):
            target.setdefault(further[1], {})[further[2]] = reference
        elif not sign or part not in (*_ARM_PARTS, "group"):
            strategy = target = arms.setdefault(word, {})
        elif strategy is None or target is None or (part != "group" and part in target):
            raise InputError(f"{_ARMS}. {word!r} has no strategy of its own before it.")
        elif part == "group":
            target = strategy.setdefault(reference, {})
        else:
            target[part] = 0 if reference == "0" else reference
    for name in (name for name, columns in arms.items() if columns == {}):
        raise InputError(f"{_ARMS}. {name!r} has none.")
    return arms


def quoted(word: str) -> str:
    """A word as this system's shell needs it."""
    if os.name != "nt":
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w.:=/\\-]+", word) else '"' + word.replace('"', '\\"') + '"'


def _words(name: str, value: Any) -> list[list[str]]:
    """The words after each use of the flag."""
    if name == "arms":
        return [[str(strategy), *_arm_words(arm)] for strategy, arm in value.items()]
    if isinstance(value, Mapping):
        listed = {k: v if isinstance(v, list) else [v] for k, v in value.items()}
        return [[f"{left}={right}" for left, values in listed.items() for right in values]]
    return [[str(item) for item in value] if isinstance(value, list) else [str(value)]]


def _arm_words(arm: Any) -> list[str]:
    if not isinstance(arm, Mapping):
        return ["zero"]
    words = []
    for part, value in arm.items():
        if "cost" not in arm:
            words += [f"group={part}", *_arm_words(value)]
        elif part in _ARM_PARTS:
            words.append(f"{part}={value}")
        else:
            words += [f"{part}.{name}={column}" for name, column in value.items()]
    return words


def spelled(name: str, value: Any) -> str:
    """The flags that give an entry, ready to paste.

    >>> print(spelled("arms", {"A": 0, "B": {"effect": "C", "cost": "D"}}))
    --arms A zero --arms B effect=C cost=D
    """
    uses = _words(name, value)
    if isinstance(value, Mapping) and not _reads_back(name, value, uses):
        uses = [[json.dumps(value, ensure_ascii=False)]]
    joined = (" ".join(map(quoted, words)) for words in uses)
    return " ".join(
        flag(name) + ("=" if words[0].startswith("-") else " ") + text
        for words, text in zip(uses, joined, strict=True)
    )


def _reads_back(name: str, value: Mapping[str, Any], uses: list[list[str]]) -> bool:
    words = [word for use in uses for word in use]
    if any(word.startswith("-") for word in words):
        return False
    if name == "arms":
        try:
            return _arms(words) == value
        except InputError:
            return False
    return not any("=" in str(left) for left in value)
