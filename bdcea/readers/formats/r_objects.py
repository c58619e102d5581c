"""R's vectors, matrices, arrays, data frames and lists, as columns with R paths."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bdcea.errors import InputError, unknown
from bdcea.readers.formats.r_stream import RObject, reals, texts_of

_NAME = r"`(?:[^`\\]|\\.)*`|[^\s$@\[\]`,\"']+"
_QUOTED = r"\"(?:[^\"\\]|\\.)*\"|'(?:[^'\\]|\\.)*'"
_STEP = re.compile(rf"\s*(?:[$@]\s*({_NAME})|\[\[\s*({_QUOTED}|\d{{1,9}})\s*\]\])")
_INDEX = re.compile(rf"\s*({_QUOTED}|\d{{1,9}}|)\s*[,\]]")
_NUMBERED = re.compile(r"\D*\d+")
_FEWEST_ACROSS = 20
DEEPEST = 12
"""Lists inside more lists than this are passed over."""


class Node(NamedTuple):
    """An object, and where it is. The path of the file's own list, or of an .rds, is empty."""

    path: str
    name: str
    item: RObject

    @property
    def is_frame(self) -> bool:
        return isinstance(self.item.value, list) and "data.frame" in self.item.texts("class")

    @property
    def is_list(self) -> bool:
        return isinstance(self.item.value, list) and not self.is_frame

    def members(self) -> Iterator["Node"]:
        """The objects in a list, without those of which nothing could be read."""
        return (m for m in self.all_members() if not m.item.unread or len(m.item.value))

    def all_members(self) -> Iterator["Node"]:
        if not isinstance(self.item.value, list):
            return
        names, seen = self.item.texts("names"), set()
        for at, item in enumerate(self.item.value):
            name = names[at] if at < len(names) else ""
            if not name or name in seen:
                path = f"{self.path}[[{at + 1}]]"
            else:
                plain = re.fullmatch(r"(?:[^\W\d_]|\.(?!\d))[\w.]*", name)
                step = name if plain else "`" + re.sub(r"([`\\])", r"\\\1", name) + "`"
                path = f"{self.path}${step}" if self.path else step
            seen.add(name)
            if item is not None:
                yield Node(path, name or str(at + 1), item)


class Column(NamedTuple):
    path: str
    header: tuple[str, ...]
    cells: "pd.Series[Any]"
    group: str = ""


class Columns(NamedTuple):
    columns: list[Column]
    row_names: "pd.Series[Any] | None" = None

    @property
    def length(self) -> int:
        return len(self.columns[0].cells) if self.columns else 0


def cells(item: RObject) -> "pd.Series[Any]":
    """A vector's values, as R would print them."""
    values, classes = item.value, item.texts("class")
    if isinstance(values, list):
        return pd.Series(["a list"] * len(values), dtype="category")
    if (value_labels := item.attributes.get("labels")) and any("labelled" in c for c in classes):
        names = dict(zip(cells(value_labels), value_labels.texts("names"), strict=False))
        places, used = pd.factorize(cells(RObject(values)))
        if names.keys() & set(used):  # As haven keeps those of Stata and SPSS.
            return pd.Series(np.array([*(names.get(v, v) for v in used), None], object)[places])
    if isinstance(values, pd.Categorical) or values.dtype == object:
        return pd.Series(values)
    if "integer64" in classes:  # The bits of a 64-bit integer, stored where a real number goes.
        whole = values.astype(np.float64).view(np.int64)
        return pd.Series(np.where(whole == -(2**63), np.nan, whole))
    if values.dtype.kind == "f":
        return pd.Series(values.astype(np.float64), copy=False)
    if levels := ["FALSE", "TRUE"] if item.is_logical else item.texts("levels"):
        merged, distinct = pd.factorize(np.array(levels, dtype=object))
        codes = values.astype(np.int64) - (not item.is_logical)
        codes = np.append(merged, -1)[np.where((codes >= 0) & (codes < len(levels)), codes, -1)]
        return pd.Series(pd.Categorical.from_codes(codes, pd.Index(distinct)))
    return pd.Series(reals(values), copy=False)


def _axes(item: RObject) -> tuple[list[int], list[list[str]]]:
    """The length of each dimension, and its names."""
    dim, dimnames = item.attributes.get("dim"), item.attributes.get("dimnames")
    if dim is None or isinstance(dim.value, list) or np.prod(dim.value) != len(item.value):
        shape, names = [len(item.value)], [item.texts("names")]
    else:
        shape = [int(length) for length in dim.value]
        listed = dimnames.value if dimnames and isinstance(dimnames.value, list) else []
        names = [*map(texts_of, listed), *[[]] * len(shape)]
    return shape, [texts if len(texts) == n else [] for n, texts in zip(shape, names, strict=False)]


