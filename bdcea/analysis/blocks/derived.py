"""Arrays by draw and strategy that can be computed again in place of being stored.

Outcomes without groups give impacts for every group, which together are many times the size of the
input. With many draws those are not kept, and each read computes just the part that it asks for.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from bdcea.arrays import KEPT_VALUES, FloatArray, chunks

Strategies = slice | list[int]
Formula = Callable[[slice, Strategies], FloatArray]
"""Gives [draw, strategy, ...] for a run of draws and some strategies."""


class Derived:
    """An array [draw, strategy] or [draw, strategy, group], read as `x[run]` or `x[run, s]`.

    What is read may be a view, and must not be changed.

    >>> base = np.arange(6.0).reshape(3, 2)
    >>> doubled = Derived((3, 2), lambda run, some: 2 * base[run, some])
    >>> doubled[1:, 1], doubled.mean()
    (array([ 6., 10.]), array([4., 6.]))
    """

    def __init__(self, shape: tuple[int, ...], formula: Formula, groups: int = 1) -> None:
        """`groups` is how many values the formula works on for each draw and strategy."""
        self.shape, self._formula = shape, formula
        self._groups = max(groups, math.prod(shape[2:]))
        self._values: FloatArray | None = None

    @classmethod
    def of(cls, values: FloatArray) -> "Derived":
        derived = cls(values.shape, lambda run, some: values[run, some])
        derived._values = values
        return derived

    def stored(self, recompute_on_read: bool = False) -> "Derived":
        """The same values, computed now; with `recompute_on_read`, only if they are few."""
        if math.prod(self.shape[:2]) * self._groups <= KEPT_VALUES:
            return Derived.of(np.asfortranarray(self._formula(slice(None), slice(None))))
        return (
            self
            if recompute_on_read and math.prod(self.shape) > KEPT_VALUES
            else Derived.of(self[:])
        )

    def __reduce__(self) -> tuple[object, ...]:
        """A formula cannot be sent to another process, so the values go in its place."""
        return Derived.of, (self[:],)

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, key: slice | tuple[slice, int | Strategies]) -> FloatArray:
        run, some = key if isinstance(key, tuple) else (key, slice(None))
        if not isinstance(some, slice | list):
            return self[run, some : some + 1][:, 0]
        if self._values is not None:
            values = self._values[run, some]
            return np.asfortranarray(values) if isinstance(some, list) else values
        start, stop, _ = run.indices(len(self))
        count = len(some if isinstance(some, list) else range(self.shape[1])[some])
        parts = list(chunks(stop - start, count * self._groups))
        if len(parts) == 1:
            return np.asfortranarray(self._formula(run, some))
        values = np.empty((stop - start, count, *self.shape[2:]), order="F")
        for part in parts:
            values[part] = self._formula(slice(start + part.start, start + part.stop), some)
        return values

    def parts(self) -> Iterator[FloatArray]:
        """Every draw, in runs that are small unless the values are stored."""
        if self._values is not None:
            return iter([self._values])
        return (self[run] for run in chunks(len(self), self.shape[1] * self._groups))

    def mean(self) -> FloatArray:
        """The mean over draws."""
        return np.asarray(sum(part.sum(axis=0) for part in self.parts()) / len(self))

    def less(self, other: "Derived") -> "Derived":
        return Derived(self.shape, lambda run, some: self[run, some] - other[run, some])
