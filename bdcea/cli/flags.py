"""From the text of flags to the entries that `analysis.toml` would hold, and back again."""

import json
import os
import re
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Parameter

from bdcea.errors import InputError
from bdcea.frontend import typed

Many = Annotated[list[str] | None, Parameter(consume_multiple=True)]

_ARM_PARTS = ("effect", "loss", "cost")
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
    "rename": '"V1=Usual care"',
    "programme_costs": '"Drug=4400000"',
    "uptake": '"Drug=0.6"',
}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def entry(name: str, value: Any) -> Any:
    """A flag's value, as `analysis.toml` would hold it."""
    from bdcea.frontend.entries import is_file_name, with_size

    text = " ".join(value) if isinstance(value, list) else str(value)
    match name:
        case "wtp_grid" | "eta_grid" | "shares":
            return typed.numbers(text, flag(name))
        case "ages":
            return typed.numbers(re.sub(r"(?<=\d)(?:[-–]|\+$)", " ", text), flag(name))
        case "opportunity_cost_shares":
            return text if text.isalpha() else _numbers_or_file(text, name)
        case "strategies" if len(value) == 1:
            return text.split(",")
        case "comparisons" if value == ["all"]:
            return "all"
        case "population_columns":
            return with_size(_pairs(value, name))
        case "columns" | "where" | "parameters_where" | "parameters_columns" | "population_where":
            return _pairs(value, name)
        case "rename":
            return _once_each(value, name)
        case "arms":
            return _arms(value)
        case "programme_costs" if len(value) == 1 and "=" not in text and Path(text).suffix:
            return Path(text)
        case "programme_costs":
            pairs = _once_each(value, name, last=True).items()
            return {strategy: typed.total(total, flag(name)) for strategy, total in pairs}
        case "uptake" if "=" in text:
            pairs = _once_each(value, name, last=True).items()
            return {strategy: _numbers_or_file(share, name) for strategy, share in pairs}
        case "uptake":
            return _numbers_or_file(text, name)
        case "parameters":
            return Path(text)
        case "population" if Path(text).suffix:
            return Path(text)
        case "costs" if is_file_name(text):
            return Path(text)
    return value


def _numbers_or_file(text: str, name: str) -> Any:
    return Path(text) if Path(text).suffix[1:2].isalpha() else typed.numbers(text, flag(name))


def _split(word: str, name: str, last: bool = False) -> tuple[str, str]:
    left, sign, right = word.rpartition("=") if last else word.partition("=")
    if not sign:
        example = _EXAMPLES.get(name, _EXAMPLES["where"])
        raise InputError(f"{flag(name)}: found {word!r}; it needs entries such as {example}.")
    return left, right


def _once_each(words: list[str], name: str, last: bool = False) -> dict[str, str]:
    from bdcea.inputs.labels import refuse_repeats

    pairs = [_split(word, name, last) for word in dict.fromkeys(words)]
    refuse_repeats([left for left, _ in pairs], flag(name))
    return dict(pairs)


def _from_json(words: list[str]) -> dict[str, Any] | None:
    """A table given whole, which is the way to write what the short forms cannot."""
    try:
        return dict(json.loads(words[0])) if len(words) == 1 and words[0][:1] == "{" else None
    except (ValueError, RecursionError):
        return None


def _pairs(words: list[str], name: str) -> dict[str, Any]:
    if (whole := _from_json(words)) is not None:
        return whole
    return typed.by_name(_split(word, name) for word in dict.fromkeys(words))


def _arms(words: list[str]) -> dict[str, Any]:
    if (whole := _from_json(words)) is not None:
        return whole
    arms: dict[str, Any] = {}
    strategy, target = None, None
    for at, word in enumerate(words):
        part, sign, reference = word.partition("=")
        if word == "zero" and at and arms.get(words[at - 1]) == {}:
            arms[words[at - 1]], strategy = 0, None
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
        by_group = "cost" not in arm
        words += [f"group={part}", *_arm_words(value)] if by_group else [f"{part}={value}"]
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
