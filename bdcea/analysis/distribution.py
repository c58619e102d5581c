"""Only for the first release's pickles. The code is in `blocks/distribution.py`."""

from bdcea.analysis.pickled_names import AnyObject, AnyTuple

Flows, HealthImpact = AnyObject, AnyTuple
