\name{bundlesim-package}
\alias{bundlesim-package}
\alias{bundlesim}
\alias{command_path}
\title{Drive the bundlesim Command}
\description{
  The package runs the command \command{bundlesim}, which is installed separately, and returns its
  results as R objects. \code{command_path} returns the command that it uses: the one named by the
  environment variable \env{BUNDLESIM}, or else the one on the path.
}
\usage{
command_path()
}
\details{
  An argument that a function does not name is a flag of the command, with \code{_} for \code{-}.
  \code{TRUE} gives the bare flag. A vector repeats the flag, and a named list repeats it as
  \code{NAME=VALUE}.

  The command's errors become errors of class \code{bundlesim_error}, its warnings become warnings
  of class \code{bundlesim_warning}, and its progress becomes messages. An interrupt stops a run
  and keeps its fits.
}
\value{A path. If there is no command of the right version, an error says how to install one.}
\seealso{\code{\link{estimate}}, \code{\link{run}}, \code{\link{read_results}}}
\examples{
try(command_path())
}
