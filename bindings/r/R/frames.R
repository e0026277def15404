# A data frame as a file for the command, in the form that readers/frame.hpp describes.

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

# A date or a time in days from 1960, or else as the file that haven read it from stores it.
date_numbers <- function(column) {
  day <- 86400
  is_date <- inherits(column, "Date")
  seconds <- if (is_date) as.double(column) * day else as.double(as.POSIXct(column))
  from <- function(package) !is.null(attr(column, paste0("format.", package)))
  since <- function(date) seconds - as.double(as.Date(date)) * day
  if (from("spss")) return(since("1582-10-14"))
  if (!is_date && from("stata")) return(round(since("1960-01-01") * 1000))
  if (!is_date && from("sas")) return(since("1960-01-01"))
  since("1960-01-01") / day
}

# It reads classes and attributes, and calls no method of haven or bit64: they may not be loaded.
plain_items <- function(column) {
  if (inherits(column, c("Date", "POSIXt"))) return(date_numbers(column))
  # scale() leaves a matrix of one column. Wider ones and lists can be no regressor.
  if (is.list(column) || NCOL(column) > 1) return(character(NROW(column)))
  if (inherits(column, "integer64")) return(column)
  stored <- is.numeric(column) || is.logical(column) ||
    inherits(column, c("difftime", "haven_labelled"))
  if (stored) as.vector(unclass(column)) else as.character(column)
}

write_vector <- function(file, role, items) {
  if (is.null(items)) return()
  items <- plain_items(items)
  put <- function(type, values, size = NA_integer_) {
    writeBin(c(role, type), file)
    writeBin(length(values), file)
    writeBin(values, file, size, useBytes = TRUE)
  }
  if (inherits(items, "integer64")) return(put("int64", as.vector(unclass(items))))
  if (is.character(items)) return(put("text", enc2utf8(replace(items, is.na(items), ""))))
  # A survey's many small codes take a byte each, unless haven has tagged a missing value.
  items <- as.double(items)
  gaps <- is.na(items)
  tags <- matrix(writeBin(items[gaps], raw(), endian = "little"), 8)[5, ]
  if (any(tags != 0) || !all(items[!gaps] %in% -127:127)) return(put("double", items))
  put("int8", replace(as.integer(items), gaps, -128L), 1)
}

write_frame <- function(frame, path) {
  file <- file(path, "wb")
  on.exit(close(file))
  writeBin(c(as.raw(0x89), charToRaw(" bundlesim frame 1\n")), file)
  for (k in seq_along(frame)) {
    column <- frame[[k]]
    about <- function(name) attr(column, name, exact = TRUE)
    write_vector(file, "name", names(frame)[k])
    write_vector(file, "values", column)
    if (is.factor(column)) {
      write_vector(file, "levels", levels(column))
    } else if (is.atomic(about("labels")) && !is.null(names(about("labels")))) {
      write_vector(file, "codes", about("labels"))
      write_vector(file, "labels", names(about("labels")))
    }
    write_vector(file, "missing", about("na_values"))
    write_vector(file, "range", about("na_range"))
  }
  path
}
