# Turns a function into a script, with the values, functions and packages that it uses. The script's
# text tells the command whether stored fits still hold, so it is the same in every session.

script_of <- function(fit) {
  packages <- new.env()
  code <- code_of(fit, list(), packages)
  c(
    "# A function of an R session, written out by the package bundlesim.",
    sprintf("library(%s)", intersect(rev(.packages()), names(packages))),
    assignment("fit", code)
  )
}

assignment <- function(name, code) {
  c(paste(deparse(as.name(name), backtick = TRUE), "<-", code[1]), code[-1])
}

code_of_data <- function(value) {
  if (is.vector(value) && is.atomic(value) && length(value) <= 20) {
    return(deparse(value, control = "exact"))
  }
  packed <- jsonlite::base64_enc(serialize(value, NULL, version = 2))
  sprintf("unserialize(jsonlite::base64_dec(\"%s\"))", packed)
}

# `visible` holds the functions that the surrounding code defines, which ends any recursion.
code_of <- function(value, visible, packages) {
  if (typeof(value) != "closure" || isNamespace(environment(value))) return(code_of_data(value))
  used <- values_used(value, packages)
  known <- vapply(names(used), function(name) identical(visible[name], used[name]), TRUE)
  used <- used[!known]
  code <- deparse(value, control = c("keepInteger", "keepNA", "niceNames", "digits17"))
  if (length(used) == 0) return(code)
  visible[names(used)] <- used
  definitions <- Map(assignment, names(used), lapply(used, code_of, visible, packages))
  c("local({", unlist(definitions, use.names = FALSE), code, "})")
}

# Those that the user's own environments hold. The packages that hold others are noted.
values_used <- function(fun, packages) {
  globals <- codetools::findGlobals(fun, merge = FALSE)
  used <- list()
  for (name in sort(c(unlist(globals), formula_names(body(fun))), method = "radix")) {
    mode <- if (name %in% globals$functions && !name %in% globals$variables) "function" else "any"
    home <- home_of(name, environment(fun), mode)
    if (startsWith(environmentName(home), "package:")) {
      packages[[sub("^package:", "", environmentName(home))]] <- TRUE
    } else if (!identical(home, emptyenv()) && environmentName(home) != "base") {
      used[name] <- list(get(name, home, mode = mode))
    }
  }
  used
}

# findGlobals does not look inside formulas.
formula_names <- function(code) {
  if (!is.call(code)) return(NULL)
  if (identical(code[[1]], as.name("~"))) return(all.names(code))
  unlist(lapply(as.list(code), formula_names))
}

home_of <- function(name, place, mode) {
  while (!identical(place, emptyenv()) && !exists(name, place, mode = mode, inherits = FALSE)) {
    place <- parent.env(place)
  }
  place
}
