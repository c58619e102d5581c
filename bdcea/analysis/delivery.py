"""Only for the first release's pickles. The code is in `blocks/delivery.py`."""

from bdcea.analysis.pickled_names import AnyTuple

Delivery = Outcome = AnyTuple
