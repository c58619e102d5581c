"""Only for the first release's pickles. The code is in `blocks/welfare.py`."""

from bdcea.analysis.pickled_names import AnyTuple

Welfare = WelfareImpact = AnyTuple
