# R's conditions, and the library's messages with R's arguments in place of its flags.

fail <- function(...) stop(errorCondition(paste0(...), class = "phylonull_error"))

warn <- function(...) warning(warningCondition(paste0(...), class = "phylonull_warning"))

described <- function(object) {
  if (is.null(object)) {
    "NULL"
  } else if (is.atomic(object) && anyNA(object) && is.null(dim(object))) {
    "NA"
  } else {
    paste0("an object of class ", class(object)[[1]], " and length ", length(object))
  }
}

listed <- function(names, most = 5) {
  shown <- paste0("'", utils::head(names, most), "'", collapse = ", ")
  if (length(names) > most) paste(shown, "and", length(names) - most, "more") else shown
}

# A message of the library comes in parts. Each is its tag, its text or name, and then any values.
spell <- function(parts, dialect) {
  spell_part <- function(part) {
    if (part[[1]] == "text") {
      return(part[[2]])
    }
    dialect(chartr("-", "_", part[[2]]), part[[1]], part[-(1:2)])
  }
  paste(vapply(parts, spell_part, ""), collapse = "")
}

spell_option <- function(name, tag, values) {
  switch(tag,
    analysis = sprintf("pn_%s()", name),
    words = paste(sprintf("`%s = \"%s\"`", name, values), collapse = " or "),
    number = sprintf("`%s = %s`", name, values),
    at_least = sprintf("leave out `%s`, or give at least %s", name, values),
    sprintf(if (name %in% switch_options) "`%s = TRUE`" else "`%s`", name)
  )
}
