"""Seeded, illustrative models. Their results are not evidence."""

from bdcea.examples._screening import screening
from bdcea.examples._smoking import smoking
from bdcea.examples._vaccination import vaccination

__all__ = ["screening", "smoking", "vaccination"]
