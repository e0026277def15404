# The command's CSV as data frames.

text_columns <- c(
  "design", "estimator", "tuning", "parameter", "statistic", "method", "run", "table", "failure",
  "variable", "constants", "interval", "warnings", "fit_warnings"
)
# Numbers pass through text, which takes many times their memory, so they come in blocks.
rows_in_block <- 5000

column_of <- function(text) {
  distinct <- unique(text)
  endless <- distinct %in% c("inf", "-inf")
  values <- read_numbers(replace(distinct, endless, "0"))
  if (any(endless)) values[endless] <- as.double(distinct[endless])
  values[match(text, distinct)]
}

# From the text itself or from a file, with every number to the last bit.
read_frame <- function(text, path = NULL) {
  source <- if (is.null(path)) textConnection(text, encoding = "bytes") else file(path, "r")
  on.exit(close(source))
  read <- function(...) {
    scan(source, ..., sep = ",", quote = "\"", na.strings = character(), quiet = TRUE,
         encoding = "UTF-8")
  }
  names <- read("", nlines = 1)
  numeric <- !(names %in% text_columns & "tuning" %in% names)
  blocks <- list()
  repeat {
    block <- read(as.list(names), nmax = rows_in_block)
    block[numeric] <- lapply(block[numeric], column_of)
    blocks <- c(blocks, list(lapply(block, packed)))
    if (length(block[[1]]) < rows_in_block) break
    gc(full = FALSE) # R would rather grow than free what a step has left.
  }
  whole <- function(column) {
    if (length(blocks) > 1) gc(full = FALSE)
    values <- unlist(lapply(blocks, function(block) expanded(block[[column]])))
    unknown <- numeric[column] && is.logical(values) && all(is.na(values))
    if (unknown && !names[column] %in% c("match", "at_edge")) as.double(values) else values
  }
  # First, while there is room for its work.
  settings <- if (!all(numeric)) {
    setting_columns(lapply(match(c("constants", "tuning"), names), whole), names)
  }
  if (length(blocks) > 1) gc()
  list2DF(c(lapply(stats::setNames(seq_along(names), names), whole), settings))
}

# Most columns repeat one value, or a few in turn, and so wait in little room for the last block.
packed <- function(values) {
  distinct <- unique(values)
  if (length(distinct) > 255) return(list(values = values))
  list(values = distinct, places = as.raw(match(values, distinct)))
}

expanded <- function(packed) {
  if (is.null(packed$places)) packed$values else packed$values[as.integer(packed$places)]
}

# Of "h=0.5;kernel=gaussian", the words by their names.
settings_of <- function(text) {
  items <- strsplit(text, ";(?=\\w+=)", perl = TRUE)[[1]]
  stats::setNames(sub("^[^=]*=", "", items), sub("=.*", "", items))
}

# A column for each constant and each option on a grid. A flag counts as 1 or 0, and among numbers a
# word is missing.
setting_columns <- function(sources, others) {
  columns <- list()
  for (source in sources) {
    distinct <- unique(source)
    settings <- lapply(distinct, settings_of)
    places <- match(source, distinct)
    for (name in unique(unlist(lapply(settings, names)))) {
      words <- vapply(settings, function(one) unname(one[name]), "")
      words <- sub("^true$", "1", sub("^false$", "0", words))
      number <- grepl("^-?\\d+(\\.\\d+)?(e[-+]?\\d+)?$", words)
      values <- if (any(number)) as.double(read_numbers(ifelse(number, words, ""))) else words
      before <- columns[[name]]
      columns[[name]] <- values[places]
      if (!is.null(before)) columns[[name]][!is.na(before)] <- before[!is.na(before)]
    }
  }
  taken <- names(columns) %in% others
  if (any(taken)) names(columns)[taken] <- paste0("setting_", names(columns)[taken])
  columns
}
