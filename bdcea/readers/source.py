"""Finding a file, telling its format, and refusing one that is too large."""

import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bdcea import files, limits
from bdcea.errors import InputError, MissingExtra, unknown

FORMATS = {
    **dict.fromkeys([".csv", ".tsv", ".tab", ".txt"], "text"),
    **dict.fromkeys([".xlsx", ".xlsm", ".xls", ".ods"], "workbook"),
    **dict.fromkeys([".parquet", ".pq"], "parquet"),
    **dict.fromkeys([".rdata", ".rda", ".rds"], "r"),
    ".dta": "stata",
}


def existing(path: object) -> Path:
    """The path of a file that is there, is not empty and is within the limit."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"A file's path is needed, not {type(path).__name__}.")
    with files.located(path, FORMATS) as file:
        size = file.stat().st_size
    if not size:
        raise InputError(f"{file.name}: is empty.")
    limits.check(size, limits.FILE_BYTES, f"{file.name}: size in bytes")
    return file


def kind(file: Path) -> str:
    if file.suffix.lower() == ".bdcea":
        raise InputError(f"{file.name}: is a saved result. Open it with bdcea.load().")
    if file.suffix.lower() not in FORMATS:
        raise unknown(f"{file.name}: no reader takes the suffix", file.suffix, FORMATS)
    return FORMATS[file.suffix.lower()]


def most_unpacked(file: Path) -> int:
    """A small file may not unpack to a great deal, however it is packed."""
    allowed = max(limits.SMALL_FILE_BYTES, limits.PACKING * file.stat().st_size)
    return min(limits.UNPACKED_BYTES, allowed)


def check_unpacked(size: int, file: Path, advice: str = "") -> None:
    limits.check(
        size,
        most_unpacked(file),
        f"{file.name}: unpacked size in bytes",
        advice or "Save only the model's output, or save it without compression.",
    )


def open_zip(file: Path) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(file)
    try:
        check_unpacked(sum(member.file_size for member in archive.infolist()), file)
    except InputError:
        archive.close()
        raise
    return archive


@contextmanager
def parsing(file: Path, what: str) -> Iterator[None]:
    """Turn whatever another library raises on a damaged file into an error that names the file."""
    try:
        yield
    except (InputError, MissingExtra, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in compiled code is not an Exception.
        reason = str(error).strip()[:200] or type(error).__name__
        raise InputError(f"{file.name}: cannot be read as {what} ({reason}).") from error
