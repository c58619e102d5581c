"""Writing a file so that a failure leaves any earlier one whole."""

import os
import shutil
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from bdcea.errors import InputError, unknown


def destination(path: object, suffixes: Collection[str], what: str) -> Path:
    """A path with one of the `suffixes`, checked before the work of filling it begins."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{what}: needs a path to write to, not {type(path).__name__}.")
    file = Path(path).expanduser()
    if file.suffix.lower() not in suffixes:
        raise unknown(f"{what}: cannot write the suffix", file.suffix, suffixes)
    if not file.parent.is_dir():
        raise InputError(f"{what}: there is no folder {str(file.parent)!r} to write in.")
    return file


@contextmanager
def replacing(file: Path) -> Iterator[BinaryIO]:
    """A stream whose bytes take the file's place only once all of them are on the disk."""
    target = file.resolve()
    scratch = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with scratch.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.is_file():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def write(file: Path, content: bytes) -> Path:
    with replacing(file) as stream:
        stream.write(content)
    return file
