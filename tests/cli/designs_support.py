"""What the tests of designs, plugins and examples share."""

import csv
import io
import json
from pathlib import Path

import numpy as np

CASES = Path(__file__).resolve().parents[1] / "data/designs"


def write_json(path, value):
    path.write_text(json.dumps(value, indent=1))
    return path


def columns(done):
    """The sample that `generate` printed, by column."""
    header, _, body = done.stdout.partition("\n")
    return dict(zip(header.split(","), np.loadtxt(io.StringIO(body), delimiter=",", ndmin=2).T))


def figures(bundlesim, study, *flags):
    """Runs a study, and returns the rows of its CSV report."""
    out = f"{study.stem}.h5"
    bundlesim("run", study, "--out", out, "--threads", 1, *flags)
    return list(csv.DictReader(io.StringIO(bundlesim("report", out, "--format", "csv").stdout)))
