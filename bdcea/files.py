"""Writing a file so that a failure leaves any earlier one whole."""

import os
import shutil
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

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
def replacing(file: Path) -> Iterator[Path]:
    """A path to write to, which takes the file's place only once all of it is on the disk."""
    target = file.resolve()
    scratch = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        yield scratch
        with scratch.open("r+b") as stream:
            os.fsync(stream.fileno())
        if target.is_file():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def write(file: Path, content: bytes) -> Path:
    with replacing(file) as scratch:
        scratch.write_bytes(content)
    return file
