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


def _terms(rows: list[dict[str, Any]], by_regressor: bool) -> pd.DataFrame:
    numbers = ["estimate", "standard_error", "lower", "upper", "p_value"]
    terms = pd.DataFrame(rows, columns=None if rows else ["name", "utility", "regressor", *numbers])
    terms = terms.astype(dict.fromkeys(numbers, float))
    if by_regressor:
        return terms.set_index(terms["utility"] + ": " + terms["regressor"])
    return terms.set_index("name").rename_axis(None)


class Fit:
    """What `estimate` returns, under the names that statsmodels uses.

    `params`, `bse`, `tvalues` and `pvalues` are the estimates, their standard errors, the ratios of
    the two, and the p-values that go with the intervals. `coefficients` and `constants` are data
    frames that also give each one's utility and regressor. `llf` is the log-likelihood, or NaN if
    the estimator has none. `details` is the command's JSON.
    """

    def __init__(
        self,
        data: pd.DataFrame | FilePath,
        flags: dict[str, Any],
        quiet: bool,
        by_regressor: bool = False,
    ) -> None:
        self._data, self._flags, self._by_regressor = data, flags, by_regressor
        with tempfile.TemporaryDirectory() as folder:
            flags = dict(flags)
            if isinstance(data, pd.DataFrame):
                data = write_frame(data, Path(folder, "data.csv"))
            if isinstance(flags.get("map"), dict):
                Path(folder, "map.json").write_text(json.dumps(flags["map"]))
                flags["map"] = Path(folder, "map.json")
            saves = [Path(folder, name) for name in ("fit.txt", "fit.tex")]
            words = ["estimate", os.fspath(data), *(f"--save={path}" for path in saves)]
            texts = [call([*words, "--format=json"], flags, quiet, folder=folder).text]
            texts += [path.read_text(encoding="utf-8", errors="replace") for path in saves]
        details, self._text, self._latex = (text.replace(folder + os.sep, "") for text in texts)
        self.details = json.loads(details)
        self.coefficients = _terms(self.details["coefficients"], by_regressor)
        self.constants = _terms(self.details["constants"], by_regressor)
        self.params = self.coefficients["estimate"].rename(None)
        self.bse = self.coefficients["standard_error"].rename(None)
        self.tvalues = self.params / self.bse
        self.pvalues = self.coefficients["p_value"].rename(None)
        likelihood = self.details["likelihood"]
        self.llf: float = likelihood["log"] if likelihood else float("nan")
        self.nobs: int = self.details["data"]["rows"]

    def conf_int(self, alpha: float | None = None) -> pd.DataFrame:
        """The command's intervals. For another level than the fit's, it fits again."""
        fit = self
        level = self.details["options"].get("level", 0)
        if alpha is not None and abs(1 - alpha - level) > 1e-12:
            options = {**self._flags["set"], "level": round(1 - alpha, 12)}
            unsaved = {key: value for key, value in self._flags.items() if "save" not in key}
            fit = Fit(self._data, {**unsaved, "set": options}, True, self._by_regressor)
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
    by_regressor: bool = False,
    **flags: Any,
) -> Fit:
    """Fits an estimator to a data frame or a file. See `bundlesim estimate --help`.

    With `by_regressor`, the terms have names such as "tv: income" in place of "rho1_2", so that
    those of different models line up in a table.

    >>> estimate(trips, "lad", goods={"beach": ["p_beach"], "camping": ["p_camping"]},
    ...          common=["income"], sign=-1, options={"level": 0.9})  # doctest: +SKIP
    """
    flags = {PLURALS.get(name, name): plain(value) for name, value in flags.items()}
    flags.update(estimator=estimator, set={**flags.get("set", {}), **(options or {})})
    own = data.copy() if isinstance(data, pd.DataFrame) else Path(data).expanduser().absolute()
    fit = Fit(own, flags, quiet, by_regressor)
    warn(fit.details["warnings"])
    return fit
