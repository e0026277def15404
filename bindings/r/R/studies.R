# Monte Carlo studies, and the samples that they fit.

results_path <- function(output) {
  place <- "^(?:Results: (.*)|Shard \\d+ of \\d+ is in (.*)\\. Join .*)$"
  line <- utils::tail(grep(place, output$messages, perl = TRUE, value = TRUE), 1)
  sub(place, "\\1\\2", line, perl = TRUE)
}

digest <- function(text) {
  path <- write_text(text, tempfile())
  on.exit(unlink(path))
  substr(unname(tools::md5sum(path)), 1, 10)
}

# In one step, since another shard may be reading it.
save_text <- function(text, path) {
  dir.create(dirname(path), showWarnings = FALSE, recursive = TRUE)
  file.rename(write_text(text, paste0(path, ".", Sys.getpid())), path)
  path
}

# Saves each function as a script, puts the script's path in its place, and adds it to `sent`.
with_script <- function(entry, name, folder, sent, role = "fit") {
  if (is.function(entry)) entry <- list(script = entry)
  if (!is.list(entry)) return(if (nzchar(name)) list(name = entry, label = name) else entry)
  if (nzchar(name)) entry[[if (is.null(entry[["name"]])) "name" else "label"]] <- name
  entry[["rule"]] <- with_script(entry[["rule"]], "", folder, sent, "choose")
  if (!is.function(entry[["script"]])) return(entry)
  if (is.null(entry[["name"]])) entry[["name"]] <- if (role == "fit") "function" else "rule"
  one <- list(name = entry[["name"]], fun = entry[["script"]], role = role)
  one$text <- script_of(one$fun, role)
  file <- sprintf("%s-%s.R", one$name, digest(one$text))
  entry[["script"]] <- save_text(one$text, file.path(folder, "functions", file))
  sent$functions[[entry[["script"]]]] <- one
  entry
}

# A study takes one experiment or estimator in place of a list of them.
with_scripts <- function(study, folder, sent) {
  experiments <- study[["experiments"]]
  if (!is.list(experiments)) return(study)
  if ("design" %in% names(experiments)) experiments <- list(experiments)
  study[["experiments"]] <- lapply(unname(experiments), function(experiment) {
    entries <- if (is.list(experiment)) experiment[["estimators"]]
    if (length(entries) == 0) return(experiment)
    alone <- is.function(entries) || any(c("name", "script") %in% names(entries))
    if (alone) entries <- list(entries)
    labels <- if (is.null(names(entries))) "" else names(entries)
    experiment[["estimators"]] <- unname(Map(with_script, entries, labels, folder, list(sent)))
    experiment
  })
  study
}

# The study with scripts for its functions, and their paths, once each has been tried.
tried_study <- function(study, folder, flags) {
  sent <- list2env(list(functions = list()))
  if (!is.null(study[["folder"]])) folder <- real_path(folder)
  study <- with_scripts(study, folder, sent)
  if (length(sent$functions) > 0) try_functions(study, sent$functions, flags)
  list(study = study, scripts = names(sent$functions))
}

real_path <- function(folder) {
  dir.create(folder, showWarnings = FALSE, recursive = TRUE)
  normalizePath(folder)
}

path_between <- function(from, to) {
  steps <- lapply(list(from, to), function(path) strsplit(path, "/", fixed = TRUE)[[1]])
  both <- seq_len(min(lengths(steps)))
  shared <- seq_len(sum(cumprod(steps[[1]][both] == steps[[2]][both])))
  way <- c(rep("..", length(steps[[1]][-shared])), steps[[2]][-shared])
  if (length(way) == 0) "." else paste(way, collapse = "/")
}

# Studies that differ only in the code of their functions share all but the last part.
stem_of <- function(content, scripts, folder) {
  text <- to_json(content)
  whole <- digest(text)
  earlier <- dir(folder, paste0("^study-", whole, ".*[.]h5$")) # As release 1.1 named them.
  for (script in scripts) text <- gsub(script, "", text, fixed = TRUE)
  family <- if (length(scripts) > 0 && length(earlier) == 0) digest(text)
  file.path(folder, paste(c("study", family, whole), collapse = "-"))
}

