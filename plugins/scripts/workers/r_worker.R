# Serves one script for bundlesim, with base R alone. plugins/scripts/message.hpp describes the messages.
# The script has the global environment to itself, and the pipes are open only while in use, so
# rm(list = ls()) and closeAllConnections() do no harm.

Sys.unsetenv("BUNDLESIM_WORKER")
options(warn = 1)
kinds <- list(end = 0L, numbers = 1L, integers = 2L, flag = 3L, text = 4L)
script <- new.env()

field <- function(path, value) {
  name <- charToRaw(enc2utf8(path))
  is_text <- is.character(value)
  items <- if (is_text) charToRaw(enc2utf8(value)) else as.double(value)
  head <- c(if (is_text) kinds$text else kinds$numbers, length(name), length(items))
  c(writeBin(head, raw()), name, writeBin(items, raw()))
}

send <- function(fields) {
  force(fields)
  pipe <- file("/dev/fd/4", "wb", raw = TRUE)
  on.exit(close(pipe))
  writeBin(c(fields, raw(12)), pipe)
}

receive <- function(pipe) {
  request <- list(data = list(), options = structure(list(), names = character()))
  repeat {
    head <- readBin(pipe, "integer", 3)
    if (length(head) < 3) quit("no")
    if (head[1] == kinds$end) return(request)
    path <- strsplit(rawToChar(readBin(pipe, "raw", head[2])), "\t", fixed = TRUE)[[1]]
    value <- readBin(pipe, c("double", "integer", "logical", "raw")[head[1]], head[3])
    if (is.raw(value)) {
      value <- rawToChar(value)
      if (!identical(path, "path")) Encoding(value) <- "UTF-8"
    }
    request[[path]] <- value
  }
}

# Named members down to `depth`, then numbers; of anything else, only what it is.
fields_of <- function(path, value, depth) {
  if (depth > 0 && has_members(value, path)) {
    # c(beta = b) has the name "beta.x1_2" if b has the name "x1_2".
    labels <- if (is.atomic(value)) sub("[.].*", "", names(value)) else names(value)
    paths <- paste0(path, "\t", chartr("\t\n", "  ", labels))
    return(unlist(Map(fields_of, paths, as.list(value), depth - 1), use.names = FALSE))
  }
  if (is.numeric(value) || is.logical(value)) return(field(path, value))
  field(path, paste("a value of class", class(value)[1]))
}

# The name on an estimate that is one number is most often left over from coef().
has_members <- function(value, path) {
  !is.null(names(value)) && length(value) > 0 && !is.environment(value) &&
    (is.list(value) || length(value) > 1 || path == "value")
}

# As source(), but it looks beside the script first, and the file counts as part of the script.
source_beside <- function(file, ...) {
  if (is.character(file)) {
    beside <- file.path(dirname(script$path), file)
    if (file.exists(beside)) file <- beside
    if (file.exists(file)) script$files <- union(script$files, normalizePath(file))
  }
  do.call(base::source, list(file, ...), envir = parent.frame())
}

load_script <- function(request) {
  script$path <- request$path
  attach(list(source = source_beside), name = "bundlesim", warn.conflicts = FALSE)
  lines <- strsplit(request$text, "\r\n|\r|\n")[[1]]
  script$file <- srcfilecopy(basename(script$path), lines)
  code <- parse(text = lines, srcfile = script$file, keep.source = TRUE)
  for (i in seq_along(code)) {
    script$line <- attr(code, "srcref")[[i]][1]
    eval(code[[i]], globalenv())
  }
  script$generator <- get0(".Random.seed", globalenv())
  defined <- intersect(c("fit", "generate", "truth", "constants", "discrete"), names(globalenv()))
  files <- field("value\tfiles", paste(script$files, collapse = "\n"))
  c(files, unlist(lapply(defined, definition)))
}

definition <- function(name) {
  path <- paste0("value\t", name)
  value <- get(name, globalenv())
  if (is.function(value)) return(field(path, "a function"))
  if (name == "discrete") return(field(path, paste(value, collapse = "\n")))
  if (length(value) > 0) fields_of(path, as_members(value), 1)
}

as_members <- function(value) {
  if (is.atomic(value) && !is.null(names(value))) as.list(value) else value
}

answer <- function(request) {
  # The kind of generator is the one that the script chose as it loaded.
  if (!is.null(script$generator)) assign(".Random.seed", script$generator, globalenv())
  set.seed(request$seed[1])
  if (request$call == "load") return(load_script(request))
  user <- get(request$call, globalenv())
  options <- request$options
  if (request$call == "fit") {
    data <- request$data
    data <- structure(data, class = "data.frame", row.names = c(NA, -length(data$id)))
    return(fields_of("value", user(data, options), 2))
  }
  n <- request$n
  value <- if (request$call == "generate") user(n, options) else user(options)
  fields_of("value", as_members(value), 1)
}

# Runs where the error is raised, while the calls are still on the stack.
note_line <- function(error) {
  for (call in sys.calls()) {
    at <- attr(call, "srcref")
    if (!is.null(at) && identical(attr(at, "srcfile"), script$file)) script$line <- at[1]
  }
}

describe <- function(error) {
  name <- basename(script$path)
  message <- paste(conditionMessage(error), collapse = " ")
  message <- sub("^C stack usage +[0-9]+", "C stack usage", message) # It differs between workers.
  # The parser gives the place itself, and then quotes the lines.
  if (startsWith(message, paste0(name, ":"))) return(sub("\n.*", "", message))
  paste0(paste(c(name, script$line), collapse = ":"), ": ", message)
}

serve_one <- function() {
  pipe <- file("/dev/fd/3", "rb", raw = TRUE)
  request <- receive(pipe)
  close(pipe)
  script$line <- NULL
  send(tryCatch(
    withCallingHandlers(answer(request), error = note_line),
    error = function(error) field("error", describe(error))
  ))
}

send(field("value", as.character(getRversion())))
tryCatch(repeat serve_one(), interrupt = function(signal) tools::pskill(Sys.getpid()))
