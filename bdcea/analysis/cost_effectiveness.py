"""Only for the first release's pickles. The code is in `blocks/cost_effectiveness.py`."""

from bdcea.analysis.pickled_names import AnyTuple

Decision = Increment = Joint = AnyTuple
