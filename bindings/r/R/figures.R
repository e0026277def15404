# The command's plots, for a viewer or a notebook.

# The generic has taken the name x, so the factor along the axis is y.
plot.bundlesim_results <- function(x, y = NULL, ..., out = NULL) {
  flags <- list(x = y, ...)
  if (!is.null(out)) call_report(x, c(flags, out = path.expand(out)), quiet = TRUE)
  folder <- tempfile("figure")
  call_report(x, c(flags, format = "svg", out = folder), quiet = TRUE)
  figure <- structure(dir(folder, full.names = TRUE), class = "bundlesim_figure")
  if (is.null(out)) figure else invisible(figure)
}

figure_html <- function(obj, ...) {
  packed <- vapply(unclass(obj), function(path) jsonlite::base64_enc(read_text(path)), "")
  images <- sprintf("<p><img src=\"data:image/svg+xml;base64,%s\"></p>", gsub("\n", "", packed))
  paste(images, collapse = "\n")
}

knit_figure <- function(x, ...) {
  knitr <- asNamespace("knitr")
  if (!knitr$is_html_output()) return(print(x))
  knitr$asis_output(paste0("\n", figure_html(x), "\n"))
}

print.bundlesim_figure <- function(x, ..., viewer = getOption("viewer", utils::browseURL)) {
  if (interactive() || !missing(viewer)) {
    viewer(write_text(figure_html(x), tempfile(fileext = ".html")))
  } else {
    writeLines(c("There is no viewer; give `out` to keep these figures:", basename(x)))
  }
  invisible(x)
}
