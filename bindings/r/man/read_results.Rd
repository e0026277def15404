\name{read_results}
\alias{read_results}
\alias{report}
\alias{show_page}
\alias{plot.bundlesim_results}
\alias{summary.bundlesim_results}
\alias{as.data.frame.bundlesim_results}
\title{Stored Results}
\description{
  \code{read_results} reads results files, finished or not. \code{report} gives them in any of the
  command's formats, and \code{show_page} shows their web page. \code{plot} draws
  statistics against a factor, or without one gives the report's own plots.
}
\usage{
read_results(paths, ...)
report(results, format = NULL, ...)
show_page(results, viewer = getOption("viewer", utils::browseURL))
\method{plot}{bundlesim_results}(x, y = NULL, ..., out = NULL)
\method{summary}{bundlesim_results}(object, ...)
\method{as.data.frame}{bundlesim_results}(x, ...)
}
\arguments{
  \item{paths}{One results file, or several to set side by side.}
  \item{results, object, x}{What \code{read_results}, \code{\link{run}} or \code{\link{reproduce}}
    returned.}
  \item{format}{Such as \code{"markdown"} or \code{"latex"}; by default text.}
  \item{y}{The factor along the axis, such as \code{"n"} or the name of a constant or an option.}
  \item{out}{A file for the figure, ending in \file{.svg} or \file{.pdf}.}
  \item{viewer}{A function that shows an HTML file.}
  \item{...}{Flags of \command{bundlesim report}, such as \code{statistics}. \code{summary} and
    \code{as.data.frame} ignore them.}
}
\value{
  \code{read_results} returns an object that prints as tables, or in an HTML notebook as a page.
  \item{summary}{A data frame with a row for each statistic of each cell, which \code{summary}
    also returns.}
  \item{replications}{A data frame with a row for each estimate of each fit, which
    \code{as.data.frame} also returns. It is read when it is first used.}
  \item{details}{The report in JSON, as a list.}
  \code{report} returns text, and \code{show_page} the page's path. \code{plot} returns a
  figure, which shows in the viewer or in an HTML notebook when it is printed.
}
\examples{
\dontrun{
results <- read_results("results/published.h5", statistics = c("MBIAS", "RMSE"))
head(results$summary)
report(results, out = "tables.tex")
}
}
