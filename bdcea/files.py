"""Finding a file to read, and writing one so that a failure leaves any earlier one whole."""

import os
import shutil
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from bdcea.errors import InputError, unknown


@contextmanager
def located(path: str | os.PathLike[str], suffixes: Collection[str]) -> Iterator[Path]:
    """A file to look into. If it is not there, those beside it with the `suffixes` are named."""
    try:
        file = Path(path).expanduser()
        if not file.is_file():
            beside = file.parent.iterdir() if file.parent.is_dir() else ()
            near = sorted(other.name for other in beside if other.suffix.lower() in suffixes)
            raise unknown(f"The folder {str(file.parent)!r} has no file", file.name, near[:200])
        yield file
    except (OSError, RuntimeError) as error:
        raise InputError(f"{str(path)[:200]!r} cannot be opened: {error}") from None


def destination(path: object, suffixes: Collection[str], what: str) -> Path:
    """A path with one of the `suffixes`, checked before the work of filling it begins."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{what}: needs a path to write to, not {type(path).__name__}.")
    file = Path(path).expanduser()
    if file.suffix.lower() not in suffixes:
        raise unknown(f"{what}: cannot write the suffix", file.suffix, suffixes)
    if not file.parent.is_dir():
        raise InputError(f"{what}: there is no folder {str(file.parent)!r} to write in.")
    if file.is_dir():
        raise InputError(f"{what}: {str(file)!r} is a folder. Choose another name for the file.")
    return file


def _not_written(file: Path, error: OSError) -> OSError:
    """The same kind of error, about the user's file and not the scratch one."""
    if file.is_dir():
        advice = "It is a folder; choose another name."
    elif isinstance(error, PermissionError):
        advice = (
            "If it is open in Excel, Word or another program, close it and try again. Otherwise "
            "choose another name, or a folder that you may write in."
        )
    else:
        advice = "Put that right, or choose another place."
    reason = error.strerror or str(error) or "not allowed"
    failure = type(error)(f"{str(file)!r} could not be written ({reason}). {advice}")
    failure.errno = error.errno
    return failure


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
    except OSError as error:
        raise _not_written(file, error) from error
    finally:
        scratch.unlink(missing_ok=True)


def write(file: Path, content: bytes) -> Path:
    with replacing(file) as scratch:
        scratch.write_bytes(content)
    return file
