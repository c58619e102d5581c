"""The two kinds of file in a saved result: JSON objects, and the `.npy` arrays that they name."""

import io
import math
import sys
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from bdcea import checks
from bdcea.arrays import FloatArray
from bdcea.errors import InputError, listing

Json = dict[str, Any]
Value = TypeVar("Value")

_KINDS = {str: "text", bool: "true or false", list: "a list", dict: "an object"}
_HEADER_READERS = {(1, 0): npy.read_array_header_1_0, (2, 0): npy.read_array_header_2_0}


class UnknownEntry(InputError):
    """An entry that this version cannot honour, which a later one may have written."""


class Arrays:
    """Collects the `.npy` files of a result that is being saved."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}

    def add(self, place: str, values: NDArray[Any]) -> str:
        """Keep an array, and return the name of its file. `place` must hold no user's text."""
        name, stream = f"{place}.npy", io.BytesIO()
        little_endian = values.astype(values.dtype.newbyteorder("<"), copy=False)
        npy.write_array(stream, little_endian, version=(1, 0), allow_pickle=False)
        self.files[name] = stream.getvalue()
        return name


def present(entries: Json) -> Json:
    """The entries that say something. Leaving the rest out keeps a file open to older versions."""
    return {key: value for key, value in entries.items() if value not in (None, [], (), {})}


class Fields:
    """A JSON object that is being loaded. Each reading checks the entry's type."""

    def __init__(self, entries: object, place: str, files: Mapping[str, bytes]) -> None:
        if not isinstance(entries, dict):
            raise InputError(f"{place}: needs an object.")
        self._entries: Json = entries
        self._unread = set(entries)
        self._files = files
        self.place = place

    def names(self) -> list[str]:
        return list(self._entries)

    def holds(self, key: str, kind: type) -> bool:
        return isinstance(self._entries.get(key), kind)

    def part_holds(self, key: str, inner_key: str) -> bool:
        return inner_key in self._entries[key]

    def optional(self, key: str, read: Callable[[str], Value]) -> Value | None:
        """`read(key)`, or None if the entry is absent or null."""
        self._unread.discard(key)
        return None if self._entries.get(key) is None else read(key)

    def text(self, key: str) -> str:
        return self._entry(key, str)

    def flag(self, key: str) -> bool:
        return self._entry(key, bool)

    def items(self, key: str) -> list[Any]:
        return self._entry(key, list)

    def listed(self, key: str) -> "Fields":
        """A list, as an object whose keys are its positions."""
        items = {str(at): item for at, item in enumerate(self.items(key))}
        return Fields(items, self.where(key), self._files)

    def plain(self, key: str) -> object:
        """Whatever is there, or None."""
        self._unread.discard(key)
        return self._entries.get(key)

    def texts(self, key: str) -> tuple[str, ...]:
        if not all(isinstance(item, str) for item in self.items(key)):
            raise InputError(f"{self.where(key)}: needs a list of texts.")
        return tuple(self.items(key))

    def number(self, key: str) -> float:
        """A finite number. A whole one stays an `int`."""
        value = self._entry(key, int) if self.holds(key, int) else self._entry(key, float)
        finite = not isinstance(value, bool) and abs(value) <= sys.float_info.max
        self.require(finite, key, "needs a finite number")
        return value

    def part(self, key: str, read: Callable[["Fields"], Value]) -> Value:
        """An object within this one, all of whose entries `read` must use."""
        return Fields(self._entry(key, dict), self.where(key), self._files).whole(read)

    def parts(self, key: str, read: Callable[["Fields"], Value]) -> list[Value]:
        return [Fields(item, self.where(key), self._files).whole(read) for item in self.items(key)]

    def optional_part(self, key: str, read: Callable[["Fields"], Value]) -> Value | None:
        return self.optional(key, lambda key: self.part(key, read))

    def whole(self, read: Callable[["Fields"], Value]) -> Value:
        value = read(self)
        if self._unread:
            raise UnknownEntry(f"{listing(sorted(self._unread))} in {self.place}")
        return value

    def array(self, key: str, kinds: str, *axes: int) -> NDArray[Any]:
        """A read-only array whose dtype is of one of the `kinds`, with any of these many axes."""
        name = self.text(key)
        if name not in self._files:
            raise InputError(f"{self.where(key)}: names {listing([name])}, which is not there.")
        values = _from_npy(self._files[name], kinds, name)
        if values.ndim not in axes:
            raise InputError(f"{self.where(key)}: cannot have the shape {values.shape}.")
        return values

    def numbers(self, key: str, *axes: int) -> FloatArray:
        """A new array of finite doubles."""
        return checks.finite(self.array(key, "iuf", *axes), self.where(key))

    def require(self, good: object, key: str, rule: str) -> None:
        if not good:
            raise InputError(f"{self.where(key)}: {rule}.")

    def where(self, key: str) -> str:
        return f"{self.place}/{checks.printable(key[:80])}"

    def _entry(self, key: str, kind: type[Value]) -> Value:
        self._unread.discard(key)
        value = self._entries.get(key)
        if not isinstance(value, kind):
            fault = "is missing" if value is None else f"needs {_KINDS.get(kind, 'a number')}"
            raise InputError(f"{self.where(key)}: {fault}.")
        return value


def _from_npy(content: bytes, kinds: str, name: str) -> NDArray[Any]:
    """A view of the bytes, so that a header cannot ask for more memory than the file holds."""
    stream = io.BytesIO(content)
    try:
        shape, fortran, dtype = _HEADER_READERS[npy.read_magic(stream)](stream)
    except Exception:  # The header is Python source, and its parser fails in many ways.
        raise InputError(f"{name}: is not a .npy array.") from None
    if dtype.kind not in kinds or not 0 < dtype.itemsize <= 8:
        raise InputError(f"{name}: holds values of the type {str(dtype)[:40]}, not numbers.")
    held = len(content) - stream.tell()
    if len(shape) > 3 or min(shape, default=1) < 1 or math.prod(shape) * dtype.itemsize != held:
        raise InputError(f"{name}: its header's shape {shape[:4]} does not fit its {held:,} bytes.")
    values = np.frombuffer(content, dtype, offset=stream.tell())
    return values.reshape(tuple(map(int, shape)), order="F" if fortran else "C")
