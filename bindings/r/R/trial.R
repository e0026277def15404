# Calls a user's function both in a worker and here, to learn whether all that it uses arrived. A
# study of one replication runs the functions' scripts, each wrapped so that it saves the arguments
# and the outcome of its calls. The same calls are then made in this session, under the same seed.

most_trial_people <- 1000

# This and `recording` are copied into the worker, and so use base R alone.
seeded_call <- function(fun, arguments) {
  most_parts <- 10 # Of one estimate. More make it some other item.
  set.seed(1)
  tryCatch(error = function(error) list(failure = conditionMessage(error)), {
    value <- suppressWarnings(suppressMessages(fun(arguments[[1]], arguments[[2]])))
    items <- if (is.atomic(value) || is.list(value)) as.list(value)
    if (is.atomic(value) && !is.null(names(value))) names(items) <- sub("[.].*", "", names(value))
    plain <- function(item) (is.atomic(item) || is.vector(item)) && length(item) <= most_parts
    list(value = value, items = lapply(Filter(plain, items), function(item) unname(unlist(item))))
  })
}

# It calls the function once for each set of columns and options.
recording <- function(fun, seeded_call, stem) {
  force(fun)
  values <- new.env()
  function(first, second) {
    key <- paste(deparse(list(names(first), if (!is.data.frame(second)) second)), collapse = "")
    if (is.null(values[[key]])) {
      outcome <- values[[key]] <- seeded_call(fun, list(first, second))
      record <- list(arguments = list(first, second), outcome = outcome[names(outcome) != "value"])
      saveRDS(record, sprintf("%s-%06d.rds", stem, length(values)))
    }
    values[[key]]$value
  }
}

call_here <- function(fun, arguments) {
  keeping_generator(utils::capture.output(outcome <- seeded_call(fun, arguments)))
  outcome
}

# A sentence for each thing on which two outcomes differ, by its name.
differences <- function(here, there, stored) {
  if (!is.null(here$failure) || !is.null(there$failure)) {
    if (!is.null(here$failure) && !is.null(there$failure)) return(NULL)
    where <- if (is.null(here$failure)) "in a worker but not here" else "here but not in a worker"
    return(c(failure = paste0("fails ", where, " (", here$failure, there$failure, ")")))
  }
  names <- union(names(here$items), names(there$items))
  if (!is.null(stored)) names <- intersect(names, stored)
  unlist(sapply(names, simplify = FALSE, function(name) {
    pair <- list(here$items[[name]], there$items[[name]])
    if (isTRUE(all.equal(pair[[1]], pair[[2]], tolerance = 1e-6))) return(NULL)
    shown <- vapply(pair, function(item) toString(format(item)), "")
    sprintf("gives %s for %s here, but %s in a worker", shown[1], name, shown[2])
  }))
}

compare_record <- function(sent, record, stored) {
  if (sent$role != "fit") stored <- NULL
  here <- call_here(sent$fun, record$arguments)
  found <- differences(here, record$outcome, stored)
  if (length(found) == 0) return()
  # What does not even repeat here is no fault of the sending, and the command warns of it.
  unsteady <- differences(here, call_here(sent$fun, record$arguments), stored)
  found <- found[!names(found) %in% names(unsteady)]
  if (length(found) == 0) return()
  fail(
    sent$name, " ", found[[1]], ", on the same sample and seed. Something that it uses did not ",
    "reach the worker, such as an option, a method or the contents of an environment. Put it in a ",
    "file that defines ", sent$role, " and sets up all it needs."
  )
}

# The entries with functions, at the first constants and the least n.
small_experiment <- function(experiment, number, wrapped) {
  wrap <- function(text) if (isTRUE(text %in% names(wrapped))) wrapped[[text]] else text
  entries <- list()
  for (entry in Filter(is.list, experiment[["estimators"]])) {
    changed <- rapply(entry, wrap, "character", how = "replace")
    if (identical(changed, entry)) next
    changed[["label"]] <- paste(number, length(entries))
    entries <- c(entries, list(changed))
  }
  if (length(entries) == 0) return(NULL)
  experiment[["constants"]] <- if (length(experiment[["constants"]]) > 0) {
    lapply(experiment[["constants"]], `[[`, 1)
  }
  experiment[["n"]] <- min(unlist(experiment[["n"]]), most_trial_people)
  experiment[["estimators"]] <- entries
  experiment
}

# Returns the names of what was estimated.
run_trial <- function(study, wrapped, folder, plugin) {
  small <- Map(small_experiment, study$experiments, seq_along(study$experiments), list(wrapped))
  trial <- study[intersect(names(study), c("folder", "plugins"))]
  trial$experiments <- Filter(Negate(is.null), small)
  file <- write_text(to_json(trial), file.path(folder, "trial.json"))
  out <- file.path(folder, "trial.h5")
  flags <- list(replications = 1, threads = 1, out = out, plugin = plugin)
  call_command(c("run", "-"), flags, quiet = TRUE, stdin = file)
  read_frame(call_command(c("report", out), list(format = "replications"), TRUE)$text)$parameter
}

# `sent` is by the paths that the study has. Stops if a function differs.
try_functions <- function(study, sent, flags) {
  dir.create(folder <- tempfile())
  on.exit(unlink(folder, recursive = TRUE))
  wrapped <- stats::setNames(file.path(folder, paste0(seq_along(sent), ".R")), names(sent))
  for (path in names(sent)) {
    role <- as.name(sent[[path]]$role)
    wrapping <- bquote(.(role) <- (.(recording))(.(role), .(seeded_call), .(wrapped[[path]])))
    write_text(c(sent[[path]]$text, deparse(wrapping)), wrapped[[path]])
  }
  # What is wrong with the study is for the real run to say.
  stored <- tryCatch(run_trial(study, wrapped, folder, flags[["plugin"]]), error = function(e) NULL)
  for (path in names(sent)) {
    records <- dir(folder, paste0("^", basename(wrapped[[path]]), "-"), full.names = TRUE)
    for (record in records) compare_record(sent[[path]], readRDS(record), c(stored, "criterion"))
  }
}
