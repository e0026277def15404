"""What the tests of `estimate` share."""

import csv
import io
import json

import numpy as np
from conftest import ROOT

REFERENCE = ROOT / "tests/data/reference"
QUICK = ["--set", "bootstrap=0"]


def reference_rows(name="cross_section"):
    """The header, then the rows."""
    return list(csv.reader((REFERENCE / f"{name}.csv").read_text().splitlines()))


def as_text(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return out.getvalue()


def changed(rows, **changes):
    """With a function applied to the cells of each column that is named."""
    header = rows[0]
    return [header] + [[changes.get(h, str)(c) for h, c in zip(header, row)] for row in rows[1:]]


def saved(folder, data):
    """Writes rows, text or bytes, and returns the file's name."""
    data = as_text(data) if isinstance(data, list) else data
    (folder / "data.csv").write_bytes(data.encode() if isinstance(data, str) else data)
    return "data.csv"


def fit(bundlesim, file, *flags):
    return json.loads(bundlesim("estimate", file, "--format", "json", *flags).stdout)


GOODS = "--good a=p_a,q_a --good b=p_b,q_b".split()
PANEL = "--person id --period t".split()


def market(people, periods=1, interaction=0.0, tastes=0.0, seed=1):
    """Columns from a bundle logit, in which a good is worth 3 - p + q + 0.5 inc.

    `periods` may give each person's. `interaction` is a number, or a function of the columns.
    `tastes` is added to the utility of both goods, row by row. z and w are noise.
    """
    rng = np.random.default_rng(seed)
    lengths = np.broadcast_to(periods, people)
    data = {
        "id": np.repeat(np.arange(people), lengths),
        "t": np.concatenate([np.arange(length) for length in lengths]),
    }
    for name in "p_a p_b q_a q_b z_a z_b w inc".split():
        data[name] = rng.normal(size=len(data["id"])).round(4)
    for name in ("p_a", "p_b"):
        data[name] = 3.5 + 1.5 * data[name]
    a, b = (3 - data[f"p_{j}"] + data[f"q_{j}"] + 0.5 * data["inc"] + tastes for j in "ab")
    both = a + b + (interaction(data) if callable(interaction) else interaction)
    choice = (np.array([0 * a, a, b, both]) + rng.gumbel(size=(4, len(a)))).argmax(axis=0)
    return {**data, "a": choice & 1, "b": choice >> 1}


def saved_columns(folder, data):
    return saved(folder, [list(data), *zip(*data.values())])
