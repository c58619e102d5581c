"""`bdcea inspect`: show how a file is read."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from bdcea import files
from bdcea.cli.console import say, show, working
from bdcea.cli.flags import Many, entry
from bdcea.errors import InputError

if TYPE_CHECKING:
    from bdcea.frontend.inspection import Preview
    from bdcea.frontend.wording import InterfaceTerms


def inspect(
    file: Path,
    /,
    *,
    costs: str | None = None,
    sheet: str | None = None,
    cells: str | None = None,
    where: Many = None,
    arms: Many = None,
    columns: Many = None,
    decimal: str | None = None,
    encoding: str | None = None,
    comparator: str | None = None,
    toml: Annotated[list[Path] | None, Parameter(consume_multiple=True)] = None,
) -> None:
    """Show how a model's output is read, or each of the ways in which it could be.

    Args:
        file: A file of costs and effects.
        costs: The file or sheet with the costs, if they are apart from the effects.
        sheet: The workbook's sheet, or the R file's object.
        cells: The cells of the draws, as B12:K1011, or a defined name.
        where: The rows to keep, as "Scenario=Base case".
        arms: A strategy's name and columns, as "Usual care" effect=H cost=G. Repeat it for each.
        columns: What the file calls a role, as effect=LYs.
        decimal: The file's decimal mark, where it gives no clue.
        encoding: The text's encoding, as cp1250.
        comparator: The strategy that the others are compared with, if it is not the first.
        toml: Write a commented analysis.toml to start from, or a file of the name that follows.
    """
    flags = {name: value for name, value in locals().items() if name not in ("file", "toml")}
    from bdcea.cli import messages, starter
    from bdcea.frontend import inspection

    target = None if toml is None else _new_file(toml)
    if file.suffix.lower() in (".toml", ".bdcea"):
        raise InputError(f"{file.name}: is no model's output. To see what it holds, use bdcea run.")
    terms = messages.interface_terms(flags, flags)
    with messages.worded_for(terms), working(f"Reading {file.name}"):
        options = {name: entry(name, value) for name, value in flags.items() if value is not None}
        own_file = options.pop("costs") if isinstance(options.get("costs"), Path) else None
        seen = inspection.outcomes(file, options, own_file)
        if seen.problem:
            sheets = f" Its sheets or objects are: {', '.join(map(repr, seen.sheets[:30]))}."
            raise InputError(seen.problem + sheets * (len(seen.sheets) > 1))

    if seen.question:
        print(_filled(terms.reworded(seen.question)))
    for number, reading in enumerate(seen.readings, 1):
        if seen.question:
            print(f"\n{_filled(f'Reading {number}: {terms.reworded(reading.title)}')}")
            print(f"Choose it with: {messages.as_flags(reading.options, 'effects', flags)}")
        _describe(reading, terms)
    if seen.question:
        if target is not None:
            raise InputError("--toml: choose a reading first, by adding its flags to the command.")
        return
    [reading] = seen.readings
    if fixed := messages.as_flags(reading.layout, "effects", {}):
        print(f"\nThe flags that say all this, to change if it is wrong:\n  {fixed}")
    if target is not None:
        files.write(target, starter.text(reading, target).encode())
        say(f"Wrote {target}. Edit it, and then run: bdcea run {target}")


def _new_file(names: list[Path]) -> Path:
    if len(names) > 1:
        raise InputError("--toml: takes one name at most. Put the file to inspect before it.")
    target = files.destination(names[0] if names else "analysis.toml", [".toml"], "--toml")
    if target.exists():
        raise InputError(
            f"--toml: {str(target)!r} is there already, and may hold your work. Delete it, or give "
            "another name, as --toml new.toml."
        )
    return target


def _filled(text: str, first: str = "", rest: str = "  ") -> str:
    return textwrap.fill(text, 96, initial_indent=first, subsequent_indent=rest)


def _describe(reading: "Preview", terms: "InterfaceTerms") -> None:
    if reading.summary.empty:
        return
    print(reading.headline)
    for sentence in reading.sentences:
        print(_filled(terms.reworded(sentence), "  - ", "    "))
    show("", reading.summary)
