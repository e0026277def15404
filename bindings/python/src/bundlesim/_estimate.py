"""One fit to the user's own data."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ._command import FilePath, Text, call, plain, warn
from ._frames import write_frame

PLURALS = {"goods": "good", "bundles": "bundle", "categories": "category"}


class Fit:
    """What `estimate` returns, under the names that statsmodels uses.

    `params` and `bse` are the estimates and standard errors, and `coefficients` is a data frame
    that also says which columns each belongs to. `details` is the command's JSON.
    """

    def __init__(self, data: pd.DataFrame | FilePath, flags: dict[str, Any], quiet: bool) -> None:
        self._data, self._flags = data, flags
        with tempfile.TemporaryDirectory() as folder:
            flags = dict(flags)
            if isinstance(data, pd.DataFrame):
                data = write_frame(data, Path(folder, "data.csv"), flags)
            if isinstance(flags.get("map"), dict):
                Path(folder, "map.json").write_text(json.dumps(flags["map"]))
                flags["map"] = Path(folder, "map.json")
            saves = [Path(folder, name) for name in ("fit.txt", "fit.tex")]
            words = ["estimate", os.fspath(data), *(f"--save={path}" for path in saves)]
            texts = [call([*words, "--format=json"], flags, quiet, folder=folder).text]
            texts += [path.read_text(encoding="utf-8", errors="replace") for path in saves]
        details, self._text, self._latex = (text.replace(folder + os.sep, "") for text in texts)
        self.details = json.loads(details)
        numbers = ["estimate", "standard_error", "lower", "upper"]
        self.coefficients = (
            pd.DataFrame(self.details["coefficients"])
            .astype(dict.fromkeys(numbers, float))
            .set_index("name")
            .rename_axis(None)
        )
        self.params = self.coefficients["estimate"].rename(None)
        self.bse = self.coefficients["standard_error"].rename(None)
        self.nobs: int = self.details["data"]["rows"]

    def conf_int(self, alpha: float | None = None) -> pd.DataFrame:
        """The command's intervals. For another level than the fit's, it fits again."""
        fit = self
        level = self.details["options"].get("level", 0)
        if alpha is not None and abs(1 - alpha - level) > 1e-12:
            options = {**self._flags["set"], "level": round(1 - alpha, 12)}
            unsaved = {key: value for key, value in self._flags.items() if "save" not in key}
            fit = Fit(self._data, {**unsaved, "set": options}, quiet=True)
        return fit.coefficients[["lower", "upper"]].rename(columns={"lower": 0, "upper": 1})

    def cov_params(self) -> pd.DataFrame:
        """The covariance of the estimates; NaN where it is unknown."""
        names = self.params.index
        return pd.DataFrame(self.details["covariance"], index=names, columns=names, dtype=float)

    def summary(self) -> Text:
        """The command's regression table, with its notes and warnings."""
        return Text(self._text)

    def as_latex(self) -> Text:
        return Text(self._latex)

    def __repr__(self) -> str:
        return self._text


def estimate(
    data: pd.DataFrame | FilePath,
    estimator: str | None = None,
    *,
    options: Mapping[str, Any] | None = None,
    quiet: bool = False,
    **flags: Any,
) -> Fit:
    """Fits an estimator to a data frame or a file. See `bundlesim estimate --help`.

    >>> estimate(trips, "lad", goods={"beach": ["p_beach"], "camping": ["p_camping"]},
    ...          common=["income"], sign=-1, options={"level": 0.9})  # doctest: +SKIP
    """
    flags = {PLURALS.get(name, name): plain(value) for name, value in flags.items()}
    flags.update(estimator=estimator, set={**flags.get("set", {}), **(options or {})})
    own = data.copy() if isinstance(data, pd.DataFrame) else Path(data).expanduser().absolute()
    fit = Fit(own, flags, quiet)
    warn(fit.details["warnings"])
    return fit
