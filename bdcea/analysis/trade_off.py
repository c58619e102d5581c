"""Only for the first release's pickles. The code is in `blocks/trade_off.py`."""

from bdcea.analysis.pickled_names import AnyTuple

Profile = Terms = Turn = WeightedIcer = AnyTuple
