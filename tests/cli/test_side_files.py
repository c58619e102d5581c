"""Small files of uptake or of programme costs, which need not hold draws."""

from pathlib import Path

import pytest

GROUPS = "Q1,Q2,Q3,Q4,Q5"
SHARES = "0.3,0.4,0.5,0.6,0.7"


@pytest.mark.parametrize(
    ("flag", "text", "status", "message"),
    [
        ("uptake", f"Measure,{GROUPS}\nUptake,{SHARES}", 0, "Measure"),
        ("uptake", f"Uptake (1 = least deprived)\n\n{GROUPS}\n{SHARES}", 0, "is reversed"),
        ("uptake", f"Uptake (%)\n\n{GROUPS}\n{SHARES}", 0, "read as they stand"),
        ("uptake", f"Statistic,{GROUPS}\nMean,{SHARES}\nSE{',0.01' * 5}", 2, "'SE' are not draws"),
        ("uptake", f"Sex,{GROUPS}\nMale,{SHARES}\nFemale,{SHARES}", 2, "are not draws"),
        ("programme-costs", "Costs (£000)\n\nA,B\n0,44", 0, "read as they stand"),
        ("programme-costs", "Item,B\nStaff,300\nRent,150\nTotal,450", 2, "'Rent' are not draws"),
        ("programme-costs", "A,B\n0,£4.4m", 2, "holds '£4.4m'; it needs a number"),
    ],
)
def test_what_their_titles_and_labels_say(run, flag, text, status, message):
    Path("side.csv").write_text(text + "\n", "utf-8")
    people = "--population england --recipients 9000,9000,9000,9000,9000"
    ended, _, said = run(f"run psa.csv {people} --{flag} side.csv")
    assert ended == status and message in said
