"""The library's messages in the terms of another interface: flags, keys of a file, or controls."""

import ast
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

_QUOTED = r"""'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*\""""
_LITERAL = (
    rf"""{_QUOTED}|\{{(?:{_QUOTED}|[^{{}}'"]|\{{(?:{_QUOTED}|[^{{}}'"])*\}})*\}}"""
    rf"""|\[(?:{_QUOTED}|[^][ '"]| )*\]|\.\.\.|True|False|None|-?\d+(?:\.\d+)?"""
)
_PART = re.compile(
    rf"(?<![\w.-])(?P<argument>[a-z_]+)=(?P<value>{_LITERAL})?"
    rf"|(?<!\w)(?:{_QUOTED})(?!\w)"
    r"|`(?P<marked>[a-z_]+)`"
    r"|(?<![\w./\\-])(?P<joined>[a-z]+(?:_[a-z]+)+)(?![\w(]|\.\w)"
)
_LEAD = re.compile(r"(^(?:In|No result for) scenario .*?: |^)((?:[a-z_]+ )?[a-z_]+)(?=:| for | ')")

_PYTHON_ONLY = {
    r"bdcea\.read_table\(sheet=, cells=\)": "sheet= and cells=",
    r"bdcea\.read_(?:table|psa)\((?:\.\.\., )?(\w+=[^()]*)\)": r"\1",
    r" to (?:bdcea\.)?(?:dcea|read_psa|read_table)\(\)": "",
    r",? or call \w+\([^()]*\)": "",
    r" \(--\w+ on the command line\)": "",
    r" Pass those, or programme_costs=None\.": "",
    r" Pass your own function as `study`\.": "",
    r" If it is a category, pass it as a pandas Categorical\.": "",
    r", or pass (?:a )?plain (?:list|arrays?)[^.]*": "",
    r" To pair the rows as they stand, pass a plain array or a dict of them\.": "",
    r"\bsubgroups\(\)": "the table of subgroups",
}


class InterfaceTerms(NamedTuple):
    terms: Mapping[str, str]
    """What this interface calls each of the library's arguments."""
    spell: Callable[[str, Any], str]
    """How an argument is given a value here."""
    phrases: Mapping[str, str]
    """Patterns of advice that only Python can follow, and what to say in their place."""

    def reworded(self, message: str, *, subject: bool = True) -> str:
        """The user's own names stand in quotes, and are left as they are.

        `subject=False` also leaves the plain word that a message starts with.

        >>> spell = lambda name, value: f"--{name} {value}"
        >>> interface = InterfaceTerms({"wtp_grid": "--wtp-grid"}, spell, {})
        >>> interface.reworded("wtp_grid: found 'wtp_grid'. Give wtp_grid=5 to dcea().")
        "--wtp-grid: found 'wtp_grid'. Give --wtp_grid 5."
        """
        for pattern, words in {**self.phrases, **_PYTHON_ONLY}.items():
            message = re.sub(pattern, words, message)
        message = _LEAD.sub(self._lead, message, count=1) if subject else message
        return _PART.sub(self._part, message)

    def _lead(self, match: re.Match[str]) -> str:
        first, _, rest = match[2].partition(" ")
        shortened = f"{self.terms.get(first, first)} {rest}".rstrip()
        return match[1] + self.terms.get(match[2], shortened)

    def _part(self, match: re.Match[str]) -> str:
        name = match["argument"] or match["marked"] or match["joined"]
        if name not in self.terms or (match["marked"] in _COLUMNS):
            return match[0]
        if match["value"] in (None, "...", "None"):
            return self.terms[name]
        try:
            return self.spell(name, _dots(ast.literal_eval(match["value"])))
        except (ValueError, SyntaxError, TypeError, AttributeError):
            return self.terms[name]


_COLUMNS = ("age", "sex", "size")
"""In backticks these are the columns of a table, and not arguments."""


def _dots(value: Any) -> Any:
    if isinstance(value, dict):
        return {_dots(key): _dots(item) for key, item in value.items()}
    return "..." if value is ... else value
