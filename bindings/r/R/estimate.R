# One fit to the user's own data.

plurals <- c(goods = "good", bundles = "bundle", categories = "category")

estimate <- function(data, estimator = NULL, ..., options = list(), quiet = FALSE) {
  flags <- list(estimator = estimator, ...)
  plural <- names(flags) %in% names(plurals)
  names(flags)[plural] <- plurals[names(flags)[plural]]
  flags[["set"]] <- c(as.list(flags[["set"]]), as.list(options))
  fit <- fit_with(data_from(data), flags, quiet)
  warn_of(fit$details$warnings)
  fit
}

fit_with <- function(data, flags, quiet) {
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  inside <- function(name) file.path(folder, name)
  tidy <- function(text) gsub(inside(""), "", text, fixed = TRUE)

  path <- data
  given <- flags
  if (is.data.frame(data)) {
    path <- write_frame(data, inside("data.csv"))
    given <- with_factors(flags, data)
  }
  if (is.list(given[["map"]])) {
    given[["map"]] <- write_text(to_json(given[["map"]]), inside("map.json"))
  }
  words <- c("estimate", path, "--format=json", paste0("--save=", inside(c("fit.txt", "fit.tex"))))
  json <- tidy(call_command(words, given, quiet, tidy = tidy)$text)
  saved <- function(name) structure(tidy(read_text(inside(name))), class = "bundlesim_text")
  structure(
    list(
      details = jsonlite::parse_json(json, simplifyVector = TRUE),
      text = saved("fit.txt"), latex = saved("fit.tex"), data = data, flags = flags
    ),
    class = "bundlesim_fit"
  )
}

# A key of the command's coefficients, by their names.
by_term <- function(fit, key) {
  rows <- fit$details$coefficients
  stats::setNames(as.double(rows[[key]]), rows$name)
}

coef.bundlesim_fit <- function(object, ...) by_term(object, "estimate")

nobs.bundlesim_fit <- function(object, ...) object$details$data$rows

vcov.bundlesim_fit <- function(object, ...) {
  terms <- names(coef(object))
  matrix(as.double(object$details$covariance), length(terms), dimnames = list(terms, terms))
}

# Bootstrap intervals do not follow from standard errors, so another level takes another fit.
confint.bundlesim_fit <- function(object, parm, level = NULL, ...) {
  if (!is.null(level) && !isTRUE(all.equal(level, object$details$options[["level"]]))) {
    flags <- object$flags[!startsWith(names(object$flags), "save")]
    flags[["set"]][["level"]] <- level
    object <- fit_with(object$data, flags, quiet = TRUE)
  }
  ends <- cbind(lower = by_term(object, "lower"), upper = by_term(object, "upper"))
  level <- object$details$options[["level"]]
  if (!is.null(level)) colnames(ends) <- paste(signif(50 + c(-50, 50) * level, 6), "%")
  if (missing(parm)) ends else ends[parm, , drop = FALSE]
}

# The arguments' names are those that table packages pass.
tidy.bundlesim_fit <- function(x, conf.int = TRUE, conf.level = NULL, ...) { # nolint: object_name.
  terms <- data.frame(
    term = names(coef(x)), estimate = coef(x), std.error = by_term(x, "standard_error"),
    row.names = NULL
  )
  terms$statistic <- terms$estimate / terms$std.error
  terms$p.value <- unname(by_term(x, "p_value"))
  if (conf.int) terms[c("conf.low", "conf.high")] <- confint(x, level = conf.level)
  terms
}

glance.bundlesim_fit <- function(x, ...) {
  details <- x$details
  data.frame(
    estimator = details$estimator, criterion = c(details$criterion, NA_real_)[1],
    people = details$data$people, periods = details$data$periods, nobs = nobs(x)
  )
}

print.bundlesim_fit <- function(x, digits = max(3, getOption("digits") - 3), ...) {
  cat(sprintf("%s, fitted to %d people\n\n", x$details$estimator, x$details$data$people))
  print(coef(x), digits = digits)
  cat(sprintf("\nWarning: %s\n", x$details$warnings), sep = "")
  invisible(x)
}

summary.bundlesim_fit <- function(object, ...) {
  table <- cbind(coef(object), by_term(object, "standard_error"))
  colnames(table) <- c("Estimate", "Std. Error")
  structure(
    list(coefficients = cbind(table, confint(object)), text = object$text),
    class = "summary.bundlesim_fit"
  )
}

print.summary.bundlesim_fit <- function(x, ...) {
  print(x$text)
  invisible(x)
}
