"""Placeholders for the classes that the first release's pickles name, and that have since gone.

`pickle` looks each class up by its module and name. So `cost_effectiveness.py`, `delivery.py`,
`distribution.py`, `trade_off.py` and `welfare.py` stay in this folder, and hold only those names.
"""

from typing import Self


class AnyObject:
    """Takes whatever attributes the pickle gives it."""


class AnyTuple(tuple[object, ...]):
    """Takes the fields of a named tuple of any length."""

    def __new__(cls, *values: object) -> Self:
        return super().__new__(cls, values)
