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
    _refuse_folder(path)
    with files.located(path, FORMATS) as file:
        size = file.stat().st_size
    if not size:
        raise InputError(f"{file.name}: is empty.")
    limits.check(size, limits.FILE_BYTES, f"{file.name}: size in bytes")
    return file


def _refuse_folder(path: str | os.PathLike[str]) -> None:
    try:
        if not (folder := Path(path).expanduser()).is_dir():
            return
    except (OSError, RuntimeError):  # Opening it will say what is wrong.
        return
    name = folder.absolute().name
    # A data set's parts lie in the folder itself, or in folders such as strategy=Drug.
    for _, inner, names in os.walk(folder):
        inner[:] = [each for each in inner if "=" in each]
        if any(FORMATS.get(Path(each).suffix.lower()) == "parquet" for each in names):
            raise InputError(
                f"{name}: is a folder of Parquet files, and one file is needed. If they are parts "
                "of one table, join them in Python with "
                f"pandas.read_parquet({str(folder)!r}).to_parquet('joined.parquet')."
            )
    raise InputError(f"{name}: is a folder, and a file is needed. Name the file inside it.")


def binary_workbook(file: Path) -> InputError:
    return InputError(
        f"{file.name}: is an Excel binary workbook (.xlsb), which cannot be read. In Excel, save a "
        "copy as an Excel Workbook (.xlsx), or as .xlsm to keep its macros."
    )


def kind(file: Path) -> str:
    if file.suffix.lower() == ".xlsb":
        raise binary_workbook(file)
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
