"""Asking about a table's columns, and working out what each answer would read."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeVar

from bdcea.errors import InputError
from bdcea.readers.refusals import Choice

T = TypeVar("T")
_DEEPEST = 3


class Unanswered(Exception):
    def __init__(self, question: str, answers: Sequence[str], is_guess: bool) -> None:
        self.question, self.answers, self.is_guess = question, answers, is_guess


class Answers:
    """The answers to suppose, in the order in which the questions come."""

    def __init__(self, supposed: Sequence[int] = ()) -> None:
        self._supposed = list(supposed)

    def to(self, question: str, *answers: str, is_guess: bool = False) -> int:
        """Which answer holds. With `is_guess`, the table is probably no model's output at all."""
        if not self._supposed:
            raise Unanswered(question, answers, is_guess)
        return self._supposed.pop(0)

    def among(self, question: str, options: Mapping[str, T]) -> T:
        """What the answer that holds stands for."""
        return list(options.values())[self.to(question, *options)]


def outcomes(
    decide: Callable[[Answers], T], asked: Unanswered, path: tuple[int, ...] = ()
) -> Iterator[tuple[str, T]]:
    """What each answer leads to, so that its options can be offered.

    Those options fix every column, so a second question has to be answered with the first. One that
    has options of its own, as a `Choice` does, is raised and so asked first.
    """
    for at, title in enumerate(asked.answers):
        try:
            yield title, decide(Answers((*path, at)))
        except Unanswered as further:
            more = outcomes(decide, further, (*path, at)) if len(path) < _DEEPEST else ()
            yield from ((f"{title}; {text[:1].lower()}{text[1:]}", each) for text, each in more)
        except Choice:
            raise
        except InputError:
            continue
