"""Results, figures and checks in R and Python."""

import json

import pytest
from scripts_support import LANGUAGES
from test_functions import session  # noqa: F401

STUDY = {
    "replications": 4,
    "experiments": [
        {
            "design": "design1",
            "constants": {"eta_scale": [0.1, 1]},
            "n": [150, 200],
            "estimators": [
                {"name": "mrc", "bootstrap": 0, "c1": [0.3, "choose"]},
                {"name": "logit", "constants": [True, False], "label": 'a, "b"'},
            ],
        }
    ],
}


@pytest.mark.parametrize("language", LANGUAGES)
def test_settings_statistics_plots_and_checks(session, tmp_path, language):  # noqa: F811
    (tmp_path / "s.json").write_text(json.dumps(STUDY))
    session(language, {
        "py": """
            import pytest
            results = bs.run("s.json", statistics=["SD", "RMSE"], threads=1)
            assert set(results.summary.statistic) == {"SD", "RMSE"}
            for frame in (results.summary, results.replications):
                rows = frame[frame.tuning == "eta_scale=0.1;c1=0.3"]
                assert set(rows.eta_scale) == {0.1} and set(rows.c1) == {0.3}
                assert set(frame.tuning.str.contains("c1=0.3") == frame.c1.notna()) == {True}
                assert set(frame[frame.estimator == 'a, "b"'].setting_constants) == {0, 1}
            figure = results.plot("eta_scale", statistics="SD", parameters="beta", out="f.pdf")
            assert "eta_scale" in "".join(figure.svg.values()) and "<img" in figure._repr_html_()
            assert "Fits" in bs.check("s.json", no_pilot=True)
            with pytest.warns(bs.BundlesimWarning, match="no interaction"):
                bs.check({"name": "own", "extends": "design1"}, constants={"eta_scale": 0})
            """,
        "R": """
            results <- run("s.json", statistics = c("SD", "RMSE"), threads = 1)
            stopifnot(setequal(results$summary$statistic, c("SD", "RMSE")))
            for (frame in list(results$summary, results$replications)) {
              rows <- subset(frame, tuning == "eta_scale=0.1;c1=0.3")
              stopifnot(nrow(rows) > 0, rows$eta_scale == 0.1, rows$c1 == 0.3)
              stopifnot(grepl("c1=0.3", frame$tuning) == !is.na(frame$c1))
              stopifnot(setequal(frame$setting_constants[frame$estimator == 'a, "b"'], 0:1))
            }
            figure <- plot(results, "eta_scale", statistics = "SD", parameters = "beta",
                           out = "f.pdf")
            stopifnot(any(grepl("eta_scale", readLines(figure[1]))))
            print(figure, viewer = function(page) stopifnot(grepl("<img", readLines(page))))
            stopifnot(grepl("Fits", check("s.json", no_pilot = TRUE)))
            own <- list(name = "own", extends = "design1")
            said <- tryCatch(check(own, constants = c(eta_scale = 0)),
                             bundlesim_warning = conditionMessage)
            stopifnot(grepl("no interaction", said), is.null(attr(said, "class")))""",
    })
    assert (tmp_path / "f.pdf").read_bytes().startswith(b"%PDF")
