"""Stored results, as `bundlesim report` gives them."""

from __future__ import annotations

import base64
import functools
import html
import json
import os
import sys
import tempfile
import webbrowser
from pathlib import Path
from typing import Any

import pandas as pd

from ._command import FilePath, Text, call, warn
from ._tables import read_frame


def _browse(page: str) -> None:
    with tempfile.NamedTemporaryFile("wb", suffix=".html", delete=False) as file:
        file.write(page.encode())
    webbrowser.open(Path(file.name).as_uri())


class Figure:
    """Plots, which a notebook shows. `svg` has the text of each, by its name."""

    def __init__(self, svg: dict[str, str]) -> None:
        self.svg = svg

    def show(self) -> None:
        """Opens it in a browser."""
        _browse(self._repr_html_())

    def __repr__(self) -> str:
        return f"<Figure {', '.join(self.svg)}>"

    def _repr_html_(self) -> str:
        packed = (base64.b64encode(text.encode()).decode() for text in self.svg.values())
        return "\n".join(f'<p><img src="data:image/svg+xml;base64,{one}"></p>' for one in packed)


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
        with tempfile.TemporaryDirectory() as folder:
            self._save("replications", path := Path(folder, "fits.csv"))
            return read_frame(path)

    def _save(self, format: str | None, out: FilePath, **flags: Any) -> None:
        flags = {**self.selection, **flags, "format": format, "out": out}
        call(["report", *self.paths], flags, quiet=True)

    def report(self, format: str | None = None, **flags: Any) -> Text:
        """The report as text, or in another of the command's formats; `out` writes a file."""
        flags = {**self.selection, **flags, "format": format}
        return Text(call(["report", *self.paths], flags).text)

    def show(self) -> None:
        """Opens the page in a browser."""
        _browse(self.report("html"))

    def plot(self, x: Any = None, *, out: FilePath | None = None, **flags: Any) -> Figure:
        """Statistics against the factor `x`, or without it the report's own plots.

        A notebook or a console shows the figure, and `out` saves it as .svg or .pdf.

        >>> results.plot("n", statistics="RMSE", lines="estimator")  # doctest: +SKIP
        """
        if out is not None:
            self._save(None, out, x=x, **flags)
        with tempfile.TemporaryDirectory() as folder:
            self._save("svg", folder, x=x, **flags)
            files = sorted(Path(folder).iterdir())
            figure = Figure({file.stem: file.read_text(encoding="utf-8") for file in files})
        if out is None and hasattr(sys, "ps1") and "ipykernel" not in sys.modules:
            figure.show()
        return figure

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
