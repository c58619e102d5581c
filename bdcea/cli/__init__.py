"""The command line. It is thin: every number comes from the library."""

from bdcea.cli.commands import app, demo, populations
from bdcea.cli.diseases_command import diseases
from bdcea.cli.inspect_command import inspect
from bdcea.cli.program import main
from bdcea.cli.run_command import run

__all__ = ["app", "demo", "diseases", "inspect", "main", "populations", "run"]
