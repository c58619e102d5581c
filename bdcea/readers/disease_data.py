"""The University of York's hospital episodes and risk factors: fetched once, pinned by hash."""

import hashlib
import os
from pathlib import Path

import pandas as pd

from bdcea.readers import downloads

HOME = (
    "https://raw.githubusercontent.com/bitowaqr/dcea/ddb3ea29c11ba2041cea2f2dc6856899c37b5282/data/"
)
SHA256 = {
    "icd_imd.csv": "725467faf88b9fe4fbe970025d9d67f596fd84efb1f70d333697767cdbe44499",
    "icd10_labs.csv": "eebe552f8ab2588f9aa99f268956e89e1ebe14f0d4928b41cd8d85bbb22924f3",
    "rf_imd.csv": "9046028cad2fa246538157237e5d516c2370d31228a1f48c02a8787d0c03b176",
}


def table(name: str) -> pd.DataFrame:
    return downloads.table(name, HOME, SHA256)


def episodes_at_hand() -> bool:
    """Whether the hospital episodes can be read without a download."""
    if not (folder := os.environ.get("BDCEA_DATA_DIR")):
        import pooch

        folder = pooch.os_cache("bdcea")
    file = Path(folder) / "icd_imd.csv"
    return file.is_file() and hashlib.sha256(file.read_bytes()).hexdigest() == SHA256[file.name]
