# Finds the command and runs it.

checked <- new.env()
prefix <- "bundlesim: "
how_to_install <- paste(
  "In bundlesim's source folder, ./run build makes build/bundlesim. Put that on the path, or",
  "set the environment variable BUNDLESIM to it. docs/install.md says more."
)

fail <- function(...) stop(errorCondition(paste0(...), class = "bundlesim_error"))

warn_of <- function(texts) {
  for (text in texts) warning(warningCondition(text, class = "bundlesim_warning"))
}

# Evaluates the code, and leaves the user's random numbers as they were. processx draws some too.
keeping_generator <- function(code) {
  seed <- get0(".Random.seed", globalenv(), inherits = FALSE)
  kinds <- RNGkind()
  on.exit({
    suppressWarnings(do.call(RNGkind, as.list(kinds)))
    rm(".Random.seed", envir = globalenv())
    if (!is.null(seed)) assign(".Random.seed", seed, globalenv())
  })
  code
}

command_path <- function() {
  name <- Sys.getenv("BUNDLESIM")
  if (!nzchar(name)) name <- system.file("command", "bin", "bundlesim", package = "bundlesim")
  if (!nzchar(name)) name <- "bundlesim"
  path <- unname(Sys.which(path.expand(name)))
  if (!nzchar(path)) fail("cannot find the command ", name, ". ", how_to_install)
  path <- normalizePath(path)
  if (is.null(checked[[path]])) checked[[path]] <- keeping_generator(check_version(path))
  path
}

check_version <- function(path) {
  own <- package_version(getNamespaceVersion("bundlesim"))[1, 1:2]
  said <- processx::run(path, "--version", error_on_status = FALSE, stderr_to_stdout = TRUE)$stdout
  said <- sub("\n.*", "", said)
  found <- package_version(sub("^bundlesim ", "", said), strict = FALSE)
  if (!is.na(found) && found$major == own$major && found >= own) return(TRUE)
  fail(
    "this package needs bundlesim ", own, " or a later ", own$major, ".x, but ", path,
    " --version says '", said, "'. ", how_to_install
  )
}

# Few digits where they read back as the same numbers, and else all 17.
number_text <- function(x) {
  text <- sprintf("%.15g", x)
  finite <- is.finite(x)
  short <- finite
  short[finite] <- read_numbers(text[finite]) == x[finite]
  replace(text, !short, sprintf("%.17g", x[!short]))
}

# R's own reader can be wrong in the last bit.
read_numbers <- function(text) {
  json <- paste0("[", paste(replace(text, text == "", "null"), collapse = ","), "]")
  tryCatch(unlist(jsonlite::parse_json(json, simplifyVector = TRUE)), error = function(cause) {
    utils::type.convert(text, as.is = TRUE)
  })
}

as_words <- function(value) {
  if (is.list(value)) return(vapply(lapply(value, as_words), paste, "", collapse = ","))
  if (is.logical(value)) return(tolower(value))
  if (is.numeric(value)) number_text(as.double(value)) else as.character(value)
}

# A vector repeats its flag, and so does one with names, as NAME=VALUE.
flag_words <- function(flags) {
  if (length(flags) > 0 && (is.null(names(flags)) || !all(nzchar(names(flags))))) {
    fail("further arguments are flags of the command, and need names")
  }
  one <- function(flag, value) {
    if (length(value) == 0) return(NULL)
    if (is.logical(value) && is.null(names(value))) return(if (isTRUE(value)) flag)
    words <- as_words(value)
    named <- which(nzchar(names(value)))
    words[named] <- paste0(names(value)[named], "=", words[named])
    lapply(words, function(word) if (nzchar(word)) paste0(flag, "=", word) else c(flag, ""))
  }
  unlist(Map(one, sprintf("--%s", chartr("_.", "--", names(flags))), flags), use.names = FALSE)
}

to_json <- function(value) {
  exact <- function(x) {
    if (is.list(x)) return(lapply(x, exact))
    if (!is.null(names(x))) return(lapply(as.list(x), exact))
    if (!is.double(x) || !is.null(dim(x)) || !all(is.finite(x))) return(x)
    text <- paste(number_text(x), collapse = ", ")
    alone <- length(x) == 1 && !inherits(x, "AsIs")
    structure(if (alone) text else sprintf("[%s]", text), class = "json")
  }
  jsonlite::toJSON(
    exact(Filter(Negate(is.null), value)),
    auto_unbox = TRUE, json_verbatim = TRUE, digits = I(17), null = "null", pretty = TRUE
  )
}

write_text <- function(lines, path) {
  writeLines(enc2utf8(as.character(lines)), path, useBytes = TRUE)
  path
}

read_text <- function(path) {
  text <- rawToChar(readBin(path, "raw", file.size(path)))
  Encoding(text) <- "UTF-8"
  text
}

# Shows standard error as it comes. What may prove to be an error's text waits a moment.
follow <- function(process, log) {
  while (process$is_incomplete_error()) {
    silent <- process$poll_io(200)[["error"]] == "timeout"
    log$lines <- c(log$lines, log$tidy(process$read_error_lines()))
    start <- error_start(log$lines)
    show_until(log, if (silent || start <= log$shown) length(log$lines) else start - 1)
  }
  process$wait()
}

error_start <- function(lines) {
  starts <- which(startsWith(lines, prefix))
  if (length(starts) > 0) max(starts) else length(lines) + 1
}

show_until <- function(log, last) {
  due <- log$lines[seq_along(log$lines) > log$shown & seq_along(log$lines) <= last]
  log$shown <- max(log$shown, last)
  if (!log$quiet) for (line in due) message(line)
}

# Runs the command to its end, and returns its output and its messages. `tidy` edits the messages.
call_command <- function(words, flags = list(), quiet = FALSE, stdin = NULL, tidy = identity) {
  output <- tempfile()
  on.exit(unlink(output))
  # Scripts run in this R, and can load what it can.
  own_r <- c(
    BUNDLESIM_RSCRIPT = file.path(R.home("bin"), "Rscript"),
    R_LIBS = paste(.libPaths(), collapse = ":")
  )
  environment <- if (!nzchar(Sys.getenv("BUNDLESIM_RSCRIPT"))) {
    c(Sys.getenv()[setdiff(names(Sys.getenv()), names(own_r))], own_r)
  }
  process <- keeping_generator(processx::process$new(
    command_path(), c(words, flag_words(flags)),
    stdin = stdin, stdout = output, stderr = "|", env = environment, encoding = "UTF-8"
  ))
  log <- list2env(list(lines = character(), shown = 0, quiet = quiet, tidy = tidy))
  on.exit(stop_command(process, log), add = TRUE, after = FALSE)
  follow(process, log)

  status <- process$get_exit_status()
  if (status != 0) {
    start <- error_start(log$lines)
    show_until(log, start - 1)
    lines <- utils::tail(log$lines, max(1, length(log$lines) - start + 1))
    fail(
      if (status < 0) sprintf("bundlesim was ended by signal %d. ", -status),
      sub(paste0("^", prefix), "", paste(lines, collapse = "\n"))
    )
  }
  show_until(log, length(log$lines))
  list(text = read_text(output), messages = log$lines)
}

# After an interrupt. The command saves its fits, and says so.
stop_command <- function(process, log) {
  if (!process$is_alive()) return()
  process$signal(tools::SIGTERM)
  follow(process, log)
  show_until(log, length(log$lines))
}
