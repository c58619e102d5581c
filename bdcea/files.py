"""Finding a file to read, and writing files so that no source and no earlier output is lost."""

import os
import shutil
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from bdcea.errors import InputError, unknown

_sources: dict[str, Path] = {}
"""The files that this process has read as inputs, by their paths in lower case.

A table or a population can be read long before it is analysed, so no one result knows them all.
"""
_waiting: ContextVar[dict[Path, Path] | None] = ContextVar("waiting", default=None)
"""Within `all_or_none`, the scratch file that is to take each file's place."""


def note_source(file: Path) -> None:
    """A saved result may be loaded, changed and saved again, and no command replaces a TOML."""
    if file.suffix.lower() not in (".bdcea", ".toml"):
        _sources[str(file.resolve()).casefold()] = file.resolve()


def source_refusal(file: Path) -> InputError:
    return InputError(
        f"{str(file)!r} is one of the inputs, and would be written over. Choose another name or "
        "folder for the output."
    )


def refuse_if_source(file: Path) -> None:
    key = str(file.resolve()).casefold()
    if key in _sources and not _sources[key].exists():
        del _sources[key]
    elif key in _sources and file.exists() and file.samefile(_sources[key]):
        raise source_refusal(file)


@contextmanager
def located(path: str | os.PathLike[str], suffixes: Collection[str]) -> Iterator[Path]:
    """A file to look into. If it is not there, those beside it with the `suffixes` are named."""
    try:
        file = Path(path).expanduser()
        if not file.is_file():
            beside = file.parent.iterdir() if file.parent.is_dir() else ()
            near = sorted(other.name for other in beside if other.suffix.lower() in suffixes)
            raise unknown(f"The folder {str(file.parent)!r} has no file", file.name, near[:200])
        note_source(file)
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
    refuse_if_source(file)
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
    refuse_if_source(file)
    target, waiting = file.resolve(), _waiting.get()
    scratch = _beside(target)
    try:
        yield scratch
        with scratch.open("r+b") as stream:
            os.fsync(stream.fileno())
        if target.is_file():
            shutil.copymode(target, scratch)
        if waiting is None:
            scratch.replace(target)
        else:
            scratch.replace(waiting.setdefault(target, _beside(target)))
    except OSError as error:
        raise _not_written(file, error) from error
    finally:
        scratch.unlink(missing_ok=True)


def _beside(file: Path) -> Path:
    return file.with_name(f".{uuid.uuid4().hex}.part")


@contextmanager
def all_or_none() -> Iterator[None]:
    """The files that are written within it take their places together, at its end, or none does."""
    waiting: dict[Path, Path] = {}
    token = _waiting.set(waiting)
    try:
        yield
        _put_in_place(waiting)
    finally:
        _waiting.reset(token)
        for scratch in waiting.values():
            scratch.unlink(missing_ok=True)


def _put_in_place(waiting: dict[Path, Path]) -> None:
    """Each earlier file is set aside, and is put back if any new one cannot take its place."""
    earlier: dict[Path, Path] = {}
    placed: list[Path] = []
    try:
        for target, scratch in waiting.items():
            try:
                if target.is_file():
                    earlier[target] = target.replace(_beside(target))
                placed.append(scratch.replace(target))
            except OSError as error:
                raise _not_written(target, error) from error
    except BaseException:
        for target in placed:
            target.unlink()
        for target, aside in earlier.items():
            aside.replace(target)
        raise
    for aside in earlier.values():
        aside.unlink()


def write(file: Path, content: bytes) -> Path:
    with replacing(file) as scratch:
        scratch.write_bytes(content)
    return file
