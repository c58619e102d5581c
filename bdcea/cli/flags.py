"""From the text of a flag to the value that `analysis.toml` would hold."""

import re
from pathlib import Path
from typing import Any

from bdcea.errors import InputError


def _numbers(tokens: list[str], name: str) -> list[float]:
    words = ",".join(tokens).replace(",", " ").split()
    try:
        if not any(re.fullmatch(r"0\d\d", word) for word in words):
            return [float(word) for word in words]
    except ValueError:
        pass
    raise InputError(
        f"--{name.replace('_', '-')}: found {' '.join(tokens)!r}; it needs numbers between commas "
        "or spaces, with no thousands separators."
    )


def entry(name: str, value: Any) -> Any:
    """A flag's value, as `analysis.toml` would hold it."""
    if name in ("recipients", "wtp_grid", "eta_grid"):
        numbers = _numbers(value, name)
        return numbers[0] if len(numbers) == 1 else numbers
    if name == "opportunity_cost_shares":
        return value[0] if re.fullmatch(r"[a-zA-Z]+", " ".join(value)) else _numbers(value, name)
    if name == "strategies" and len(value) == 1:
        return value[0].split(",")
    if name == "comparisons" and value == ["all"]:
        return "all"
    if name == "columns":
        if not all("=" in word for word in value):
            raise InputError("--columns: needs entries such as effect=QALYs strategy=Regimen.")
        return dict(word.split("=", 1) for word in value)
    if name == "parameters" or (name in ("population", "costs") and Path(value).suffix):
        return Path(value)
    return value
