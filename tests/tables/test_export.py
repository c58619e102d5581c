import json

import pytest


def test_to_dict_is_plain_json(sickle_cell):
    found = sickle_cell.to_dict()
    assert json.loads(json.dumps(found, allow_nan=False)) == found
    assert found["settings"]["eta"] == 10.95
    assert found["impact"][0]["gap_reduction"] == pytest.approx(173.96)
    assert found["impact"][0]["p_gap"] is None
