# Arguments as the text that the command line would give. The library checks their values.

option_texts <- function(options) {
  given <- names(options)
  if (length(options) > 0 && (is.null(given) || !all(nzchar(given)))) {
    fail("every further argument needs a name; ?phylonull_options lists them")
  }
  if (anyDuplicated(given)) fail("`", given[anyDuplicated(given)], "` is given twice")
  if (is.null(options[["threads"]])) options$threads <- getOption("phylonull.threads")
  if (is.null(options[["threads"]]) && is_limited_to_two_cores()) options$threads <- 2
  options <- Filter(Negate(is.null), options)
  vapply(names(options), function(name) option_text(name, options[[name]]), "")
}

# As `R CMD check --as-cran` asks.
is_limited_to_two_cores <- function() {
  !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
}

option_text <- function(name, value) {
  if (!is.atomic(value) || length(value) == 0 || anyNA(value)) {
    fail("`", name, "` must be a number, a string, TRUE or FALSE, not ", described(value))
  }
  if (length(value) > 1 && !name %in% list_options) {
    fail("`", name, "` takes one value, not ", length(value))
  }
  if (is.numeric(value)) {
    value <- sprintf(ifelse(value == round(value), "%.0f", "%.15g"), as.double(value))
  }
  value <- as.character(value)
  paste(as_utf8(if (name %in% path_options) path.expand(value) else value), collapse = ",")
}

# A seed from R's generator unless one is given, so that `set.seed()` governs the draws.
seeded <- function(options) {
  if (is.null(options[["seed"]])) options$seed <- sample.int(.Machine$integer.max, 1)
  options
}
