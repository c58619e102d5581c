"""From the words of a flag or a field to an entry of `analysis.toml`, by its declaration."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from bdcea.arguments import Argument
from bdcea.errors import InputError, unknown
from bdcea.frontend import typed
from bdcea.inputs import baselines
from bdcea.inputs.labels import refuse_repeats
from bdcea.record.about import TOPICS
from bdcea.record.declaration import Question


def names_a_file(text: str) -> bool:
    """Whether it ends in a suffix, as 0.5 does not."""
    return Path(text).suffix[1:2].isalpha()


def entry(words: list[str], declared: Argument, name: str, files: bool = True) -> Any:
    """`name` is for messages. Without `files`, nothing that is typed is taken for a path."""
    text = " ".join(words)
    if declared.parts:  # Counts of people can be read only once the groups are known.
        return table(words, declared.parts, name, files) if "=" in text else text
    if declared.keys and ("=" in text or declared.holds == "text"):
        with _without_echo(declared, name):
            return _by_key(words, declared, declared.keys, name, files)
    return _single(words, declared, name, files)


@contextmanager
def _without_echo(declared: Argument, name: str) -> Iterator[None]:
    """An error in something confidential says what is needed, and not what was found."""
    try:
        yield
    except InputError:
        if not declared.confidential:
            raise
        form = "=".join([*declared.keys, "number"])
        raise InputError(f"{name}: needs each {form} once. {declared.help}") from None


def _single(words: list[str], declared: Argument, name: str, files: bool) -> Any:
    text = " ".join(words)
    if declared.holds in ("names", "parameters"):
        return [part.strip() for part in text.split(",")] if len(words) == 1 else words
    if declared.holds == "labels":
        return text if text in declared.choices else words
    if declared.holds == "text" or (declared.choices and text.isalpha()):
        return text
    if declared.holds == "table" and text.casefold() in baselines.names():
        return text
    if declared.holds == "table" or (declared.holds != "number" and names_a_file(text)):
        if not files:
            raise InputError(f"{name}: found {text[:80]!r}, but a file cannot be named here.")
        return Path(text) if Path(text).suffix else text
    return numeric(text, declared, name)


def numeric(text: str, declared: Argument, name: str) -> float | list[float]:
    if declared.holds == "number":
        with _without_echo(declared, name):
            return typed.number(text, name, declared.amount)
    if name.endswith("ages"):  # As in 45-80, and 60+.
        text = re.sub(r"(?<=\d)(?:[-–]|\+$)", " ", text)
    return typed.numbers(text, name, declared.amount, is_list=declared.holds == "numbers")


def _by_key(
    words: list[str], declared: Argument, keys: tuple[str, ...], name: str, files: bool
) -> dict[str, Any]:
    """Words such as `Drug=0.6`, or with two keys `Drug=Acquisition=40%`."""
    joined = _with_their_values(words, name, "=".join([*keys, "value"]))
    in_value = len(keys) > 1 or not declared.is_numeric  # Whether a second = belongs to the value.
    pairs = [(word.partition if in_value else word.rpartition)("=")[::2] for word in joined]
    if len(keys) > 1:
        return {
            key: _by_key(rest, declared, keys[1:], name, files)
            for key, rest in _grouped(pairs).items()
        }
    refuse_repeats([key for key, _ in pairs], name)
    return {key: _single([value], declared, name, files) for key, value in pairs}


def _with_their_values(words: list[str], name: str, form: str) -> list[str]:
    """A number that stands alone goes with the word before it, as in `n=100 400`."""
    joined: list[str] = []
    for word in words:
        if "=" in word:
            joined.append(word)
        elif joined and re.fullmatch(r"[-+£$€\d.,;%]+", word):
            joined[-1] += f" {word}"
        else:
            raise InputError(f"{name}: found {word[:80]!r}; it needs entries of the form {form}.")
    return list(dict.fromkeys(joined))


def _grouped(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    listed: dict[str, list[str]] = {}
    for key, value in pairs:
        listed.setdefault(key, []).append(value)
    return listed


def by_name(pairs: Iterable[tuple[str, str]]) -> dict[str, Any]:
    """A name that is there several times gets a list.

    >>> by_name([("Sex", "F"), ("Age", "60"), ("Age", "70")])
    {'Sex': 'F', 'Age': ['60', '70']}
    """
    return {key: each[0] if len(each) == 1 else each for key, each in _grouped(pairs).items()}


def table(
    words: list[str], declared: Mapping[str, Argument], name: str, files: bool = True
) -> dict[str, Any]:
    """Several arguments, as `age=60 female=45%`."""
    pairs = (word.partition("=")[::2] for word in _with_their_values(words, name, "key=value"))
    entries = {}
    for key, values in _grouped((key.replace("-", "_"), value) for key, value in pairs).items():
        if key not in declared:
            raise unknown(f"{name}: there is no key", key, declared)
        if len(values) > 1 and declared[key].holds in ("text", "number") and not declared[key].keys:
            raise InputError(f"{name}: has {key} twice.")
        entries[key] = entry(values, declared[key], f"{name} {key}", files)
    return entries


def question(words: list[str], declared: Question, name: str, files: bool = True) -> dict[str, Any]:
    """A question's section. In one that is `by_name`, a word with no = names the next set."""
    if not declared.by_name:
        return table(words, declared.arguments, name, files)
    sets: list[list[str]] = []
    for word in words:
        is_setting = word.partition("=")[0].replace("-", "_") in declared.arguments and "=" in word
        if sets and (is_setting or re.fullmatch(r"[a-z_-]+=.*|[\d.,;]*\d%?|%", word)):
            sets[-1].append(word)
        elif is_setting:
            raise InputError(f'{name}: needs a name before {word!r}, as "Low aversion" eta=1.')
        else:
            sets.append([word])
    refuse_repeats([label for label, *_ in sets], name)
    for label, *_ in (each for each in sets if len(each) == 1):
        raise InputError(f"{name}: {label!r} changes nothing. Put a name with spaces in quotes.")
    return {label: table(rest, declared.arguments, name, files) for label, *rest in sets}


def about(topic: str, text: str) -> str | float:
    """What the author says of a topic: a number if it can be one, and otherwise the text."""
    may_be_number = topic in TOPICS and TOPICS[topic].may_be_number
    if may_be_number and re.fullmatch(r"[\d.,]+\s*%?", text):
        return typed.number(text, f"about {topic}")
    return text
