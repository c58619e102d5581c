"""Estimates of the room that text takes, and line breaks, which no backend's library makes."""

import re
from functools import lru_cache

LINE = 1.25
"""Line height, in font sizes."""
_NARROW, _WIDE = set(" .,:;'|!ijlI"), set("mwMW%@—")
_SLIM, _BROAD = set("tfr()[]-/"), set("<>=+#&~^×−●■▲◆▼★")


@lru_cache(maxsize=4096)
def _ems(line: str) -> float:
    def em(letter: str) -> float:
        if letter in _BROAD:
            return 0.88
        if letter in _WIDE or ord(letter) > 0x24FF:
            return 1.0
        if letter in _NARROW or letter in _SLIM:
            return 0.33 if letter in _NARROW else 0.41
        return 0.74 if letter.isupper() else 0.64

    return sum(map(em, line))


def width(text: str, size: float) -> float:
    """Of the longest line, in points, in a wide sans-serif font."""
    return size * max(map(_ems, text.split("\n")))


def height(text: str, size: float) -> float:
    return LINE * size * (text.count("\n") + 1) if text else 0.0


@lru_cache(maxsize=4096)
def wrap(text: str, room: float, size: float) -> str:
    """Break text into lines of at most `room` points, within a word only if it must be.

    >>> wrap("Individual counselling", 80, 10)
    'Individual\\ncounselling'
    """
    if "\n" in text:
        return "\n".join(wrap(line, room, size) for line in text.split("\n"))
    lines: list[str] = []
    for word in re.split(r"(?<!=) (?!=)", " ".join(text.split())):
        if lines and width(f"{lines[-1]} {word}", size) <= room:
            lines[-1] += f" {word}"
            continue
        lines.append("")
        for part in re.split(r"(?<=[_/-])|(?<=\.)(?!\d)", word):
            for piece in [part] if width(part, size) <= room else part:
                if lines[-1] and width(lines[-1] + piece, size) > room:
                    lines.append("")
                lines[-1] += piece
    return "\n".join(lines)


def wrap_label(text: str, room: float, size: float) -> str:
    """A long label breaks before its unit or after its colon, if that takes no more lines.

    >>> wrap_label("Uptake: 0.15 to 0.25", 80, 10)
    'Uptake:\\n0.15 to 0.25'
    """
    plain, parts = wrap(text, room, size), re.split(r" (?=\()|(?<=:) ", text, maxsplit=1)
    parted = "\n".join(wrap(part, room, size) for part in parts)
    return parted if parted.count("\n") == plain.count("\n") else plain
