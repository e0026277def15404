# One fit to the user's own data.

plurals <- c(goods = "good", bundles = "bundle", categories = "category")

estimate <- function(data, estimator = NULL, ..., options = list(), quiet = FALSE,
                     by_regressor = FALSE) {
  flags <- list(estimator = estimator, ...)
  plural <- names(flags) %in% names(plurals)
  names(flags)[plural] <- plurals[names(flags)[plural]]
  flags[["set"]] <- c(as.list(flags[["set"]]), as.list(options))
  fit <- fit_with(data_from(data), flags, quiet)
  fit$by_regressor <- by_regressor
  warn_of(fit$details$warnings)
  fit
}

fit_with <- function(data, flags, quiet) {
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  inside <- function(name) file.path(folder, name)
  tidy <- function(text) gsub(inside(""), "", text, fixed = TRUE)

  path <- if (is.data.frame(data)) write_frame(data, inside("data.csv")) else data
  given <- flags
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

# A key of the command's coefficients, and then perhaps of its constants.
term_values <- function(fit, key, constants = FALSE) {
  c(fit$details$coefficients[[key]], if (constants) fit$details$constants[[key]])
}

# The numbers of a key, by the names of the terms.
by_term <- function(fit, key, constants = FALSE) {
  values <- function(name) term_values(fit, name, constants)
  names <- values("name")
  if (isTRUE(fit$by_regressor)) names <- sprintf("%s: %s", values("utility"), values("regressor"))
  stats::setNames(as.double(values(key)), names)
}

coef.bundlesim_fit <- function(object, constants = FALSE, ...) {
  by_term(object, "estimate", constants)
}

nobs.bundlesim_fit <- function(object, ...) object$details$data$rows

logLik.bundlesim_fit <- function(object, ...) {
  likelihood <- object$details$likelihood
  if (is.null(likelihood)) fail(object$details$estimator, " has no likelihood")
  df <- c(likelihood$parameters, NA_real_)[1]
  structure(likelihood$log, df = df, nobs = nobs(object), class = "logLik")
}

vcov.bundlesim_fit <- function(object, constants = FALSE, ...) {
  terms <- names(coef(object, constants))
  result <- matrix(NA_real_, length(terms), length(terms), dimnames = list(terms, terms))
  slopes <- seq_along(coef(object))
  result[slopes, slopes] <- as.double(object$details$covariance)
  rows <- if (constants) object$details$constants$covariance
  for (k in seq_along(rows)) {
    result[length(slopes) + k, ] <- result[, length(slopes) + k] <- as.double(rows[[k]])
  }
  result
}

# Bootstrap intervals do not follow from standard errors, so another level takes another fit.
confint.bundlesim_fit <- function(object, parm, level = NULL, constants = FALSE, ...) {
  if (!is.null(level) && !isTRUE(all.equal(level, object$details$options[["level"]]))) {
    flags <- object$flags[!startsWith(names(object$flags), "save")]
    flags[["set"]][["level"]] <- level
    object$details <- fit_with(object$data, flags, quiet = TRUE)$details
  }
  end <- function(key) by_term(object, key, constants)
  ends <- cbind(lower = end("lower"), upper = end("upper"))
  level <- object$details$options[["level"]]
  if (!is.null(level)) colnames(ends) <- paste(signif(50 + c(-50, 50) * level, 6), "%")
  if (missing(parm)) ends else ends[parm, , drop = FALSE]
}

# The first arguments' names are those that table packages pass.
tidy.bundlesim_fit <- function(x, conf.int = TRUE, conf.level = NULL, # nolint: object_name.
                               constants = FALSE, by_regressor = x$by_regressor, ...) {
  x$by_regressor <- by_regressor
  number <- function(key) unname(by_term(x, key, constants))
  terms <- data.frame(
    term = as.character(names(coef(x, constants))), estimate = number("estimate"),
    std.error = number("standard_error"), statistic = number("estimate") / number("standard_error"),
    p.value = number("p_value")
  )
  if (conf.int) {
    terms[c("conf.low", "conf.high")] <- confint(x, level = conf.level, constants = constants)
  }
  terms$utility <- as.character(term_values(x, "utility", constants))
  terms$regressor <- as.character(term_values(x, "regressor", constants))
  terms
}

glance.bundlesim_fit <- function(x, ...) {
  details <- x$details
  data.frame(
    estimator = details$estimator, criterion = c(details$criterion, NA_real_)[1],
    people = details$data$people, periods = details$data$periods, nobs = nobs(x),
    logLik = c(details$likelihood$log, NA_real_)[1]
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
