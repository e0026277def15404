"""What a fit hands back besides plain numbers: warnings, masks and endless intervals."""

import h5py
import pytest
from scripts_support import LANGUAGES, OUT, fits, needs_python


def stored_warnings(path):
    with h5py.File(path) as file:
        texts = ["", *file["texts"].asstr()]
        return [texts[number] for number in file["estimates"]["warnings"]]


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_fit_keeps_its_own_warnings(bundlesim, scripted, tmp_path, language):
    text = {
        "py": """
            import warnings
            warnings.filterwarnings("ignore", "hushed")
            def fit(data, options):
                for text in ["flat", "hushed", "flat", "slow"][: 4 * (data.x1_1[0] > 0)]:
                    warnings.warn(text)
                return {"beta": data.x1_1[0]}
            """,
        "R": """
            fit <- function(data, options) {
              suppressWarnings(warning("hushed"))
              if (data$x1_1[1] > 0) for (text in c("flat", "flat", "slow")) warning(text)
              list(beta = data$x1_1[1])
            }""",
    }
    bundlesim("run", scripted(language, text, replications=12), "--threads", 1)
    both = {"py": "UserWarning: flat\nUserWarning: slow", "R": "flat\nslow"}[language]
    expected = [both if float(row["estimate"]) > 0 else "" for row in fits(bundlesim)]
    assert stored_warnings(tmp_path / OUT) == expected and 1 < expected.count(both) < 12


@pytest.mark.parametrize("language", LANGUAGES)
def test_an_infinite_interval_keeps_its_estimate(bundlesim, scripted, language):
    text = {
        "py": """
            def fit(data, options):
                far = float("inf")
                return {"beta": dict(value=2, lower=options["sign"] * far, upper=far, se=far)}
            """,
        "R": """
            fit <- function(data, options) {
              list(beta = list(value = 2, lower = options$sign * Inf, upper = Inf, se = Inf))
            }""",
    }
    bundlesim("run", scripted(language, text, replications=1, sign=[-1, 1]))
    whole, empty = fits(bundlesim)
    assert [whole[key] for key in ("estimate", "lower", "upper")] == ["2", "-inf", "inf"]
    assert "holds no number" in empty["failure"]


@needs_python
def test_a_masked_value_is_missing(bundlesim, scripted):
    codes = [
        "np.ma.masked",
        "np.ma.array([3.0], mask=True)",
        "dict(value=1, interval=np.ma.array([0, 2], mask=[0, 1]))",
        "np.ma.array([3.0], mask=False)",
    ]
    text = "import numpy as np\ndef fit(data, options):\n    return {'beta': eval(options['code'])}"
    bundlesim("run", scripted("py", text, replications=1, code=codes))
    assert [row["estimate"] for row in fits(bundlesim)] == ["", "", "", "3"]


@needs_python
def test_spawned_generators_follow_the_replication(bundlesim, scripted):
    text = """
        import numpy as np
        from scipy.stats import qmc
        rng, seeds = np.random.default_rng(1), np.random.SeedSequence(2)
        def fit(data, options):
            return {"beta": qmc.Halton(2, seed=rng).random(4).mean(),
                    "gamma": np.random.default_rng(seeds.spawn(1)[0]).normal(),
                    "rho1": np.random.default_rng(seeds).normal()}
        """
    study = scripted("py", text, replications=4, estimates=["beta", "gamma", "rho1"])
    bundlesim("run", study, "--threads", 1)
    bundlesim("run", study, "--threads", 1, "--shard", "2/2", "--out", "half.h5")
    whole = [row["estimate"] for row in fits(bundlesim)]
    assert [row["estimate"] for row in fits(bundlesim, "half.h5")] == whole[3:6] + whole[9:]
    assert len(set(whole)) == 9  # A generator on the seeds themselves stays as the script made it.
