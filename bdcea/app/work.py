"""Work away from the server's loop, so that one visitor's never holds up another's page.

Shiny updates all visitors under one lock, so nothing slow may run in an output or an effect.
"""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from shiny import Session, reactive, render, req, ui

from bdcea import InputError
from bdcea.app.messages import in_page_terms, notices
from bdcea.errors import MissingExtra, collected_warnings

T = TypeVar("T")

FIRST, SECOND, THIRD = 3, 2, 1
"""Priorities of effects. All state must settle before any output runs, because the browser rejects
an output that has a value and is then at work again within one update."""
_UNEXPECTED = "Something went wrong. The window in which the app was started says what."


@dataclass(frozen=True)
class Attempt(Generic[T]):
    value: T | None
    problem: str
    doubts: tuple[str, ...]


def attempt(work: Callable[[], T]) -> Attempt[T]:
    value, problem = None, ""
    with collected_warnings() as messages:
        try:
            value = work()
        except (InputError, MissingExtra) as error:
            problem = in_page_terms(str(error))
        except Exception:
            logging.getLogger(__name__).exception("A visitor's request failed.")
            problem = _UNEXPECTED
    return Attempt(value, problem, tuple(dict.fromkeys(map(in_page_terms, messages))))


def reactive_value(initial: T) -> reactive.Value[T]:
    """A reactive value. Without a name, Shiny would search the source of every caller for one."""
    return reactive.Value(initial, name="value")


def needed(value: T | None) -> T:
    """The value. Without one, this output or effect ends with nothing to show."""
    req(value is not None)
    assert value is not None
    return value


def wait() -> None:
    """End this output or effect for now. It runs again when what it has read changes."""
    req(False, cancel_output="progress")


class Job(Generic[T]):
    """One kind of work, on a thread of its own. Only the latest request counts.

    Shiny's `ExtendedTask` queues requests, and making one for each output would hold up every
    visitor for half a second whenever another arrives.
    """

    def __init__(self, session: Session, button: str | None = None) -> None:
        """`button` is a task button, which is busy for as long as the work is."""
        self._thread, self._button = ThreadPoolExecutor(1), button
        session.on_ended(lambda: self._thread.shutdown(wait=False, cancel_futures=True))
        self._latest: Future[Attempt[T]] | None = None
        self._waiting: set[asyncio.Task[None]] = set()  # The loop itself keeps no task alive.
        self._is_started = reactive_value(False)
        self._outcome: reactive.Value[Attempt[T] | None] = reactive_value(None)

    def start(self, work: Callable[[], T]) -> None:
        if self._latest:
            self._latest.cancel()
        self._latest = self._thread.submit(attempt, work)
        self._is_started.set(True)
        self._show(None)
        self._waiting.add(task := asyncio.create_task(self._finish(self._latest)))
        task.add_done_callback(self._waiting.discard)

    async def _finish(self, request: Future[Attempt[T]]) -> None:
        outcome = await asyncio.wrap_future(request)
        async with reactive.lock():
            if request is self._latest:
                self._show(outcome)
                await reactive.flush()

    def _show(self, outcome: Attempt[T] | None) -> None:
        self._outcome.set(outcome)
        if self._button:
            ui.update_task_button(self._button, state="ready" if outcome else "busy")

    def is_done(self) -> bool:
        return self._outcome() is not None

    def outcome(self) -> Attempt[T]:
        req(self._is_started())
        if not self.is_done():
            wait()
        return needed(self._outcome())


def reactive_job(session: Session, plan: Callable[[], Callable[[], T]]) -> Callable[[], Attempt[T]]:
    """The outcome of the work that `plan` gives, done afresh whenever what `plan` reads changes."""
    job = Job[T](session)

    @reactive.calc
    def started() -> None:
        work = plan()
        with reactive.isolate():
            job.start(work)

    def outcome() -> Attempt[T]:
        started()
        return job.outcome()

    return outcome


def view(session: Session, name: str, plan: Callable[[], Callable[[], Any]]) -> None:
    """Fill the output `name`, once it is visible, with what the planned work returns."""
    outcome = reactive_job(session, plan)

    @session.output(id=name)
    @render.ui
    def _() -> ui.TagList:
        done = outcome()
        return ui.TagList(notices(done.problem, done.doubts, "secondary"), done.value)


def on_request(button: Callable[[], object], act: Callable[[], object]) -> None:
    """Act once for each press of a button, as soon as all that `act` reads is ready."""
    wanted = reactive_value(False)

    @reactive.effect(priority=FIRST)
    @reactive.event(button)
    def _ask() -> None:
        wanted.set(True)

    @reactive.effect(priority=THIRD)
    def _act() -> None:
        if wanted():
            act()
            wanted.set(False)
