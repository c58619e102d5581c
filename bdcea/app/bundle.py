"""A zip of the data and an `analysis.toml` that gives the same numbers through `bdcea run`."""

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from bdcea.frontend import toml_text


def archive(entries: Mapping[str, Any]) -> bytes:
    """The zip's bytes. Each file or table among the entries goes in, under its entry's name."""
    stream, names = io.BytesIO(), dict[Path, str]()

    def packed(name: str, entry: Any) -> Any:
        if isinstance(entry, Mapping):
            return {k: packed(name if k == "file" else k, part) for k, part in entry.items()}
        if isinstance(entry, pd.DataFrame):
            member = f"illustrative_smoking_{name}.csv"
            files.writestr(member, entry.to_csv(index=False, lineterminator="\n"))
            return member
        if isinstance(entry, Path) and entry not in names:
            names[entry] = f"{name}/{entry.name}"
            files.write(entry, names[entry])
        return names[entry] if isinstance(entry, Path) else entry

    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as files:
        files.writestr("analysis.toml", toml_text.document(packed("", entries)))
    return stream.getvalue()
