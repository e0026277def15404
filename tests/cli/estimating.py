"""What the tests of `estimate` share."""

import csv
import io
import json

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
