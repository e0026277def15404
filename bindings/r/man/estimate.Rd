\name{estimate}
\alias{estimate}
\alias{confint.bundlesim_fit}
\alias{tidy.bundlesim_fit}
\alias{tidy}
\alias{glance}
\title{Fit an Estimator to Data}
\description{
  Fits one estimator. The fit has methods for \code{print}, \code{summary}, \code{coef},
  \code{confint}, \code{vcov}, \code{nobs}, \code{logLik}, \code{tidy} and \code{glance}.
}
\usage{
estimate(data, estimator = NULL, ..., options = list(), quiet = FALSE, by_regressor = FALSE)
\method{confint}{bundlesim_fit}(object, parm, level = NULL, constants = FALSE, ...)
\method{tidy}{bundlesim_fit}(x, conf.int = TRUE, conf.level = NULL, constants = FALSE,
  by_regressor = x$by_regressor, ...)
}
\arguments{
  \item{data}{A data frame, an \file{.rds} or \file{.RData} file that holds one, or a file that
    the command reads. A factor that is a regressor becomes indicators, with its first level as the
    base.}
  \item{estimator}{Such as \code{"mrc"} or \code{"logit"}; by default the command chooses.}
  \item{...}{Flags of \command{bundlesim estimate}, such as \code{goods}, \code{common},
    \code{sign} and \code{recommended}. The methods ignore them.}
  \item{options}{The estimator's options, by name.}
  \item{quiet}{Whether to hide progress.}
  \item{by_regressor}{Whether to name the terms as \code{"tv: income"} in place of \code{"rho1_2"},
    so that those of different models line up in a table.}
  \item{constants}{Whether to add a logit's constants. \code{coef} and \code{vcov} take it too.}
  \item{object, x}{A fit.}
  \item{parm}{Names or positions of coefficients; by default all.}
  \item{level, conf.level}{By default that of the fit. Another level fits again, since a bootstrap
    interval does not follow from a standard error.}
  \item{conf.int}{Whether to add the intervals.}
}
\details{
  The \code{p.value} of \code{tidy} comes from the same distribution as the interval.
}
\value{
  A list of class \code{bundlesim_fit}. Its \code{details} are the command's JSON, and its
  \code{text} and \code{latex} are the regression table.
}
\examples{
if (!inherits(try(command_path(), silent = TRUE), "try-error")) {
  fit <- estimate(generate("logit", n = 500), "logit")
  tidy(fit)
}
}
