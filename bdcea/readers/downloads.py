"""Other people's tables, which are downloaded once and pinned by hash."""

import hashlib
import os
import time
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

import pandas as pd

from bdcea.errors import InputError

PAUSES = (0.5, 2.0)
"""Seconds to wait before each further attempt at a download."""


def table(name: str, home: str, sha256: Mapping[str, str]) -> pd.DataFrame:
    """One of the files at `home`, from the cache or from the folder that BDCEA_DATA_DIR names."""
    return _read(name, os.environ.get("BDCEA_DATA_DIR"), home, sha256[name], tuple(sha256)).copy()


@lru_cache(maxsize=8)
def _read(
    name: str, folder: str | None, home: str, digest: str, files: tuple[str, ...]
) -> pd.DataFrame:
    advice = (
        f"Download {', '.join(files)} from {home} into a folder, unchanged, and set the "
        "environment variable BDCEA_DATA_DIR to that folder."
    )
    if folder:
        file = Path(folder) / name
        if not file.is_file():
            raise InputError(f"BDCEA_DATA_DIR holds no {name}. {advice}")
        if hashlib.sha256(file.read_bytes()).hexdigest() != digest:
            raise InputError(f"{name} in BDCEA_DATA_DIR is not the published file. {advice}")
    else:
        try:
            file = _downloaded(home, name, digest)
        except (OSError, ValueError) as error:
            raise InputError(
                f"{name} could not be downloaded: {_reason(error)}. {advice}"
            ) from error
    return pd.read_csv(file, keep_default_na=False, encoding_errors="replace")


def _downloaded(home: str, name: str, digest: str) -> Path:
    """The file in the cache. A busy server or a broken connection is tried again."""
    import pooch

    def fetch() -> Path:
        return Path(pooch.retrieve(home + name, f"sha256:{digest}", name, pooch.os_cache("bdcea")))

    for pause in PAUSES:
        try:
            return fetch()
        except OSError as error:
            if 400 <= _status(error) < 500 and _status(error) not in (408, 429):
                raise
        time.sleep(pause)
    return fetch()


def _status(error: Exception) -> int:
    return int(getattr(getattr(error, "response", None), "status_code", 0))


def _reason(error: Exception) -> str:
    if status := _status(error):
        return f"the server answered with error {status}"
    if isinstance(error, ValueError) and "hash" in str(error):
        return "it is not the published file"
    return getattr(error, "strerror", None) or "the server could not be reached"
