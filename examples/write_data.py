"""Write the illustrative smoking model's output, and its analysis.toml, to data/."""

from pathlib import Path

import pandas as pd

import bdcea
from bdcea.frontend import toml_text
from bdcea.inputs.outcomes import NOTE

model = bdcea.examples.smoking()
people, recipients = model["population"], model["recipients"]
tables = {
    "outcomes": model["effects"],
    "parameters": model["parameters"].reset_index(),
    "prevalence": pd.DataFrame(recipients.prevalence, columns=people.groups),
    "uptake": pd.DataFrame(recipients.uptake, columns=people.groups),
}
names = {part: f"illustrative_smoking_{part}.csv" for part in tables}
entries = {
    "note": model["effects"].attrs[NOTE],
    "effects": names["outcomes"],
    "parameters": names["parameters"],
    "wtp": model["wtp"],
    "population": {"builtin": "england", "size": people.size.tolist(), "name": people.name},
    "recipients": {"prevalence": names["prevalence"], "uptake": names["uptake"]},
}

folder = Path("data")
folder.mkdir(exist_ok=True)
(folder / "analysis.toml").write_text(toml_text.document(entries), "utf-8")
for part, table in tables.items():
    table.to_csv(folder / names[part], index=False, lineterminator="\n")
