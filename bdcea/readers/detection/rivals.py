"""Choosing among the places in a file that could each be the model's output."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bdcea import formats
from bdcea.arrays import FloatArray
from bdcea.errors import InputError
from bdcea.inputs import arithmetic
from bdcea.readers import apply_layout
from bdcea.readers.detection import keys
from bdcea.readers.detection.layouts import OneArm
from bdcea.readers.detection.repeats import AS_RUNS
from bdcea.readers.detection.rows import MANY
from bdcea.readers.grid import NUMBER
from bdcea.readers.layout import Layout
from bdcea.readers.refusals import Choice, Guess, Options, Unrecognised
from bdcea.readers.table import CellTable

NOTHING, GUESS, TABLE, UNSURE, DRAWS = range(5)
"""How like a model's draws a place is. A `TABLE` may be a base case or a one-way analysis."""

_UNDISCOUNTED = re.compile(r"(?:un|non|not)[\W_]?disc", re.IGNORECASE)
_NOT_DRAWS = re.compile(
    r"(?<![a-z])(?:dsa|owsa|tornado|one[\W_]?way|two[\W_]?way|trace|markov|ceac|life[\W_]?table)(?![a-z])",
    re.I,
)
_CYCLE = re.compile(r"(?:cycle|year|age|month|week)\W*\d+", re.IGNORECASE)


@dataclass
class Candidate:
    title: str
    address: Options
    """The options that name this place."""
    table: CellTable
    layout: Layout | None = None
    refusal: InputError | None = None

    @classmethod
    def tried(
        cls, title: str, address: Options, table: CellTable, attempt: Callable[[], Layout]
    ) -> "Candidate":
        try:
            return cls(title, address, table, attempt())
        except OneArm as refusal:
            return cls(title, address, table, refusal.layout, refusal)
        except InputError as refusal:
            return cls(title, address, table, None, refusal)

    @cached_property
    def draws(self) -> int:
        if self.layout is None:
            return len(self.table.rows)
        part = self.layout.effects
        if part.keys.draw is not None:
            return (
                int(part.table.codes(part.keys.draw).max()) + 1
                if len(part.keys.columns) > 1
                else len(part.table.rows)
            )
        if part.is_in_order:
            return len(part.table.rows) // len(part.table.distinct(part.keys.columns[0])[1])
        return 1 if part.keys.columns else len(part.table.rows)

    @cached_property
    def is_counted(self) -> bool:
        """Whether a column says that the rows are draws."""
        table = self.table if self.layout is None else self.layout.effects.table
        counter = None if self.layout is None else self.layout.effects.keys.draw
        headed = (c for c, header in table.headers.items() if keys.role_of(header) == "draw")
        return any(keys.numbered(table, c).any() for c in headed) or (
            counter is not None and not table.is_numeric(counter)
        )

    @cached_property
    def rank(self) -> int:
        if isinstance(self.refusal, Unrecognised):
            return NOTHING
        table, is_counted = (
            self.table if self.layout is None else self.layout.effects.table,
            self.is_counted,
        )
        if isinstance(self.refusal, Guess):
            return GUESS
        if self.draws < (3 if is_counted else MANY):
            return TABLE
        is_labelled = any(
            not table.is_numeric(c) and len(table.distinct(c)[1]) > 0.6 * len(table.rows)
            for c in table.columns[:4]
        )
        if not is_counted and (is_labelled or _NOT_DRAWS.search(table.grid.sheet or "")):
            return TABLE
        if self.layout is None:
            return DRAWS if is_counted or table.grid.origin == "frame" else UNSURE
        columns = self.layout.outcomes_in(self.layout.effects)
        is_curve = not is_counted and all(
            arithmetic.is_smooth(table.values(c)[:500]) for c in columns
        )
        cycles = [arm for arm in self.layout.arms if _CYCLE.fullmatch(arm.strategy)]
        return (
            TABLE
            if is_curve or len(cycles) > 8
            else DRAWS
            if self.layout.is_comparison or is_counted
            else UNSURE
        )

    @cached_property
    def differences(self) -> FloatArray | None:
        """Each strategy's mean effect and cost, less the first's."""
        try:
            table = None if self.layout is None or self.refusal else apply_layout.tidy(self.layout)
        except InputError:
            return None
        if table is None or "strategy" not in table:
            return None if table is None else table[["effect", "cost"]].mean().to_numpy()[None]
        means = table.groupby("strategy", sort=False)[["effect", "cost"]].mean().to_numpy()
        return np.asarray(means[1:] - means[0], float)

    def repeats(self, other: "Candidate") -> bool:
        """Whether it holds nothing that the other lacks, as the points of a scatter plot do."""
        mine, theirs = self.differences, other.differences
        if mine is None or theirs is None or self.draws != other.draws:
            return False
        steps = np.vstack([np.zeros(2), theirs])
        gaps = (steps[:, None] - steps).reshape(-1, 2)
        return all(np.isclose(gaps, row, rtol=2e-3, atol=1e-9).all(axis=1).any() for row in mine)


