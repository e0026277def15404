# Serves one script for bundlesim, with base R alone. plugins/scripts/message.hpp describes the
# messages. The script has the global environment to itself, and pipes that it closes are opened
# again, so rm(list = ls()) and closeAllConnections() do no harm.

Sys.unsetenv("BUNDLESIM_WORKER")
options(warn = 1)
kinds <- list(end = 0L, numbers = 1L, integers = 2L, flag = 3L, text = 4L)
no_options <- structure(list(), names = character())
most_warnings <- 10
most_files <- 1000
script <- new.env()
enable_jit <- compiler::enableJIT
script$jit <- enable_jit(0)
pipes <- new.env()
# What the calls do besides returning: their warnings, time, packages and files.
seen <- list2env(list(namespaces = loadedNamespaces(), seconds = 0))

# R compiles only the script's functions. To compile ours takes longer than it saves.
as_user <- function(code) {
  enable_jit(script$jit)
  on.exit(script$jit <- enable_jit(0))
  code
}

# readBin() and writeBin() spend longer on checking their arguments than on a column.
write_bytes <- function(items, to = raw()) .Internal(writeBin(items, to, NA_integer_, FALSE, FALSE))
read_items <- function(pipe, type, count) .Internal(readBin(pipe, type, count, NA, TRUE, FALSE))

field <- function(path, value) {
  name <- charToRaw(enc2utf8(path))
  is_text <- is.character(value)
  items <- if (is_text) charToRaw(enc2utf8(value)) else as.double(value)
  head <- c(if (is_text) kinds$text else kinds$numbers, length(name), length(items))
  c(write_bytes(head), name, write_bytes(items))
}

pipe_at <- function(path, mode) {
  pipe <- pipes[[path]]
  open <- any(getAllConnections() == as.integer(pipe)) &&
    identical(attr(getConnection(pipe), "conn_id"), attr(pipe, "conn_id"))
  if (!open) pipe <- pipes[[path]] <- file(path, mode, raw = TRUE)
  pipe
}

send <- function(fields) {
  force(fields)
  pipe <- pipe_at("/dev/fd/4", "wb")
  write_bytes(c(fields, raw(12)), pipe)
  flush.connection(pipe)
}

parse_heads <- function(bytes) {
  heads <- list()
  while (length(bytes) > 0) {
    head <- readBin(bytes, "integer", 3)
    path <- strsplit(rawToChar(bytes[12 + seq_len(head[2])]), "\t", fixed = TRUE)[[1]]
    type <- c("double", "integer", "logical", "raw")[head[1]]
    heads[[length(heads) + 1]] <- list(path = path, type = type, count = head[3])
    bytes <- bytes[-seq_len(12 + head[2])]
  }
  heads
}

receive <- function() {
  pipe <- pipe_at("/dev/fd/3", "rb")
  size <- read_items(pipe, "integer", 1L)
  if (length(size) == 0) quit("no")
  bytes <- read_items(pipe, "raw", size)
  if (!identical(bytes, pipes$bytes)) pipes$heads <- parse_heads(pipes$bytes <- bytes)
  request <- list(data = list(), fits = list(), options = no_options)
  for (head in pipes$heads) {
    value <- read_items(pipe, head$type, head$count)
    if (is.raw(value)) {
      value <- rawToChar(value)
      if (!identical(head$path, "path")) Encoding(value) <- "UTF-8"
    }
    request[[head$path]] <- value
  }
  request
}

# Named members down to `depth`, then numbers; of anything else, only what it is.
fields_of <- function(path, value, depth) {
  if (depth > 0 && has_members(value, path)) {
    # c(beta = b) has the name "beta.x1_2" if b has the name "x1_2".
    labels <- names(value)
    dotted <- is.atomic(value) && any(grepl(".", labels, fixed = TRUE))
    if (dotted) labels <- sub("[.].*", "", labels)
    paths <- paste0(path, "\t", chartr("\t\n", "  ", labels))
    fields <- members <- as.list(value)
    for (i in seq_along(members)) fields[[i]] <- fields_of(paths[i], members[[i]], depth - 1)
    return(unlist(fields, use.names = FALSE))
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
    as_user(eval(code[[i]], globalenv()))
  }
  script$generator <- get0(".Random.seed", globalenv())
  known <- c("fit", "generate", "choose", "truth", "constants", "discrete", "extra")
  defined <- intersect(known, names(globalenv()))
  files <- field("value\tfiles", paste(script$files, collapse = "\n"))
  c(files, unlist(lapply(defined, definition)))
}

definition <- function(name) {
  path <- paste0("value\t", name)
  value <- get(name, globalenv())
  if (is.function(value)) return(field(path, "a function"))
  listing <- name == "discrete" || (name == "extra" && is.character(unlist(value)))
  if (listing) return(field(path, paste(value, collapse = "\n")))
  if (length(value) > 0 && !name %in% c("choose", "extra")) fields_of(path, as_members(value), 1)
}

