"""Other people's tables, which are downloaded once and pinned by hash."""

import hashlib
import os
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

import pandas as pd

from bdcea.errors import InputError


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
        import pooch

        try:
            file = pooch.retrieve(home + name, f"sha256:{digest}", name, pooch.os_cache("bdcea"))
        except (OSError, ValueError) as error:
            reason = (
                "it is not the published file" if "hash" in str(error) else type(error).__name__
            )
            raise InputError(f"{name} could not be downloaded ({reason}). {advice}") from error
    return pd.read_csv(file, keep_default_na=False, encoding_errors="replace")