def best(candidates: Sequence[Candidate], file: str, unread: Sequence[str]) -> list[Candidate]:
    """Those that remain. A faulty place is not passed over for one that reads cleanly.

    `unread` are the objects in the file that cannot be looked into.
    """
    top = max((candidate.rank for candidate in candidates), default=NOTHING)
    if unread and top <= GUESS:
        raise InputError(
            f"{file}: no draws of costs and effects were recognised, and {', '.join(unread[:5])} "
            "cannot be read. If they are in there, save them from R as a data frame, with a row "
            "for each draw and strategy. If they are elsewhere, say where with sheet= and arms=."
        )
    if top == NOTHING:
        raise _nothing_in(candidates, file)
    most = max(candidate.draws for candidate in candidates if candidate.rank == top)
    rivals = [
        c
        for c in candidates
        if (c.rank == top and (top <= TABLE or 20 * c.draws >= most))
        or (top == DRAWS and c.rank == UNSURE and c.layout is None and c.draws >= most)
    ]
    for is_worse in (
        lambda c: isinstance(c.refusal, OneArm),
        lambda c: _UNDISCOUNTED.search(c.table.grid.sheet or ""),
    ):
        rivals = [candidate for candidate in rivals if not is_worse(candidate)] or rivals
    tabled = {c.draws for c in rivals if not c.table.grid.references}
    # Loose vectors of another length, or by the hundred, are a trace or a trial's patients.
    rivals = [
        c
        for c in rivals
        if not (
            tabled
            and c.table.grid.references
            and (c.draws not in tabled or len(c.table.headers) > 100)
        )
    ]
    if len(rivals) == 1:
        return rivals
    kept: list[Candidate] = []
    for candidate in sorted(rivals, key=_fullness, reverse=True):
        if not any(candidate.repeats(other) for other in kept):
            kept.append(candidate)
    return [candidate for candidate in rivals if any(candidate is other for other in kept)]


def _fullness(candidate: Candidate) -> tuple[int, int, int]:
    """More strategies, then totals, then names."""
    if candidate.layout is None or candidate.differences is None:
        return 0, 0, 0
    layout = candidate.layout
    is_long = layout.effects.keys.strategy is not None
    are_totals = layout.comparator is None and (
        is_long or (len(layout.arms) > 1 and bool(layout.arms[0].effect))
    )
    has_names = not any(arm.strategy.strip("[]").isdigit() for arm in layout.arms)
    return len(candidate.differences), are_totals, has_names


def _nothing_in(candidates: Sequence[Candidate], file: str) -> InputError:
    def size(candidate: Candidate) -> int:
        return sum(
            int((candidate.table.kinds(c) == NUMBER).sum()) for c in candidate.table.columns[:3]
        )

    ranked = sorted(candidates, key=lambda c: (c.is_counted, size(c)), reverse=True)
    reasons = [candidate.refusal for candidate in ranked]
    if len({candidate.table.grid.place for candidate in candidates}) == 1 and reasons[0]:
        return reasons[0]
    if not reasons:
        return InputError(f"{file}: has no rows of numbers.")
    return InputError(
        f"{file}: no part of it was recognised as draws of costs and effects. Say where they are "
        "with "
        f"sheet=, cells= and arms=. {' '.join(dict.fromkeys(map(str, reasons[:2])))}"
    )


def only(
    rivals: Sequence[Candidate], others: Sequence[Candidate], file: str
) -> tuple[Layout, Options]:
    """The layout of the one place that remains, and its address."""
    if len(rivals) > 1:
        titles = ", ".join(candidate.title for candidate in rivals[:12])
        runs = f" {AS_RUNS}" * all(candidate.rank == DRAWS for candidate in rivals)
        raise Choice(
            f"{file}: {titles} could each be the model's output.{runs}",
            [
                (
                    f"{c.title[:1].upper()}{c.title[1:]}, with {formats.count(c.draws, 'draw')}",
                    c.address,
                )
                for c in rivals[:12]
            ],
        )
    (chosen,) = rivals
    unread = [
        c
        for c in others
        if c.rank <= GUESS and c.is_counted and c.draws >= max(MANY, 2 * chosen.draws)
    ]
    if (
        unread
        and chosen.rank > GUESS
        and not (chosen.rank == DRAWS and chosen.is_counted)
        and chosen.draws < MANY * 5
    ):
        # The draws have headers that are not understood. A base case must not stand in for them.
        asked = unread[0].refusal
        offers = (
            [(title, unread[0].address | options) for title, options in asked.readings]
            if isinstance(asked, Choice)
            else []
        )
        reason = asked.question if isinstance(asked, Choice) else str(asked)
        raise Choice(
            reason,
            [*offers, (f"Or pass over those draws, and read {chosen.title}", chosen.address)],
        )
    if isinstance(chosen.refusal, OneArm) and chosen.refusal.layout.arms[0].strategy:
        return chosen.refusal.layout, chosen.address  # It has a name, and may be joined to others.
    if isinstance(asked := chosen.refusal, Choice):
        is_needed = chosen.table.grid.origin != "text" or sum(c.rank > NOTHING for c in others) > 1
        address = chosen.address if is_needed else {}
        readings = [(title, address | options) for title, options in asked.readings]
        raise Choice(asked.question, readings)
    if chosen.refusal or chosen.layout is None:
        raise chosen.refusal or InputError(file)
    if passed := [c.title for c in others if c is not chosen and c.rank > TABLE]:
        chosen.layout.notes.append(f"Passed over {', '.join(passed[:6])}.")
    return chosen.layout, chosen.address
