"""Beta as a ratio of slopes in a linear probability model, with a bootstrap interval."""

import numpy as np
import pandas as pd


def fit(data: pd.DataFrame, options: dict[str, int]) -> object:
    n = len(data)
    x, y = np.column_stack([np.ones(n), data.x1_1, data.x1_2]), data.d1.to_numpy()
    samples = [np.arange(n), *np.random.randint(n, size=(options["draws"], n))]
    slopes = np.array([np.linalg.lstsq(x[rows], y[rows], rcond=None)[0] for rows in samples])
    beta, *draws = slopes[:, 2] / slopes[:, 1]
    low, high = np.quantile(draws, [0.025, 0.975])
    return {"beta": {"value": beta, "lower": low, "upper": high, "standard_error": np.std(draws)}}
