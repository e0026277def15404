"""Beta as a ratio of least-squares slopes, with a sandwich interval by the delta method."""

import numpy as np
import pandas as pd

NORMAL_QUANTILE = 1.959964


def fit(data: pd.DataFrame, options: dict[str, float]) -> object:
    """Each good's choice is regressed on its covariates, with slopes that the goods share."""
    x = np.stack([data[[f"x{j}_1", f"x{j}_2"]].to_numpy(float) for j in (1, 2)], axis=1)
    y = data[["d1", "d2"]].to_numpy(float)
    x, y = x - x.mean(axis=0), y - y.mean(axis=0)
    bread = np.linalg.inv(np.einsum("ijk,ijl->kl", x, x))
    slopes = bread @ np.einsum("ijk,ij->k", x, y)
    beta = slopes[1] / slopes[0]
    # A person's two goods are dependent, so their scores are summed.
    scores = np.einsum("ijk,ij->ik", x, y - x @ slopes)
    error = np.linalg.norm(scores @ bread @ [-beta, 1] / slopes[0])
    low, high = beta - NORMAL_QUANTILE * error, beta + NORMAL_QUANTILE * error
    return {"beta": {"value": beta, "lower": low, "upper": high, "standard_error": error}}
