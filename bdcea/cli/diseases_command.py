"""`bdcea diseases`: find a disease's code, and show who has it."""

import re
import textwrap

import pandas as pd

import bdcea
from bdcea import formats
from bdcea.cli.console import show, working
from bdcea.cli.flags import Many, entry
from bdcea.errors import InputError, collected_warnings, warn

_MOST_SHOWN = 25
_CODES = re.compile(r"[A-Z]\d\d(?:\s*[-–:,;]\s*[A-Z]\d\d)+", re.IGNORECASE)


def diseases(*words: str, ages: Many = None) -> None:
    """Find a disease's ICD-10 codes, and show each deprivation quintile's share of it in England.

    Args:
        words: Everyday words, such as lung cancer; or codes, such as C33-C34.
        ages: The first age, and the age at which to stop, as 45 80.
    """
    from bdcea.cli import messages
    from bdcea.diseases.need import DUPLICATE, GROUPS
    from bdcea.frontend.entries import age_range

    if not (text := " ".join(words).strip()):
        raise InputError('Say which disease, as in: bdcea diseases "lung cancer"')
    span = None if ages is None else age_range(entry("ages", ages))
    with messages.worded_for(messages.interface_terms(["ages"], ["ages"])), working("Looking up"):
        together = _CODES.fullmatch(text)
        labels = {text.upper(): "These codes together"} if together else _labels(text)
        rows = [
            [code, label, *_shares(code, span, lone=len(labels) == 1)]
            for code, label in list(labels.items())[:_MOST_SHOWN]
        ]
    title = "Share of hospital episodes in England, from the most deprived fifth (IMD1)"
    title += f", from age {span[0]:g}" if span else ""
    title += f" to below {span[1]:g}" if span and span[1] else ""
    show(title, pd.DataFrame(rows, columns=["Code", "Disease", *GROUPS, "Counts"]))
    if len(labels) > _MOST_SHOWN:
        print(f"\n{len(labels) - _MOST_SHOWN:,} more match. Add a word to narrow the search.")
    if any(row[-1] for row in rows):
        print("\nSmall counts are censored in the source, which pulls the shares towards equality.")
    print("\n" + textwrap.fill(DUPLICATE, 96))
    flags = f"--disease {rows[0][0].replace(' ', '')}" + (
        f" --ages {' '.join(ages)}" if ages else ""
    )
    print(f"\nTo use the first: bdcea run FILE --population england --recipients TOTAL {flags}")


def _labels(text: str) -> dict[str, str]:
    hits = bdcea.diseases.search(text)["label"]
    if hits.empty:
        raise InputError(
            f"No disease matches {text!r}. Try fewer words, the medical name, or a three-character "
            "ICD-10 code such as C34."
        )
    return {str(code): label for code, label in hits.items()}


def _shares(code: str, ages: list[float] | None, lone: bool) -> list[str]:
    """Each quintile's share, and what is wrong with the counts."""
    try:
        with collected_warnings() as doubts:
            shares = bdcea.diseases.shares(code, ages)
    except InputError as error:
        if not str(error).startswith("codes:") or (lone and "censored" not in str(error)):
            raise
        return ["n/a"] * 5 + ["all censored" if "censored" in str(error) else "none"]
    censored = [doubt for doubt in doubts if "censored" in doubt]
    for doubt in censored if lone else ():
        warn(doubt)
    return [*map(formats.percent, shares), "some censored" if censored else ""]
