"""England's life table and quality of life by age and sex, as the QALY shortfall calculator of the
Universities of York and Sheffield has them (MIT licence, © 2023 Paul Schneider).

The life table is the Office for National Statistics' for 2017–19. The EQ-5D-3L norms are those of
Hernández Alava, Pudney and Wailoo (2022), from the Health Survey for England 2014.
"""

import pandas as pd

from bdcea.readers import downloads

HOME = (
    "https://raw.githubusercontent.com/bitowaqr/shortfall/"
    "91545ecf4898e858ec4fa5e6f14f37b108687c80/app/data/"
)
FILE = "ref_df_appended.csv"
SHA256 = {FILE: "8fd245abe28424c36c22eab0f02798c86821eb490ac4305ce1b8f0f468c3f12a"}


def table() -> pd.DataFrame:
    published = downloads.table(FILE, HOME, SHA256)
    return published[["age", "sex", "lx", "dx"]].assign(utility=published["dsu_2014"])
