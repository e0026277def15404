\name{run}
\alias{run}
\alias{reproduce}
\alias{generate}
\alias{check}
\title{Monte Carlo Studies and Their Samples}
\description{
  \code{run} runs a study, or goes on with it. \code{reproduce} computes the paper's tables.
  \code{generate} draws one sample of a design. \code{check} shows what a study or a design implies,
  with a study's time and memory, and stores nothing.
}
\usage{
run(study, ..., statistics = NULL, quiet = FALSE)
reproduce(tables = NULL, ..., statistics = NULL, quiet = FALSE)
generate(design, n, ..., constants = NULL)
check(subject, ..., constants = NULL)
}
\arguments{
  \item{study}{A list with the keys of a study file, the path of such a file, or the name of a
    shipped study.}
  \item{tables}{Some of the paper's tables, such as \code{c("1A", "3B")}; by default all.}
  \item{design}{A design's name, the path of a JSON file or a script, or a list.}
  \item{subject}{A study or a design, in any of those forms.}
  \item{statistics}{Those that the results show, such as \code{c("RMSE", "SD")} or \code{"all"}.}
  \item{n}{The number of people.}
  \item{constants}{The design's constants, by name.}
  \item{...}{Flags of the command, such as \code{replications}, \code{seed} and \code{out}.}
  \item{quiet}{Whether to hide progress.}
}
\details{
  Among a study's \code{estimators}, a function of \code{data} and \code{options} can stand for an
  estimator, or be the \code{script} of an entry. It runs in other R processes, with copies of the
  values and functions that it names and the packages that it uses. It returns each coefficient by
  name, as a number or as a list with \code{value}, \code{lower}, \code{upper} and
  \code{standard_error}. Before a run it is called on a trial sample both here and there, and the
  run stops if the two differ.

  Without \code{out}, the results of a list go to a file in \file{results} that is named for the
  study's content. The same call therefore resumes, and an edited function has only its own fits
  made again.
}
\value{\code{generate} returns a data frame, and \code{check} text. The others
  return what \code{\link{read_results}} does.}
\examples{
if (!inherits(try(command_path(), silent = TRUE), "try-error")) {
  ratio <- function(data, options) {
    slopes <- coef(lm(d1 ~ x1_1 + x1_2, data))
    list(beta = slopes[3] / slopes[2])
  }
  study <- list(experiments = list(design = "design1", n = 200, estimators = list(ratio = ratio)))
  run(study, replications = 10, threads = 1, out = tempfile(fileext = ".h5"))
}
}
