# Running an analysis in the compiled library.

# Runs an analysis, and returns its `rows` as a list of columns with the lines of its `summary`.
#
# `columns` limits the rows to those columns. `dialect` spells the options in messages.
run <- function(analysis, inputs, options, columns = character(), dialect = spell_option) {
  inputs <- Filter(Negate(is.null), inputs)
  options <- option_texts(options)
  bar <- progress_bar(interactive() && !identical(options["quiet"], c(quiet = "TRUE")))
  on.exit(bar$close())

  events <- list(rows = list(), summary = list(), warning = list(), failure = list())
  take <- function(kind, value) {
    .Call(C_check_interrupt)
    if (kind == "status") {
      bar$show(value)
    } else {
      events[[kind]][[length(events[[kind]]) + 1]] <<- value
    }
    NULL
  }
  fault <- .Call(C_run, analysis, inputs, options, columns, take)
  bar$close()

  for (parts in events$warning) warn(spell(parts, dialect))
  if (!is.null(fault)) fail(fault)
  for (parts in events$failure) fail(spell(parts, dialect))
  summary <- vapply(events$summary, spell, "", dialect)
  list(rows = joined(events$rows), summary = summary)
}

joined <- function(chunks) {
  if (length(chunks) == 0) {
    return(list())
  }
  column <- function(place) {
    unlist(lapply(chunks, function(chunk) as.vector(chunk[[place]])), use.names = FALSE)
  }
  structure(lapply(seq_along(chunks[[1]]), column), names = names(chunks[[1]]))
}

# A bar that appears once the work has lasted a second.
progress_bar <- function(is_wanted) {
  start <- proc.time()[["elapsed"]]
  bar <- NULL
  list(
    show = function(fraction) {
      if (is.null(bar) && is_wanted && proc.time()[["elapsed"]] > start + 1) {
        bar <<- utils::txtProgressBar(style = 3, file = stderr())
      }
      if (!is.null(bar)) utils::setTxtProgressBar(bar, fraction)
    },
    close = function() {
      if (!is.null(bar)) close(bar)
      bar <<- NULL
    }
  )
}
