"""R's serialisation format, as "R Internals" documents it. No R code is run.

A file is one stream, so an object of any kind must be stepped over to reach those after it. Data
come back as `RObject`, and functions and formulas as None. What may hold results but cannot be
read, such as an environment, is an empty `RObject` that says what it was.
"""

import re
import struct
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bdcea import limits
from bdcea.arrays import FloatArray
from bdcea.readers import source
from bdcea.readers.formats import encodings, r_bytes

_SYMBOL, _PAIRS, _ENVIRONMENT, _CALL, _CHARACTERS, _LOGICAL, _INTEGER = 1, 2, 4, 6, 9, 10, 13
_REAL, _COMPLEX, _TEXT, _LIST, _EXPRESSIONS, _BYTE_CODE, _POINTER, _WEAK = (
    14,
    15,
    16,
    19,
    20,
    21,
    22,
    23,
)
_RAW, _S4, _ALTERNATIVE, _REFERENCE = 24, 25, 238, 255
_LINKED = (_PAIRS, 3, 5, _CALL, 17)  # Also closures, promises and dots.
_BUILT_IN, _BY_NAME, _CONSTANTS = (7, 8), (247, 248, 249), (241, 242, 250, 251, 252, 253, 254)
_SHARED_USE, _SHARED_DEFINITION, _WITH_ATTRIBUTES = 243, 244, (239, 240)
_HAS_ATTRIBUTES, _HAS_TAG, _LATIN_1 = 1 << 9, 1 << 10, 1 << 14
MISSING_INTEGER = -(2**31)
_DEEPEST = 100_000
_TOO_LARGE = "too large"


@dataclass
class RObject:
    value: Any
    """An array of numbers, a `Categorical` of text, or a list of objects."""
    attributes: dict[str, "RObject | None"] = field(default_factory=dict)
    is_logical: bool = False
    unread: str = ""
    """What it is, such as "an R6 object", if some or all of its content is passed over."""

    def texts(self, attribute: str) -> list[str]:
        """An attribute such as `names` or `class`; empty if there is none."""
        return texts_of(self.attributes.get(attribute))


_Steps = Generator[Any, Any, Any]
"""Reads one thing. It yields the `_Steps` of each thing inside it, and is sent what those read."""


def texts_of(item: RObject | None) -> list[str]:
    if item is None or isinstance(item.value, list):
        return []
    return ["" if pd.isna(text) else str(text) for text in np.asarray(item.value).tolist()]


def read(file: Path, encoding: str | None) -> tuple[RObject | None, bool, list[str]]:
    """The file's content, whether it is a workspace of named objects, and any warnings."""
    with source.parsing(file, "an R file"), r_bytes.opened(file) as content:
        lead = re.match(rb"RD[ABX][23]\r?\n", content.peek(6))
        content.take(lead.end() if lead else 0)
        stream = _Stream(content, file, encoding)
        return stream.item(), bool(lead), sorted(stream.notes)


