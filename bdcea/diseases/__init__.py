"""Diseases and risk factors in England, by deprivation quintile.

The data are the University of York's. They are downloaded once, or read from the folder that the
environment variable `BDCEA_DATA_DIR` names.
"""

from bdcea.diseases.benchmark import impacts, percentile
from bdcea.diseases.need import risk_factor, search, shares

__all__ = ["impacts", "percentile", "risk_factor", "search", "shares"]
