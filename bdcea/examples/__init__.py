"""Seeded, illustrative models. Their results are not evidence."""

from bdcea.examples._screening import screening
from bdcea.examples._smoking import smoking

__all__ = ["screening", "smoking"]