as_members <- function(value) {
  if (is.atomic(value) && !is.null(names(value))) as.list(value) else value
}

as_frame <- function(columns) {
  rows <- c(NA, -length(columns[[1]]))
  attributes(columns) <- list(names = names(columns), class = "data.frame", row.names = rows)
  columns
}

# Words travel as the lines of a text, and come back as they are.
chosen_point <- function(rule, request) {
  fits <- lapply(request$fits, function(x) if (is.character(x)) strsplit(x, "\n")[[1]] else x)
  fits <- as_frame(fits)
  data <- as_frame(request$data)
  point <- as_user(rule(fits, data))
  if (!has_members(point, "value")) return(fields_of("value", point, 0))
  member <- function(name, value) {
    path <- paste0("value\t", chartr("\t\n", "  ", name))
    word <- (is.character(value) || is.factor(value)) && length(value) == 1
    if (word) field(path, as.character(value)) else fields_of(path, value, 0)
  }
  unlist(Map(member, names(point), as.list(point)), use.names = FALSE)
}

answer <- function(request) {
  # The kind of generator is the one that the script chose as it loaded.
  if (!is.null(script$generator)) assign(".Random.seed", script$generator, globalenv())
  set.seed(request$seed[1])
  if (request$call == "load") return(load_script(request))
  user <- get(request$call, globalenv())
  options <- request$options
  if (request$call == "fit") {
    data <- as_frame(request$data)
    return(fields_of("value", as_user(user(data, options)), 2))
  }
  if (request$call == "choose") return(chosen_point(user, request))
  n <- request$n
  value <- as_user(if (request$call == "generate") user(n, options) else user(options))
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

# R has no class for this error, and says it in the user's language.
is_out_of_memory <- function(error) {
  said <- c(
    "cannot allocate vector of size %0.1f Gb", "cannot allocate memory block of size %0.f Tb",
    "vector memory exhausted (limit reached?)", "cons memory exhausted (limit reached?)"
  )
  starts <- sub("%.*", "", gettext(said, domain = "R"))
  message <- conditionMessage(error)[1]
  any(startsWith(message, starts[nzchar(starts)])) ||
    grepl("(cannot|could not) allocate|memory (exhausted|limit)|bad_alloc", message, TRUE)
}

error_fields <- function(error) {
  c(field("error", describe(error)), if (is_out_of_memory(error)) field("out of memory", ""))
}

# The option warn may ask for no warnings, or for errors in their place.
note_warning <- function(warning) {
  if (!getOption("warn") %in% 0:1) return()
  if (length(seen$warnings) < most_warnings) {
    seen$warnings <- union(seen$warnings, paste(conditionMessage(warning), collapse = " "))
  }
  tryInvokeRestart("muffleWarning")
}

note_file <- function(path, mode) {
  if (!is.character(path) || length(path) != 1 || length(seen$opened) >= most_files) return()
  path <- file.path(normalizePath(dirname(path), mustWork = FALSE), basename(path))
  own <- !any(startsWith(path, paste0(normalizePath(c(.libPaths(), R.home(), tempdir())), "/")))
  if (!own || path %in% seen$opened) return()
  seen$opened <- c(seen$opened, path)
  if (!grepl("^[wa]", mode[1]) && isFALSE(file.info(path)$isdir)) seen$read <- c(seen$read, path)
}

# source(), read.csv(), readRDS(), load() and their like all open files through these two.
watch_files <- function() {
  for (name in c("file", "gzfile")) {
    opener <- get(name, baseenv())
    noting <- as.call(list(note_file, quote(description), quote(open)))
    body(opener) <- call("{", noting, body(opener))
    unlockBinding(name, baseenv())
    assign(name, opener, baseenv())
    lockBinding(name, baseenv())
  }
}

seen_fields <- function() {
  seconds <- sum(unclass(proc.time())[-3])
  fields <- field("seconds", seconds - seen$seconds)
  for (text in seen$warnings) fields <- c(fields, field("warning", text))
  for (path in seen$read) fields <- c(fields, field("file", path))
  loaded <- loadedNamespaces()
  if (length(loaded) != length(seen$namespaces)) {
    for (name in setdiff(loaded, seen$namespaces)) {
      version <- getNamespaceVersion(name)
      if (version != getRversion()) fields <- c(fields, field("package", paste(name, version)))
    }
  }
  seen$namespaces <- loaded
  seen$seconds <- seconds
  seen$warnings <- seen$read <- NULL
  fields
}

serve_one <- function() {
  request <- receive()
  script$line <- NULL
  fields <- tryCatch(
    withCallingHandlers(answer(request), error = note_line, warning = note_warning),
    error = error_fields
  )
  send(c(fields, seen_fields()))
}

watch_files()
send(field("value", as.character(getRversion())))
tryCatch(repeat serve_one(), interrupt = function(signal) tools::pskill(Sys.getpid()))
