# Turns a function into a script, with the values, functions and packages that it uses. The script's
# text tells the command whether stored fits still hold, so it is the same in every session.

script_of <- function(fun, role) {
  needs <- list2env(list(packages = character(), options = character()))
  code <- code_of(fun, list(), needs)
  c(
    "# A function of an R session, written out by the package bundlesim.",
    sprintf("library(%s)", intersect(rev(.packages()), needs$packages)),
    session_settings(needs$options),
    assignment(role, code)
  )
}

# The options that the code asks for, and the settings that change what models and draws give.
session_settings <- function(asked) {
  usual <- list(contrasts = c("contr.treatment", "contr.poly"), na.action = "na.omit")
  changed <- Filter(function(name) !identical(unname(getOption(name)), usual[[name]]), names(usual))
  names <- sort(union(changed, intersect(asked, names(options()))), method = "radix")
  kinds <- RNGkind()
  c(
    if (length(names) > 0) c("options(", code_of_data(options()[names]), ")"),
    if (!identical(kinds, c("Mersenne-Twister", "Inversion", "Rejection"))) {
      sprintf("RNGkind(%s)", toString(dQuote(kinds, FALSE)))
    }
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

is_own_function <- function(value) typeof(value) == "closure" && !isNamespace(environment(value))

# An object of a package, such as a family or a fitted model, travels whole.
holds_code <- function(value, in_object = FALSE) {
  if (is.list(value)) {
    return(any(vapply(unclass(value), holds_code, TRUE, in_object || is.object(value))))
  }
  if (!in_object) return(is_own_function(value) || inherits(value, "formula"))
  is_own_function(value) && identical(topenv(environment(value)), globalenv())
}

# `visible` holds the values that the surrounding code defines, which ends any recursion.
code_of <- function(value, visible, needs) {
  if (!holds_code(value)) return(code_of_data(value))
  if (is.list(value)) {
    items <- lapply(unclass(value), function(item) c(code_of(item, visible, needs), ","))
    items <- utils::head(unlist(items, use.names = FALSE), -1)
    return(c("`attributes<-`(list(", items, "),", code_of_data(attributes(value)), ")"))
  }
  used <- values_used(value, needs)
  known <- vapply(names(used), function(name) identical(visible[name], used[name]), TRUE)
  if (is.function(value)) {
    code <- deparse(value, control = c("keepInteger", "keepNA", "niceNames", "digits17"))
    if (all(known)) return(code)
  } else {
    if (length(used) == 0) return(code_of_data(value))
    environment(value) <- globalenv()
    code <- c("`environment<-`(", code_of_data(value), ", environment())")
  }
  used <- used[!known]
  visible[names(used)] <- used
  definitions <- Map(assignment, names(used), lapply(used, code_of, visible, needs))
  c("local({", unlist(definitions, use.names = FALSE), code, "})")
}

# What a function or a formula uses of the user's own environments. Packages and options are noted.
values_used <- function(value, needs) {
  place <- if (is.null(environment(value))) globalenv() else environment(value)
  if (!is.function(value)) return(values_named(all.names(value), NULL, place, needs))
  found <- codetools::findGlobals(value, merge = FALSE)
  called <- setdiff(found$functions, found$variables)
  names <- union(unlist(found), globals::findGlobals(value))
  direct <- values_named(names, called, place, needs)
  # Texts and quoted code name things too, and a call reaches the methods of its generic.
  texts <- texts_in(list(formals(value), body(value), direct))
  if ("getOption" %in% names) needs$options <- c(needs$options, texts)
  formulas <- grep("~", texts, fixed = TRUE, value = TRUE)
  quoted <- Filter(function(item) is.language(item) && !inherits(item, "formula"), direct)
  names <- c(
    names, unlist(lapply(quoted, all.names)),
    unlist(regmatches(formulas, gregexpr("[[:alpha:]][[:alnum:]._]*", formulas))),
    if (any(c("get", "get0", "mget") %in% names)) texts
  )
  own <- unique(c(ls(place), ls(globalenv())))
  methods <- own[vapply(own, function(name) any(startsWith(name, paste0(called, "."))), TRUE)]
  functions <- setdiff(c(methods, intersect(texts, own)), names)
  values_named(c(names, functions), c(called, functions), place, needs)
}

values_named <- function(names, called, place, needs) {
  used <- list()
  for (name in sort(setdiff(names, c("", "...")), method = "radix")) {
    mode <- if (name %in% called) "function" else "any"
    home <- home_of(name, place, mode)
    if (startsWith(environmentName(home), "package:")) {
      needs$packages <- c(needs$packages, sub("^package:", "", environmentName(home)))
    } else if (!identical(home, emptyenv()) && environmentName(home) != "base") {
      used[name] <- list(get(name, home, mode = mode))
    }
  }
  used
}

# Those in code and in plain lists, but not the many of a data set.
texts_in <- function(value) {
  if (is.character(value)) return(if (length(value) <= 100) value[!is.na(value)])
  if (is.call(value) || (is.list(value) && !is.object(value))) {
    unlist(lapply(as.list(value), texts_in), use.names = FALSE)
  }
}

home_of <- function(name, place, mode) {
  while (!identical(place, emptyenv()) && !exists(name, place, mode = mode, inherits = FALSE)) {
    place <- parent.env(place)
  }
  place
}
