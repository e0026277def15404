"""Writes the reference cross-section as Stata files with pandas, a writer that is not ReadStat.

It adds the choice in two labelled forms, and one row with a missing value.
"""

import datetime
from pathlib import Path

import pandas as pd

here = Path(__file__).parent
data = pd.read_csv(here / "../reference/cross_section.csv", float_precision="round_trip")
data = pd.concat([data, data[:1].assign(id=999, s_1=float("nan"))])
data = data.assign(said1=2 - data.d1, said2=2 - data.d2, pick=data.d1 + 2 * data.d2, town="Québec")
data = data.astype({"d1": "int8", "d2": "int8", "x1_2": "float32", "pick": "int16"})
answers = {1: "Yes", 2: "No"}
labels = {"said1": answers, "said2": answers, "pick": dict(enumerate(["none", "d1", "d2", "both"]))}
for version in (114, 118):
    data.to_stata(
        here / f"format{version}.dta",
        version=version,
        write_index=False,
        value_labels=labels,
        time_stamp=datetime.datetime(2000, 1, 1),
    )
