# A data frame as a file for the command.

# A data frame, or the path of a file that the command reads.
data_from <- function(data) {
  if (!is.character(data) || length(data) != 1) return(as.data.frame(data))
  kind <- tolower(tools::file_ext(data))
  if (!kind %in% c("rds", "rda", "rdata")) return(normalizePath(data, mustWork = FALSE))
  if (!file.exists(data)) fail(data, ": there is no such file")
  saved <- new.env()
  if (kind == "rds") saved$data <- readRDS(data) else load(data, saved)
  frames <- Filter(is.data.frame, as.list(saved, sorted = TRUE))
  if (length(frames) == 0) fail(data, ": this file holds no data frame")
  if (length(frames) > 1) {
    fail(data, ": this file holds ", toString(names(frames)), "; load it, and pass one of them")
  }
  as.data.frame(frames[[1]])
}

quoted <- function(text) paste0("\"", gsub("\"", "\"\"", enc2utf8(text), fixed = TRUE), "\"")

cells_of <- function(column) {
  # scale() leaves a matrix of one column. Wider ones and lists can be no regressor.
  if (is.list(column) || NCOL(column) > 1) return(rep("", NROW(column)))
  is_number <- (is.numeric(column) || is.logical(column)) && !inherits(column, "integer64")
  cells <- if (is_number) number_text(as.double(unclass(column))) else quoted(as.character(column))
  # haven keeps value labels so. A code such as 9 for "Refused" must not pass for a number.
  labels <- attr(column, "labels", exact = TRUE)
  if (!is.null(names(labels))) {
    at <- match(unclass(column), labels, incomparables = NA)
    cells[!is.na(at)] <- quoted(names(labels)[at[!is.na(at)]])
  }
  replace(cells, is.na(column), "")
}

write_frame <- function(frame, path) {
  rows <- do.call(paste, c(unname(lapply(frame, cells_of)), sep = ","))
  write_text(c(paste(quoted(names(frame)), collapse = ","), rows), path)
}

# Adds what the file cannot say: which columns are categories, and their bases.
with_factors <- function(flags, frame) {
  if (is.null(flags[["decimal"]])) flags[["decimal"]] <- "point"
  factors <- Filter(function(column) is.factor(column) && !all(is.na(column)), as.list(frame))
  if (length(factors) == 0) return(flags)
  mapping <- flags[["map"]]
  if (is.character(mapping)) mapping <- jsonlite::read_json(mapping)
  said <- function(key) if (is.null(flags[[key]])) mapping[[key]] else flags[[key]]
  bases <- lapply(factors, function(column) levels(droplevels(column))[1])
  flags[["base"]] <- c(
    bases[setdiff(names(bases), c(unlist(said("numeric")), names(said("base"))))],
    as.list(said("base"))
  )
  flags
}
