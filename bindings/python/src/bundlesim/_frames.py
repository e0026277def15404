"""A data frame as a file for the command."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

import pandas as pd


def _exact(column: pd.Series) -> pd.Series:
    if pd.api.types.is_bool_dtype(column.dtype) and not _is_categorical(column):
        return column.astype("Int8")
    # pandas writes the shortest digits for the type, and the command reads doubles.
    return column.astype("float64") if pd.api.types.is_float_dtype(column.dtype) else column


def _is_categorical(column: pd.Series) -> bool:
    return isinstance(column.dtype, pd.CategoricalDtype)


def _mapping(flags: dict[str, Any]) -> Any:
    given = flags.get("map") or {}
    if isinstance(given, dict):
        return given
    text = Path(given).read_text(encoding="utf-8-sig")
    return json.loads(re.sub(r'("(?:\\.|[^"\\])*")|//.*|/\*(?s:.*?)\*/', r"\1", text))


def write_frame(frame: pd.DataFrame, path: Path, flags: dict[str, Any]) -> Path:
    """Adds to `flags` what the file cannot say: which columns are categories, and their bases."""
    # A panel is often indexed by person and period.
    levels = [name for name in frame.index.names if name is not None and name not in frame]
    frame = frame.reset_index(levels) if levels else frame
    columns = [column for _, column in frame.items()]
    pd.concat(map(_exact, columns), axis=1).to_csv(path, index=False, encoding="utf-8")
    flags.setdefault("decimal", "point")

    bases = {
        str(column.name): str(column.cat.remove_unused_categories().cat.categories[0])
        for column in columns
        if _is_categorical(column) and column.notna().any()
    }
    if bases:
        said = {**_mapping(flags), **flags}
        numeric = said.get("numeric") or []
        for name in numeric.split(",") if isinstance(numeric, str) else numeric:
            bases.pop(name, None)
        flags["base"] = {**bases, **(said.get("base") or {})}
    return path
