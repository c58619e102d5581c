"""How large an analysis may be. Each limit is checked before the memory is asked for."""

from bdcea.errors import InputError

VALUES = 200_000_000
"""Values in one array or table, such as draws × strategies × groups."""
STRATEGIES = 1_000
GROUPS = 20_000
COMPARISONS = 10_000
GRID_POINTS = 200_000
SCENARIOS = 10_000
NAME_LENGTH = 1_000
"""Characters in a name or a title. A spreadsheet's cell must hold several of them whole."""
FILE_BYTES = 2 * 1024**3
UNPACKED_BYTES = 4 * 1024**3
SMALL_FILE_BYTES = 96 * 1024**2
PACKING = 200
"""A file may unpack to `SMALL_FILE_BYTES`, or to `PACKING` times its size if that is more."""
MAGNITUDE = 1e50
"""No number may be larger, and no divisor smaller than its inverse, so products never overflow."""
ETA = 1e6
LONGEST_LIFE = 120
"""Years. More than this for one person is only warned of."""


def check(count: int, limit: int, what: str, advice: str = "") -> None:
    """Refuse `count` of `what` if it is past its limit."""
    if count > limit:
        raise InputError(f"{what}: {count:,} is past the limit of {limit:,}. {advice}".strip())
