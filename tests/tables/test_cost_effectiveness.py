import pandas as pd

import bdcea


def test_simulation_table_by_hand():
    table = bdcea.dcea(
        [[1, 2], [1, 5]], [[2, 4], [2, 3]], strategies=["A", "B"], wtp=1
    ).simulation_table()
    truth = {
        "net_benefit: A": [-1.0, -1],
        "net_benefit: B": [-2.0, 2],
        "maximum": [-1.0, 2],
        "difference: B vs A": [-1.0, 3],
        "opportunity_loss": [1.0, 0],
        "value_of_information": [-1.0, 2],
    }
    pd.testing.assert_frame_equal(table, pd.DataFrame(truth, pd.RangeIndex(1, 3, name="draw")))