def _draw_axis(shape: list[int], names: list[list[str]]) -> int:
    """The first, unless another is plainly the draws, as the last is after sapply()."""
    longest = int(np.argmax(shape))
    numbered = [all(map(_NUMBERED.fullmatch, texts)) for texts in names]
    is_long = shape[longest] >= max(_FEWEST_ACROSS, 5 * shape[0])
    return (
        longest if numbered[longest] and (is_long or not numbered[0]) and shape[longest] > 5 else 0
    )


def columns(node: Node) -> Columns:
    """A table's columns; none for a list, or for an array of four dimensions or more."""
    if node.is_frame:
        return _frame_columns(node)
    shape, names = _axes(node.item)
    if isinstance(node.item.value, list) or len(shape) > 3 or not all(shape):
        return Columns([])
    values, along = cells(node.item), _draw_axis(shape, names)
    row_names = pd.Series(names[along], dtype=object) if names[along] else None
    if len(shape) == 1:
        return Columns([Column(node.path, (), values)], row_names)
    others = [axis for axis in range(len(shape)) if axis != along]
    steps, cut = np.cumprod([1, *shape[:-1]]), []
    for place in np.ndindex(*(shape[axis] for axis in others)):
        index, titles = [""] * len(shape), []
        for axis, at in zip(others, place, strict=True):
            index[axis] = str(at + 1)
            titles.append(names[axis][at] if names[axis] else str(at + 1))
        part = values.iloc[int(steps[others] @ place) :: steps[along]].iloc[: shape[along]]
        cut.append(
            Column(f"{node.path}[{','.join(index)}]", (titles[0],), part, "".join(titles[1:]))
        )
    return Columns(cut, row_names)


def _frame_columns(node: Node) -> Columns:
    cut: list[Column] = []
    for member in node.members():
        if member.is_frame or "dim" in member.item.attributes:
            inner = columns(member).columns
            cut += [c._replace(header=(" ".join((member.name, *c.header)),)) for c in inner]
        elif member.is_list and (inner := _by_row(member.item.value)):
            path = member.path if len(inner) == 1 else ""
            cut += [Column(path, (" ".join((member.name, *c.header)),), c.cells) for c in inner]
        else:
            cut.append(Column(member.path, (member.name,), cells(member.item)))
    cut = [column for column in cut if len(column.cells) == len(cut[0].cells)]
    rows = node.item.attributes.get("row.names")
    if not cut or rows is None or len(rows.value) != len(cut[0].cells):
        return Columns(cut)
    row_names = cells(rows)  # Automatic ones are stored as a missing value and a count.
    return Columns(cut, None if row_names.isna().any() else row_names)


def stacked(node: Node) -> Columns:
    """A list with one element for each draw, or for each chain, as one table; else no columns."""
    items = list(node.members())
    is_chains = "mcmc.list" in node.item.texts("class")
    if not node.is_list or not items:
        return Columns([])
    if not is_chains and (len(items) < 5 or not all(_NUMBERED.fullmatch(m.name) for m in items)):
        return Columns([])
    largest = max(items, key=lambda member: len(member.item.value))
    if not is_chains and not largest.is_frame and len(_axes(largest.item)[0]) == 1:
        return Columns(_by_row(node.item.value))
    first = columns(largest)
    if not any(c.cells.dtype.kind == "f" for c in first.columns) or (
        not is_chains and first.length > max(len(items), 12)
    ):
        return Columns([])
    blank = pd.Series(["NA"] * first.length)
    failed = [c._replace(cells=blank) if c.cells.dtype.kind == "f" else c for c in first.columns]
    tables = [
        first._replace(columns=failed)
        if not item or _is_missing(item)
        else columns(Node("", "", item))
        for item in node.item.value
    ]
    headers = [column.header for column in first.columns]
    if any([column.header for column in table.columns] != headers for table in tables):
        return Columns([])

    def joined(parts: Sequence[Any]) -> "pd.Series[Any]":
        return pd.Series(np.concatenate([np.asarray(part) for part in parts]))

    whole = [
        Column("", header, joined([table.columns[at].cells for table in tables]))
        for at, header in enumerate(headers)
    ]
    if is_chains:
        return Columns(whole)
    draws = np.repeat(np.arange(1, len(tables) + 1), [table.length for table in tables])
    named = all(table.row_names is not None for table in tables)
    row_names = joined([table.row_names for table in tables]) if named else None
    return Columns([Column("", ("draw",), pd.Series(draws)), *whole], row_names)


