"""What is declared about a value that a user gives, so that every interface takes it alike."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

Holds = Literal["text", "names", "labels", "parameters", "number", "numbers", "values", "table"]


@dataclass(frozen=True)
class Argument:
    """A setting, an argument of a question, or an option for reading a file."""

    label: str
    """What a control, a message or a report calls it."""
    holds: Holds = "text"
    """What it takes:

    - `text`: some words, or one of the `choices`.
    - `names`: a list, which may be typed with commas. `parameters` are names of the model's inputs.
    - `labels`: a list, in which a comma is part of an item.
    - `number`: exactly one.
    - `numbers`: a list, or a file of draws. A comma always separates two of them.
    - `values`: one number, several, or a file of draws. `0,5` could be one or two, and is refused.
    - `table`: a file, with any options for reading it.
    """
    help: str = ""
    _: KW_ONLY
    amount: bool = False
    """Whether its numbers are money or people, which run to thousands and are never percentages."""
    keys: tuple[str, ...] = ()
    """What it may be given by, such as `("strategy",)`. It is then a dict, or a dict of dicts."""
    parts: Mapping[str, "Argument"] = field(default_factory=dict)
    """Its own arguments, if it may be given as a table of them."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """The words that it takes, each with its label."""
    default: Any = None
    required: bool = False
    confidential: bool = False
    """Whether no message may repeat what was given."""
    reader: Callable[..., Any] | None = None
    """What reads a `table` from a file and its options, if that is not `read_table`."""

    @property
    def is_numeric(self) -> bool:
        return self.holds in ("number", "numbers", "values")
