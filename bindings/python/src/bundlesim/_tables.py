"""The command's CSV as data frames."""

from __future__ import annotations

import io
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

TEXT_COLUMNS = (
    "design estimator tuning parameter statistic method run table failure variable constants "
    "interval warnings fit_warnings"
).split()
NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?")


def _settings(text: str) -> dict[str, Any]:
    """Of "h=0.5;kernel=gaussian". A flag counts as 1 or 0."""
    pairs = (item.partition("=")[::2] for item in re.split(r";(?=\w+=)", text) if item)
    words = ((name, {"true": "1", "false": "0"}.get(word, word)) for name, word in pairs)
    return {name: float(word) if NUMBER.fullmatch(word) else word for name, word in words}


def _add_settings(frame: pd.DataFrame) -> None:
    """A column for each constant and each option on a grid. Among numbers, a word is missing."""
    columns: dict[str, pd.Series] = {}
    for source in ("constants", "tuning"):
        table = pd.DataFrame([_settings(text) for text in frame[source].cat.categories])
        for name, values in table.items():
            numbers = values.where(values.map(type) != str).astype(float)
            values = numbers if numbers.notna().any() else values
            column = pd.Series(np.take(values.to_numpy(), frame[source].cat.codes))
            columns[name] = column.fillna(columns[name]) if name in columns else column
    taken = set(frame)
    for name in list(columns):
        frame[f"setting_{name}" if name in taken else name] = columns.pop(name)


def read_frame(source: str | Path) -> pd.DataFrame:
    """From the text itself or from a file, with every number to the last bit."""

    def read(**options: Any) -> pd.DataFrame:
        return pd.read_csv(source if isinstance(source, Path) else io.StringIO(source), **options)

    names = list(read(nrows=0))
    texts = [name for name in names if name in TEXT_COLUMNS and "tuning" in names]
    frame = read(
        float_precision="round_trip",
        dtype=dict.fromkeys(texts, "category"),  # So that all rows share one copy of each text.
        keep_default_na=False,
        na_values={name: [""] for name in names if name not in texts},
        low_memory=isinstance(source, Path),
    )
    if texts:
        _add_settings(frame)
    for name in texts:
        frame[name] = frame[name].astype(object)
    return frame
