"""The functions that compute each block from checked arrays. They know nothing of tables."""

from bdcea.analysis.pickled_names import AnyObject

State = AnyObject
"""Only for the first release's pickles. Today's is in `analysis/state.py`."""
