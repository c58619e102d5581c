"""The labels of draws: a list with an object for each level, such as chain and draw."""

import datetime
import math
import zoneinfo

import numpy as np
import pandas as pd

from bdcea.errors import InputError
from bdcea.inputs.draw_labels import DrawLabels
from bdcea.saved.fields import Arrays, Fields, Json, present

_NUMBERS_AND_TIMES = "biufMm"
_MOST_LEVELS = 32


def write(draws: "DrawLabels | None", arrays: Arrays, place: str) -> list[Json] | None:
    if draws is None:
        return None
    levels = (draws.get_level_values(at) for at in range(draws.nlevels))
    return [_write_level(level, arrays, f"{place}/draws{at}") for at, level in enumerate(levels)]


def _write_level(level: DrawLabels, arrays: Arrays, place: str) -> Json:
    entries = present({"name": None if level.name is None else str(level.name)})
    if isinstance(level, pd.RangeIndex):
        return entries | {"start": level.start, "step": level.step}
    if isinstance(level, pd.DatetimeIndex) and level.tz is not None:
        known = str(level.tz) in zoneinfo.available_timezones()
        entries["time_zone"], level = str(level.tz) if known else "UTC", level.tz_convert(None)
    if (values := np.asarray(level)).dtype.kind in _NUMBERS_AND_TIMES:
        return entries | {"values": arrays.add(place, values)}
    return entries | {"labels": [_plain(label) for label in level.tolist()]}


def _plain(label: object) -> object:
    """A label as JSON. One that is neither a number nor missing becomes its text."""
    label = label.item() if isinstance(label, np.number | np.bool_) else label
    if isinstance(label, float):
        return label if math.isfinite(label) else None
    if label is None or label is pd.NA or label is pd.NaT:
        return None
    return label if isinstance(label, int) else str(label)


def read(fields: Fields, count: int) -> "DrawLabels | None":
    """The entry `draws`, which labels `count` rows."""
    if (listed := fields.optional("draws", fields.items)) is None:
        return None
    fields.require(0 < len(listed) <= _MOST_LEVELS, "draws", f"needs 1 to {_MOST_LEVELS} levels")
    try:
        levels = fields.parts("draws", lambda level: _read_level(level, count))
        fits = all(len(level) == count for level in levels)
        fields.require(fits, "draws", f"needs a label for each of the {count:,} draws")
        return levels[0] if len(levels) == 1 else pd.MultiIndex.from_arrays(levels)
    except InputError:
        raise
    except (ValueError, TypeError, OverflowError, NotImplementedError) as error:
        raise InputError(f"{fields.where('draws')}: cannot label draws ({error}).") from None


def _read_level(fields: Fields, count: int) -> DrawLabels:
    name = fields.optional("name", fields.text)
    if fields.holds("start", int):
        start, step = int(fields.number("start")), fields.number("step")
        in_range = abs(start) + abs(step) * count < 2**63
        fields.require(isinstance(step, int) and step and in_range, "step", "is out of range")
        return pd.RangeIndex(start, start + int(step) * count, int(step), name=name)
    if fields.holds("labels", list):
        labels = fields.items("labels")
        flat = not any(isinstance(label, list | dict) for label in labels)
        fields.require(flat, "labels", "needs texts or numbers")
        # The text type of pandas cannot hold half of a surrogate pair, as an object can.
        odd = any(isinstance(label, str) and not label.isprintable() for label in labels)
        listed: DrawLabels = pd.Index(labels, dtype=object if odd else None, name=name)
        return listed
    values = fields.array("values", _NUMBERS_AND_TIMES, 1)
    level: DrawLabels = pd.Index(values.astype(values.dtype.newbyteorder("=")), name=name)
    if (zone := fields.optional("time_zone", fields.text)) is not None:
        # A computer without this zone in its database shows the same instants in UTC.
        known = zone != "UTC" and zone in zoneinfo.available_timezones()
        level = pd.DatetimeIndex(level).tz_localize("UTC")
        return level.tz_convert(zone if known else datetime.UTC)
    return level
