"""The `bdcea` program: it chooses the command, and turns errors into short messages."""

from collections.abc import Callable, Sequence

from cyclopts import App, CycloptsError, Parameter

import bdcea
from bdcea.cli.commands import app, demo, populations
from bdcea.cli.console import say, spell_out_missing_signs
from bdcea.cli.diseases_command import diseases
from bdcea.cli.inspect_command import inspect
from bdcea.cli.run_command import run
from bdcea.errors import InputError, MissingExtra, collected_warnings

commands = App(
    name="bdcea",
    help="Bayesian distributional cost-effectiveness analysis.",
    version=bdcea.__version__,
    default_parameter=Parameter(negative=()),
)
for command in (run, inspect, diseases, demo, populations, app):
    commands.command(command)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. Bad input gives a short message and the status 2."""
    spell_out_missing_signs()
    return status_of(
        lambda: commands(
            arguments, exit_on_error=False, print_error=False, result_action="return_value"
        )
    )


def status_of(command: Callable[[], object]) -> int:
    """Carry it out, and print its warnings and any error."""
    problem = None
    with collected_warnings() as doubts:
        try:
            command()
        except BrokenPipeError:
            pass
        except (InputError, MissingExtra, CycloptsError, OSError) as error:
            problem = error
    for doubt in dict.fromkeys(doubts):
        say(f"Warning: {doubt}")
    if problem is not None:
        say(f"Error: {problem}")
    return 0 if problem is None else 2
