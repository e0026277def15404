"""A data frame as a file for the command, in the form that readers/frame.hpp describes."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types

MARK = b"\x89 bundlesim frame 1\n"
FIRST_DAY = np.datetime64("1960-01-01")  # As Stata and SAS count.


def _days(column: pd.Series) -> Any:
    if types.is_timedelta64_dtype(column.dtype):
        return column.to_numpy() / np.timedelta64(1, "D")
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        column = column.dt.tz_convert(None)
    known = column.notna().to_numpy()
    times = np.full(len(column), "NaT", "datetime64[us]")
    times[known] = column.to_numpy()[known].astype("datetime64[us]")
    return (times - FIRST_DAY) / np.timedelta64(1, "D")


def _typed(column: pd.Series) -> tuple[str, bytes]:
    """The type of a column's items, and their bytes."""
    if isinstance(column.dtype, pd.SparseDtype):
        column = column.sparse.to_dense()
    if isinstance(column.dtype, pd.CategoricalDtype):
        levels = pd.Series(column.cat.categories)
        if levels.dtype.kind in "iu":
            levels = pd.Series(pd.array(levels.to_numpy()))  # So that they may be missing.
        if levels.dtype.kind in "iuf":
            return _typed(levels.reindex(column.cat.codes))
    elif column.dtype.kind in "mM" or types.infer_dtype(column) == "date":
        return "double", _days(column).tobytes()
    elif column.dtype.kind == "f":
        name, dtype = ("float", "f4") if str(column.dtype).endswith("32") else ("double", "f8")
        return name, column.to_numpy(dtype, na_value=np.nan).tobytes()
    elif column.dtype.kind in "biu":
        known = column.dropna()
        largest = max(-int(known.min()), int(known.max())) if len(known) else 0
        for name in ("int8", "int64"):
            if largest <= np.iinfo(name).max:
                items = np.full(len(column), np.iinfo(name).min, name)
                items[column.notna().to_numpy()] = known.to_numpy(name)
                return name, items.tobytes()
    texts = ("" if gap else str(item) for item, gap in zip(column, column.isna()))
    joined = "".join(text.replace("\0", " ") + "\0" for text in texts)
    return "text", joined.encode(errors="backslashreplace")


def _vector(role: str, items: pd.Series) -> bytes:
    name, data = _typed(items)
    return f"{role}\0{name}\0".encode() + np.int32(len(items)).tobytes() + data


def _spss_codes(column: pd.Series, labels: dict[Any, str]) -> pd.Series | None:
    """read_spss sorts the labels by alphabet, and keeps their codes apart. This puts them back,
    unless the user has since ordered or renamed the categories."""
    codes = {label: code for code, label in reversed(labels.items())}
    categories = list(column.cat.categories)
    numbers = pd.Series([codes.get(category, category) for category in categories])
    words = [category for category in categories if category in codes]
    if not words or numbers.dtype.kind not in "if":
        return None
    if column.cat.ordered or (words == categories and words != sorted(words)):
        return None
    return numbers.reindex(column.cat.codes)


def _column(column: pd.Series, labels: dict[Any, str]) -> dict[str, pd.Series]:
    """Its vectors, by their roles."""
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return {"values": column}
    if (values := _spss_codes(column, labels)) is not None:
        named = pd.Series(labels)
        return {"values": values, "codes": named.index.to_series(), "labels": named}
    # read_stata makes categories of numbers and words where only some codes have labels.
    categories = column.cat.categories
    role = "order" if types.infer_dtype(categories).startswith("mixed") else "levels"
    return {"values": column, role: pd.Series(pd.Categorical(categories, categories))}


def write_frame(frame: pd.DataFrame, path: Path) -> Path:
    labels = frame.attrs.get("variable_value_labels") or {}
    # A panel is often indexed by person and period.
    levels = [name for name in frame.index.names if name is not None and name not in frame]
    frame = frame.reset_index(levels) if levels else frame
    with path.open("wb") as file:
        file.write(MARK)
        for name, column in frame.items():
            file.write(_vector("name", pd.Series([str(name)])))
            for role, items in _column(column, labels.get(name, {})).items():
                file.write(_vector(role, items))
    return path
