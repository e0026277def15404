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

# Saves each function as a script, and puts the script's path in its place.
with_script <- function(entry, name, folder) {
  if (is.function(entry)) entry <- list(script = entry)
  if (!is.list(entry)) return(if (nzchar(name)) list(name = entry, label = name) else entry)
  if (nzchar(name)) entry[[if (is.null(entry[["name"]])) "name" else "label"]] <- name
  if (!is.function(entry[["script"]])) return(entry)
  if (is.null(entry[["name"]])) entry[["name"]] <- "function"
  text <- script_of(entry[["script"]])
  file <- sprintf("%s-%s.R", entry[["name"]], digest(text))
  entry[["script"]] <- save_text(text, file.path(folder, "functions", file))
  entry
}

# A study takes one experiment or estimator in place of a list of them.
with_scripts <- function(study, folder) {
  experiments <- study[["experiments"]]
  if (!is.list(experiments)) return(study)
  if ("design" %in% names(experiments)) experiments <- list(experiments)
  study[["experiments"]] <- lapply(unname(experiments), function(experiment) {
    entries <- if (is.list(experiment)) experiment[["estimators"]]
    if (length(entries) == 0) return(experiment)
    alone <- is.function(entries) || any(c("name", "script") %in% names(entries))
    if (alone) entries <- list(entries)
    labels <- if (is.null(names(entries))) "" else names(entries)
    experiment[["estimators"]] <- unname(Map(with_script, entries, labels, folder))
    experiment
  })
  study
}

reproduce <- function(tables = NULL, ..., quiet = FALSE) {
  output <- call_command("reproduce", with_paths(list(tables = tables, ...)), quiet)
  read_results(results_path(output), tables = tables)
}

with_paths <- function(flags) {
  if (!is.null(flags[["out"]])) flags[["out"]] <- path.expand(flags[["out"]])
  flags
}

run <- function(study, ..., quiet = FALSE) {
  flags <- with_paths(list(...))
  if (!is.list(study)) {
    return(read_results(results_path(call_command(c("run", path.expand(study)), flags, quiet))))
  }
  folder <- if (is.null(flags[["out"]])) "results" else dirname(flags[["out"]])
  study <- with_scripts(study, folder)
  seed <- c(flags[["seed"]], study[["seed"]])[1]
  content <- utils::modifyList(study, list(replications = NULL, seed = seed))
  stem <- file.path(folder, paste0("study-", digest(to_json(content))))
  file <- save_text(to_json(study), paste0(stem, ".json"))
  if (is.null(flags[["out"]])) {
    shard <- sprintf(".shard-%s", sub("/", "-of-", flags[["shard"]]))
    flags[["out"]] <- paste0(stem, shard, ".h5")
  }
  # On standard input, its paths are relative to the working folder.
  read_results(results_path(call_command(c("run", "-"), flags, quiet, stdin = file)))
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