class _Stream:
    def __init__(self, content: r_bytes.Bytes, file: Path, encoding: str | None) -> None:
        self._bytes, self._file = content, file
        form = bytes(content.peek(2))
        self._order = "<" if form == b"B\n" else ">"
        self._words: Iterator[bytes] | None = None
        if form in (b"X\n", b"B\n"):
            content.take(2)
        else:  # Saved with ascii = TRUE.
            self._words = iter(content.rest().splitlines())
            if next(self._words, b"") != b"A":
                raise ValueError("it does not start as R's files do")
        self._references: list[RObject | None] = []
        self.notes: set[str] = set()
        version, _, _ = self._integer(), self._integer(), self._integer()
        native = self._raw(self._integer()).decode() if version == 3 else ""
        self._encoding = encoding or (
            native if re.fullmatch(r"CP\d+|ISO-8859-\d+", native) else None
        )

    def _integer(self) -> int:
        if self._words is not None:
            word = next(self._words)
            return MISSING_INTEGER if word == b"NA" else int(word)
        return int(struct.unpack(self._order + "i", self._bytes.take(4))[0])

    def _length(self) -> int:
        count = self._integer()
        if count == -1:
            count = (self._integer() << 32) + self._integer() % 2**32
        if not 0 <= count <= limits.UNPACKED_BYTES:
            raise ValueError("it is cut short, or damaged")
        return count

    def _raw(self, count: int) -> bytes:
        if self._words is not None:
            return next(self._words).decode("unicode_escape").encode("latin-1")
        return bytes(self._bytes.take(count))

    def _numbers(self, count: int, kind: str) -> Any:
        if self._words is None:
            return np.frombuffer(self._bytes.take(count * int(kind[1])), self._order + kind)
        if kind == "i4":
            return np.array([self._integer() for _ in range(count)], np.int32)
        words = (next(self._words).decode().replace("NA", "nan") for _ in range(count))
        return np.array([float.fromhex(word) if "x" in word else float(word) for word in words])

    def _decoded(self, flags: int, data: bytes) -> str:
        if flags & _LATIN_1:
            return data.decode("cp1252", errors="replace")
        if data.isascii() or (encodings.is_utf8(data) and (flags >> 15 or not self._encoding)):
            return data.decode()
        page, is_sure = (self._encoding, True) if self._encoding else encodings.code_page(data, "R")
        if not is_sure:
            self.notes.add(encodings.doubt(self._file.name, page))
        return data.decode(page, errors="replace")

    def _string(self, flags: int) -> str | None:
        length = self._integer()
        return None if length == -1 else self._decoded(flags, self._raw(length))

    def _strings(self, count: int) -> "pd.Categorical[Any]":
        if count > 200 and self._words is None and self._order == ">":
            quick = self._many_strings(count)
            if quick is not None:
                return quick
        return _categorical(slice(None), [self._string(self._integer()) for _ in range(count)])

    def _many_strings(self, count: int) -> "pd.Categorical[Any] | None":
        """Find every string's start at once, and decode each distinct string once."""
        data = np.frombuffer(self._bytes.peek(64 * count), np.uint8)
        starts = np.flatnonzero(data[3:-4] == _CHARACTERS)
        # A length of 9 looks like a string's flags too, but has those flags just before it.
        is_length = (starts >= 4) & (data[starts - 1] == _CHARACTERS) & (data[starts - 4] == 0)
        starts = starts[(data[starts] == 0) & ~is_length][:count]
        window = np.lib.stride_tricks.sliding_window_view
        sizes = 8 + np.maximum(window(data, 4)[starts + 4].view(">i4")[:, 0].astype(np.intp), 0)
        ends = starts + sizes
        if len(starts) < count or starts[0] or (starts[1:] != ends[:-1]).any() or sizes.max() > 200:
            return None
        width = -(-int(sizes.max()) // 8) * 8
        rows = window(np.append(data[: ends[-1]], np.zeros(width, np.uint8)), width)[starts]
        rows *= np.arange(width, dtype=np.uint8) < sizes.astype(np.uint8)[:, None]
        codes = np.zeros(count, np.int64)
        for part in rows.view(np.uint64).T:
            more, distinct = pd.factorize(np.ascontiguousarray(part))
            codes = pd.factorize(codes * len(distinct) + more)[0]
        example = np.empty(codes.max() + 1, np.intp)
        example[codes] = starts
        texts: list[str | None] = []
        for start in example.tolist():
            flags, length = struct.unpack_from(">ii", data.data, start)
            text = data[start + 8 : start + 8 + length].tobytes()
            texts.append(None if length == -1 else self._decoded(flags, text))
        self._bytes.take(int(ends[-1]))
        return _categorical(codes, texts)

    def item(self) -> RObject | None:
        """The next object. R nests as deeply as a formula is long, so this does not recurse."""
        stack, latest = [self._item()], None
        while stack:
            try:
                stack.append(stack[-1].send(latest))
                latest = None
            except StopIteration as finished:
                stack.pop()
                latest = finished.value
            if len(stack) > _DEEPEST:
                raise ValueError(f"its objects are nested more than {_DEEPEST:,} deep")
        return latest

    def _item(self, flags: int | None = None) -> _Steps:
        flags = self._integer() if flags is None else flags
        kind = flags & 255
        if kind in _CONSTANTS:
            return None
        if kind == _REFERENCE:
            return self._references[(flags >> 8 or self._integer()) - 1]
        if kind == _SYMBOL:
            self._references.append(name := (yield self._item()))
            return name
        if kind in _LINKED:
            return (yield from self._linked(flags))
        if kind == _ALTERNATIVE:
            return (yield from self._alternative())
        if kind == _ENVIRONMENT:
            return (yield from self._environment())
        if kind in _BY_NAME:
            self._references.append(None)
            self._integer()
            yield from self._items(self._length())
            return None
        value = yield from self._value(kind, flags)
        attributes = _by_name((yield self._item())) if flags & _HAS_ATTRIBUTES else {}
        if kind == _S4:  # Its slots are its attributes.
            slots = _named_list(list(attributes), list(attributes.values()))
            slots.unread = "an S4 object"
            return slots
        if value is None or isinstance(value, RObject):
            return value
        item = RObject(value, attributes, kind == _LOGICAL)
        if kind == _LIST and "data.frame" in item.texts("class"):
            is_whole = all(column is None or column.unread != _TOO_LARGE for column in value)
            return item if is_whole else RObject([], unread=_TOO_LARGE)
        return _nested(item) if kind == _LIST and "dim" in attributes else item

    def _items(self, count: int) -> _Steps:
        items = []
        for _ in range(count):
            items.append((yield self._item()))
        return items

    def _value(self, kind: int, flags: int) -> _Steps:
        if kind in (_LOGICAL, _INTEGER, _REAL):
            count, size = self._length(), 8 if kind == _REAL else 4
            if self._words is None and self._bytes.is_too_large(count * size):
                self._bytes.skip(count * size)
                return RObject([], unread=_TOO_LARGE)
            return self._numbers(count, "f8" if kind == _REAL else "i4")
        if kind == _TEXT:
            return self._strings(self._length())
        if kind == _CHARACTERS:
            return np.array([self._string(flags)], dtype=object)
        if kind in (_LIST, _EXPRESSIONS):
            return (yield from self._items(self._length()))
        if kind == _COMPLEX:
            self._numbers(2 * self._length(), "f8")
        elif kind == _RAW and self._words is not None:
            for _ in range(self._length()):
                next(self._words)
        elif kind in (_RAW, *_BUILT_IN):
            self._raw(self._length())
        elif kind in (_POINTER, _WEAK):
            self._references.append(None)
            yield from self._items(2 if kind == _POINTER else 0)
        elif kind == _BYTE_CODE:
            self._integer()
            yield self._skip_byte_code()
        elif kind != _S4:
            raise ValueError(f"it holds an object of the unknown type {kind}")
        return None

    def _environment(self) -> _Steps:
        self._references.append(environment := RObject([], unread="an environment"))
        self._integer()
        *_, attributes = yield from self._items(4)
        classes = set(texts_of(_by_name(attributes).get("class")))
        if "R6" in classes:
            environment.unread = "an R6 object"
        elif classes & {"R6ClassGenerator", "ggproto"}:
            environment.unread = ""  # These are code, and hold no results.
        return environment

    def _linked(self, flags: int) -> _Steps:
        """A pairlist, as a named list."""
        kind, names, items = flags & 255, [], []
        while flags & 255 in _LINKED:
            if flags & _HAS_ATTRIBUTES:
                yield self._item()
            tag = texts_of((yield self._item())) if flags & _HAS_TAG else []
            names.append(tag[0] if tag else "")
            items.append((yield self._item()))
            flags = self._integer()
        if (last := (yield self._item(flags))) is not None:
            names.append("")
            items.append(last)
        return _named_list(names, items) if kind == _PAIRS else None

    def _alternative(self) -> _Steps:
        """A vector that R stored as a recipe, such as 1:1000."""
        about, state, pairs = yield from self._items(3)
        recipe, attributes = texts_of(about.value[0])[0] if about else "", _by_name(pairs)
        if state is not None and recipe in ("compact_intseq", "compact_realseq"):
            count, start, step = state.value
            if self._bytes.is_too_large(2 * 8 * count):  # It must leave room for the data.
                return RObject([], unread=_TOO_LARGE)
            self._bytes.charge(8 * max(int(count), 0))
            values = start + step * np.arange(int(count))
            return RObject(values.astype(np.int64) if "int" in recipe else values, attributes)
        inner = state.value[0] if state and isinstance(state.value, list) and state.value else None
        if inner is not None and recipe == "deferred_string":
            texts = [None if np.isnan(n) else f"{n:.15g}" for n in reals(inner.value).tolist()]
            return RObject(_categorical(np.arange(len(texts)), texts), attributes)
        if inner is not None and "wrap_" in recipe:
            return RObject(inner.value, attributes, inner.is_logical, inner.unread)
        return RObject([], unread="a vector in a package's own form")

    def _skip_byte_code(self) -> _Steps:
        yield self._item()
        for _ in range(self._length()):
            kind = self._integer()
            yield self._skip_byte_code() if kind == _BYTE_CODE else self._skip_compiled_call(kind)

    def _skip_compiled_call(self, kind: int) -> _Steps:
        while kind in (_PAIRS, _CALL, _SHARED_DEFINITION, *_WITH_ATTRIBUTES):
            if kind == _SHARED_DEFINITION:
                self._integer()
                kind = self._integer()
            if kind in _WITH_ATTRIBUTES:
                yield self._item()
            yield self._item()
            yield self._skip_compiled_call(self._integer())
            kind = self._integer()
        if kind == _SHARED_USE:
            self._integer()
        else:
            yield self._item()


def reals(values: Any) -> FloatArray:
    """R's numbers, with NaN for NA. An integer NA, like a plain one, is stored as −2³¹."""
    if values.dtype.kind == "f":
        return np.asarray(values, np.float64)
    return np.where(values == MISSING_INTEGER, np.nan, values)


def _nested(matrix: RObject) -> RObject:
    """A matrix of lists, from sapply() or rbind(), as the list of lists that lapply() gives."""
    dim, dimnames = matrix.attributes["dim"], matrix.attributes.get("dimnames")
    shape = [] if dim is None or isinstance(dim.value, list) else dim.value.tolist()
    if len(shape) != 2 or not 0 < shape[0] * shape[1] == len(matrix.value):
        return matrix
    rows, columns = map(texts_of, dimnames.value) if dimnames else ([], [])
    height, items = shape[0], matrix.value
    if columns and all(re.fullmatch(r"\D*\d+", name) for name in rows):  # A row for each draw.
        return _named_list(rows, [_named_list(columns, items[at::height]) for at in range(height)])
    parts = (items[at : at + height] for at in range(0, len(items), height))
    return _named_list(columns, [_named_list(rows, part) for part in parts])


def _by_name(pairs: RObject | None) -> dict[str, RObject | None]:
    return {} if pairs is None else dict(zip(pairs.texts("names"), pairs.value, strict=True))


def _categorical(codes: Any, texts: list[str | None]) -> "pd.Categorical[Any]":
    merged, distinct = pd.factorize(np.array(texts, dtype=object))
    return pd.Categorical.from_codes(
        merged[codes], pd.Index(distinct, dtype=object), validate=False
    )


def _named_list(names: list[str], items: list[RObject | None]) -> RObject:
    return RObject(items, {"names": RObject(np.array(names, dtype=object))})
