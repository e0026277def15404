# Stored results, as `bundlesim report` gives them.

read_results <- function(paths, ...) {
  results <- structure(new.env(), class = "bundlesim_results")
  results$paths <- normalizePath(paths, mustWork = FALSE)
  results$selection <- list(...)
  results$details <- jsonlite::parse_json(report(results, "json"), simplifyVector = TRUE)
  results$summary <- read_frame(report(results, "csv"))
  delayedAssign("replications", read_replications(results), assign.env = results)
  warn_of(results$details$warnings)
  results
}

call_report <- function(results, flags, quiet = FALSE) {
  flags <- c(flags, results$selection[setdiff(names(results$selection), names(flags))])
  call_command(c("report", results$paths), flags, quiet)$text
}

report <- function(results, format = NULL, ...) {
  structure(call_report(results, list(format = format, ...)), class = "bundlesim_text")
}

read_replications <- function(results) {
  path <- tempfile(fileext = ".csv")
  on.exit(unlink(path))
  call_report(results, list(format = "replications", out = path), quiet = TRUE)
  read_frame(path = path)
}

show_page <- function(results, viewer = getOption("viewer", utils::browseURL)) {
  page <- write_text(report(results, "html"), tempfile(fileext = ".html"))
  viewer(page)
  invisible(page)
}

# In a frame, so that the page's styles and the notebook's leave each other alone.
framed_page <- function(obj, ...) {
  page <- unclass(report(obj, "html"))
  escapes <- c("&" = "&amp;", "\"" = "&quot;", "<" = "&lt;", ">" = "&gt;", "\n" = "&#10;")
  for (mark in names(escapes)) page <- gsub(mark, escapes[[mark]], page, fixed = TRUE)
  paste0("<iframe srcdoc=\"", page, "\" style=\"width:100%;height:40em;border:0\"></iframe>")
}

knit_results <- function(x, ...) {
  knitr <- asNamespace("knitr")
  if (!knitr$is_html_output(excludes = c("markdown", "gfm"))) return(print(x))
  knitr$asis_output(paste0("\n```{=html}\n", framed_page(x), "\n```\n"))
}

print.bundlesim_text <- function(x, ...) {
  cat(x)
  invisible(x)
}

print.bundlesim_results <- function(x, ...) {
  print(report(x))
  invisible(x)
}

summary.bundlesim_results <- function(object, ...) object$summary

as.data.frame.bundlesim_results <- function(x, ...) x$replications
