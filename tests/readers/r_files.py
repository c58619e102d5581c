"""A small writer of R's serialisation format, for objects that the rdata package cannot write."""

import gzip
import struct
from typing import NamedTuple

import numpy as np
import pandas as pd

END = struct.pack(">i", 254)


class R(NamedTuple):
    """A value with attributes, such as `R([1.0], {"class": "integer64"})`."""

    value: object
    attributes: dict


class Raw(bytes):
    """An item that is serialised already."""


NA = Raw(struct.pack(">iii", 10, 1, -(2**31)))


def _integers(*values):
    return struct.pack(f">{len(values)}i", *values)


def _text(text):
    """Bytes are written as they are, with no mark for their encoding."""
    data = text if isinstance(text, bytes) else text.encode()
    return _integers(9 if isinstance(text, bytes) else 9 | 8 << 12, len(data)) + data


def _pairs(members):
    tagged = (_integers(2 | 1 << 10, 1) + _text(name) + item(v) for name, v in members.items())
    return b"".join(tagged) + END


def _column(column):
    if isinstance(column.dtype, pd.CategoricalDtype):
        levels = np.array(column.cat.categories, dtype=object)
        return R(column.cat.codes.to_numpy() + 1, {"levels": levels, "class": "factor"})
    return column.to_numpy()


def frame(columns, rows):
    return R(columns, {"class": "data.frame", "row.names": np.array([-(2**31), -rows])})


def environment(members, classes=None):
    attributes = _pairs({"class": np.array(classes, object)}) if classes else END
    return Raw(_integers(4, 0, 253) + _pairs(members) + END + attributes)


def formula(terms):
    """x + x + ..., in which each sum is a call inside the next."""
    plus, name = (_integers(1) + _text(symbol) for symbol in "+x")
    opening, closing = _integers(6) + plus + _integers(2), _integers(2) + name + END
    return Raw(opening * terms + name + closing * terms)


def recipe(name, state):
    """A vector that R stores as the way to make it."""
    return Raw(_integers(238, 2, 1) + _text(name) + END + item(state) + END)


def as_character(values):
    """What as.character() gives for numbers, which R turns into text only when it must."""
    return recipe("deferred_string", Raw(_integers(2) + item(values) + item(np.array([0]))))


def item(value, attributes=None):
    attributes = dict(attributes or {})
    if isinstance(value, Raw) or value is None:
        return value or END
    if isinstance(value, R):
        return item(value.value, value.attributes | attributes)
    if isinstance(value, pd.DataFrame):
        return item(frame({name: _column(value[name]) for name in value}, len(value)), attributes)
    if isinstance(value, dict):
        return item(list(value.values()), {"names": np.array(list(value), object)} | attributes)
    if isinstance(value, list):
        kind, length, body = 19, len(value), b"".join(map(item, value))
    else:
        array = np.array([value], object) if isinstance(value, str | bytes) else np.asarray(value)
        attributes |= {"dim": np.array(array.shape)} if array.ndim > 1 else {}
        flat = array.ravel("F")
        kind, length = {"f": 14, "i": 13}.get(flat.dtype.kind, 16), len(flat)
        stored = {14: ">f8", 13: ">i4"}.get(kind)
        body = flat.astype(stored).tobytes() if stored else b"".join(map(_text, flat))
    flags = kind | bool(attributes) << 9
    return _integers(flags, length) + body + (_pairs(attributes) if attributes else b"")


def save(path, value, encoding=None):
    """An .rds, or a workspace of a dict's members. With an `encoding`, it is in format 3."""
    version = _integers(2, 0x40300, 0x20300)
    if encoding:
        version = _integers(3, 0x40300, 0x30500, len(encoding)) + encoding.encode()
    is_workspace = path.suffix != ".rds"
    lead = f"RDX{2 + bool(encoding)}\n".encode() * is_workspace
    path.write_bytes(
        gzip.compress(lead + b"X\n" + version + (_pairs if is_workspace else item)(value), 1)
    )
    return path
