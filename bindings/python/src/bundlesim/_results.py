"""Stored results, as `bundlesim report` gives them."""

from __future__ import annotations

import functools
import html
import io
import json
import os
import tempfile
import webbrowser
from pathlib import Path
from typing import Any

import pandas as pd

from ._command import FilePath, Text, call, warn

TEXT_COLUMNS = (
    "design estimator tuning parameter statistic method run table failure variable constants "
    "interval warnings"
).split()


def read_frame(text: str) -> pd.DataFrame:
    """The command's CSV, with every number to the last bit."""
    frame = pd.read_csv(
        io.StringIO(text),
        float_precision="round_trip",
        dtype=dict.fromkeys(TEXT_COLUMNS, str),
        keep_default_na=False,
        na_values=[""],
        low_memory=False,
    )
    return frame.fillna({name: "" for name in TEXT_COLUMNS if name in frame})


class Results:
    """One results file, or several side by side. It prints as tables, or in a notebook as a page.

    `summary` is a data frame with a row for each statistic of each cell, and `replications` one
    with a row for each estimate of each fit. `details` is the report in JSON.
    """

    def __init__(self, *paths: FilePath, **selection: Any) -> None:
        self.paths = [os.path.abspath(os.path.expanduser(path)) for path in paths]
        self.selection = selection
        self.details = json.loads(self.report("json"))
        self.summary = read_frame(self.report("csv"))
        warn(self.details["warnings"])

    @functools.cached_property
    def replications(self) -> pd.DataFrame:
        return read_frame(self.report("replications"))

    def report(self, format: str | None = None, **flags: Any) -> Text:
        """The report as text, or in another of the command's formats; `out` writes a file."""
        flags = {**self.selection, **flags, "format": format}
        return Text(call(["report", *self.paths], flags).text)

    def show(self) -> None:
        """Opens the page in a browser."""
        with tempfile.NamedTemporaryFile("wb", suffix=".html", delete=False) as page:
            page.write(self.report("html").encode())
        webbrowser.open(Path(page.name).as_uri())

    def __repr__(self) -> str:
        return str(self.report())

    def _repr_html_(self) -> str:
        # In a frame, so that the page's styles and the notebook's leave each other alone.
        page = html.escape(self.report("html"))
        return f'<iframe srcdoc="{page}" style="width:100%;height:40em;border:0"></iframe>'


def read_results(*paths: FilePath, **selection: Any) -> Results:
    """Reads results files, finished or not. Keywords are the flags of `bundlesim report`.

    >>> read_results("results/published.h5", statistics=["RMSE"]).summary  # doctest: +SKIP
    """
    return Results(*paths, **selection)