def _is_missing(item: RObject) -> bool:
    """Whether it is a lone NA, as a draw that failed may be."""
    return len(item.value) == 1 and bool(cells(item).isna().all())


def _by_row(items: list[RObject | None]) -> list[Column]:
    """A row for each item, if most hold the same values. A failed draw may hold NA, or nothing."""
    rows = [dict(_single_values(item, ())) for item in items]
    fullest = max(rows, key=len, default={})
    complete = sum(len(row) == len(fullest) for row in rows)
    if 2 * complete <= len(rows) or any(not row.keys() <= fullest.keys() for row in rows):
        return []
    return [Column("", key, pd.Series([row.get(key, "NA") for row in rows])) for key in fullest]


def _single_values(
    item: RObject | None, key: tuple[str, ...], depth: int = 0
) -> Iterator[tuple[tuple[str, ...], Any]]:
    """What unlist() would give, without NA and without long vectors, such as a draw's trace."""
    if item is None or "dim" in item.attributes or depth == DEEPEST:
        return
    names, values = item.texts("names"), item.value
    if len(values) > (500 if names else 12):
        return
    if not isinstance(values, list):
        is_bare = "class" not in item.attributes and values.dtype.kind in "if"
        values = (reals(values) if is_bare else cells(item)).tolist()
    for at, value in enumerate(values):
        step = (names[at],) if at < len(names) else (str(at + 1),) * (len(values) > 1)
        if isinstance(value, RObject):
            yield from _single_values(value, key + step, depth + 1)
        elif not pd.isna(value):
            yield key + step, value


def _unquoted(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text[1:-1]) if text[0] in "`\"'" else text


def find(root: Node, path: str, file: str) -> tuple[Node, Node, str]:
    """The object at an R path, the list that holds it, and any index in single brackets."""
    text = path.strip() if path.strip()[:1] in ("$", "[", "") else "$" + path.strip()
    node, parent, at = root, root, 0
    while step := _STEP.match(text, at):
        members, wanted = list(node.members()), step[1] or step[2]
        if step[2] and wanted.isdigit():
            items = node.item.value if members else []
            chosen = items[int(wanted) - 1] if 0 < int(wanted) <= len(items) else None
            matches = [member for member in members if member.item is chosen]
        else:
            matches = [member for member in members if member.name == _unquoted(wanted)]
        if matches:
            node, parent = matches[0], node
        elif at or _unquoted(wanted) != root.name:
            lead = f"{file}: {node.path + ' ' if node.path else ''}has no object"
            raise unknown(lead, _unquoted(wanted), [member.name for member in members])
        at = step.end()
    return node, parent, text[at:].strip()


def column_at(root: Node, path: str, file: str) -> tuple[Column, Node]:
    """The one column that an R path gives, such as `fit$cost[, 2]`, and the table that it is in."""
    node, parent, index = find(root, path, file)
    cut = columns(node).columns
    if index:
        parts = _INDEX.findall(index[1:])
        if not re.fullmatch(rf"\[(?:{_INDEX.pattern})+", index) or index[-1] != "]":
            raise InputError(f"{file}: {path!r} is not an R path such as psa$cost or cost[, 2].")
        cut = _indexed(node, cut, parts)
    if len(cut) != 1:
        raise InputError(
            f"{file}: {path!r} needs to be one column of draws. For a matrix or a data frame, "
            "say which, as in cost[, 2] or cost[, 'Drug']."
        )
    return cut[0]._replace(path=path), parent if parent.is_frame else node


def _indexed(node: Node, cut: list[Column], parts: list[str]) -> list[Column]:
    if node.is_frame:
        shape, names = [0, len(cut)], [[], [column.header[0] for column in cut]]
    else:
        shape, names = _axes(node.item)
    if len(parts) != len(shape) or parts.count("") != 1 or not cut:
        return []
    index: list[Any] = []
    for part, length, texts in zip(parts, shape, names, strict=True):
        if not part:
            index.append(slice(None))
        elif part.isdigit() and 0 < int(part) <= length:
            index.append(int(part) - 1)
        elif _unquoted(part) in texts:
            index.append(texts.index(_unquoted(part)))
        else:
            return []
    if node.is_frame:
        return [] if parts[0] else [cut[index[1]]]
    places = np.arange(len(node.item.value)).reshape(shape, order="F")[tuple(index)]
    return [Column("", (), cells(node.item).iloc[places])]