# Copies the fits of the latest study that differs only in the code of its functions.
start_from_relative <- function(out) {
  family <- sub("-[^-]*$", "", basename(out))
  relatives <- dir(dirname(out), paste0("^", family, "-[^.]*[.]h5$"), full.names = TRUE)
  if (file.exists(out) || family == "study" || length(relatives) == 0) return(FALSE)
  latest <- relatives[which.max(file.mtime(relatives))]
  try(call_command(c("merge", latest), list(out = out), quiet = TRUE), silent = TRUE)
  file.exists(out)
}

reproduce <- function(tables = NULL, ..., statistics = NULL, quiet = FALSE) {
  output <- call_command("reproduce", with_paths(list(tables = tables, ...)), quiet)
  read_results(results_path(output), tables = tables, statistics = statistics)
}

with_paths <- function(flags) {
  if (!is.null(flags[["out"]])) flags[["out"]] <- path.expand(flags[["out"]])
  flags
}

# Saves the study beside its results, as a file that runs from anywhere, and runs that.
run_list <- function(study, flags, quiet) {
  folder <- if (is.null(flags[["out"]])) "results" else dirname(flags[["out"]])
  tried <- tried_study(study, folder, flags)
  study <- tried$study
  seed <- c(flags[["seed"]], study[["seed"]])[1]
  content <- utils::modifyList(study, list(replications = NULL, seed = seed))
  stem <- stem_of(content, tried$scripts, folder)
  keys <- c("replications", "seed", "target_mcse", "min_replications", "batch")
  study <- utils::modifyList(study, Filter(is.numeric, flags[intersect(keys, names(flags))]))
  study$folder <- path_between(real_path(folder), normalizePath(c(study[["folder"]], ".")[1]))
  words <- c("run", save_text(to_json(study), paste0(stem, ".json")))
  if (!is.null(flags[["out"]])) return(call_command(words, flags, quiet))

  shard <- sprintf(".shard-%s", sub("/", "-of-", flags[["shard"]]))
  if (is.null(flags$recompute_changed)) flags$recompute_changed <- TRUE
  flags[["out"]] <- paste0(stem, shard, ".h5")
  borrowed <- length(shard) == 0 && isTRUE(flags$recompute_changed) &&
    start_from_relative(flags[["out"]])
  tryCatch(call_command(words, flags, quiet), bundlesim_error = function(error) {
    if (!borrowed || !grepl("Nothing was changed", conditionMessage(error))) stop(error)
    unlink(flags[["out"]]) # More than the functions has changed, such as a design's file.
    call_command(words, flags, quiet)
  })
}

run <- function(study, ..., statistics = NULL, quiet = FALSE) {
  flags <- with_paths(list(...))
  output <- if (is.list(study)) {
    run_list(study, flags, quiet)
  } else {
    call_command(c("run", path.expand(study)), flags, quiet)
  }
  read_results(results_path(output), statistics = statistics)
}

check <- function(subject, ..., constants = NULL) {
  flags <- list(set = constants, ...)
  file <- NULL
  if (is.list(subject)) {
    folder <- tempfile()
    on.exit(unlink(folder, recursive = TRUE))
    written <- tried_study(subject, folder, flags)$study
    file <- save_text(to_json(written), file.path(folder, "subject.json"))
    subject <- "-"
  }
  text <- call_command(c("check", path.expand(subject)), flags, stdin = file)$text
  lines <- strsplit(text, "\n", fixed = TRUE)[[1]]
  warn_of(sub("^Warning: ", "", lines[startsWith(lines, "Warning: ")]))
  structure(text, class = "bundlesim_text")
}

generate <- function(design, n, ..., constants = NULL) {
  flags <- list(n = n, set = constants, ...)
  if (!is.list(design)) {
    return(read_frame(call_command(c("generate", path.expand(design)), flags)$text))
  }
  file <- write_text(to_json(design), tempfile())
  on.exit(unlink(file))
  read_frame(call_command(c("generate", "-"), flags, stdin = file)$text)
}
