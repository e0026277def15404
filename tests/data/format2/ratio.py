from typing import Any


def fit(data: Any, options: Any) -> dict[str, Any]:
    slopes = [data.d1.cov(data[x]) / data[x].var() for x in ("x1_1", "x1_2")]
    beta = slopes[1] / slopes[0]
    return {"beta": {"estimate": beta, "lower": beta - options["w"], "upper": beta + options["w"]}}
