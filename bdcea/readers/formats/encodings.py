"""From bytes to text, when the file does not say how."""

import codecs
import re
from itertools import islice
from typing import NamedTuple

from bdcea.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_SIGNS = set("£€¥–—‘’“”°±×÷µ·…©®™½²§«»\xa0")
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254")
_PAGES = [*_LATIN_PAGES, "cp1251", "cp1253", "cp850", "mac_roman", "cp932", "cp949", "gbk"]


def checked(encoding: object) -> str:
    try:
        b"a".decode(str(encoding), errors="ignore")
    except (LookupError, ValueError):
        raise InputError(
            f"encoding: found {encoding!r}; it needs a name such as 'utf-8', 'cp1250' or 'cp1251'."
        ) from None
    return str(encoding)


class Text(NamedTuple):
    data: bytes
    """With no byte-order mark."""
    encoding: str = "utf-8"
    guess: str | None = None
    """The encoding in which the file was read, if that was a guess."""


def text(data: bytes, name: str, encoding: str | None = None) -> Text:
    guess = None
    encoding = encoding or _wide_encoding(data)
    if encoding is None and b"\0" not in data and not is_utf8(data):
        encoding, is_sure = code_page(data, name)
        guess = None if is_sure else encoding
    if encoding:
        try:
            data = data.decode(encoding).encode()
        except UnicodeError as error:
            raise InputError(f"{name}: is not in the encoding {encoding} ({error}).") from None
    if b"\0" in data:
        raise InputError(f"{name}: is not text. If it is a workbook, give it the right suffix.")
    return Text(data.removeprefix(codecs.BOM_UTF8), guess=guess)


def doubt(name: str, encoding: str) -> str:
    return (
        f"{name}: is not UTF-8 and was read as {encoding}. If a name looks wrong, give the right "
        "encoding, such as 'cp1250' (Central European), 'cp1251' (Cyrillic) or 'cp1254' (Turkish), "
        "with read_psa(..., encoding=...) or --encoding."
    )


def is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _wide_encoding(data: bytes) -> str | None:
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    head = data[:2000]
    if marked is None and 4 * head.count(0) > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return marked


def code_page(data: bytes, name: str) -> tuple[str, bool]:
    """The likeliest code page, and whether the other likely ones would give the same text."""
    high = bytes(set(data.translate(None, bytes(range(128)))))
    unusual = set(high.decode("cp1252", errors="replace")) - _WESTERN_SIGNS
    if not unusual:
        return "cp1252", True
    lines = b"\n".join(islice((line for line in data.splitlines() if not line.isascii()), 500))
    western = lines.decode("cp1252", errors="replace")
    if all(map(str.isalpha, unusual)) and not re.search(r"[^\W\x00-\x7f]{3}", western):
        letters = "".join(unusual).encode("cp1252")
        return "cp1252", len({letters.decode(page, "replace") for page in _LATIN_PAGES}) == 1
    # Too few letters for statistics are still enough to see words in lower or title case.
    words = re.findall(r"[^\x00-\x7f]+", lines.decode("cp1251", errors="replace"))
    if all(
        re.fullmatch("[\u0401\u0410-\u042f]+|[\u0401\u0410-\u042f]?[\u0430-\u0457]+", w)
        for w in words
    ):
        return "cp1251", False
    from charset_normalizer import from_bytes

    guess = from_bytes(lines, cp_isolation=_PAGES).best()
    if guess is None:
        raise InputError(f"{name}: its encoding is unknown. Name it, or save it as 'CSV UTF-8'.")
    return guess.encoding, False
