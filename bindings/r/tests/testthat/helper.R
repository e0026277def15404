# With BUNDLESIM set, a command that does not work is a failure.
skip_without_command <- function() {
  skip_if(Sys.getenv("BUNDLESIM") == "" && Sys.which("bundlesim") == "", "no bundlesim command")
}

quietly <- function(code) suppressWarnings(suppressMessages(code))
