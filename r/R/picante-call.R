# From the arguments of picante's calls to the library.

picante_extras <- c("missing_lengths", "negative_lengths", "quiet", "seed", "threads", "unmatched")

answer <- function(analysis, samp, dis, options, extras, settings = list(), ...) {
  if (length(extras) > 0 && (is.null(names(extras)) || !all(names(extras) %in% picante_extras))) {
    fail("beyond picante's own arguments, this takes only ", listed(picante_extras, Inf))
  }
  if (!inherits(dis, "phylo") && !is_distances(dis)) {
    fail("the second argument must be one tree or a matrix of distances, not ", described(dis))
  }
  inputs <- list(
    samples = community_input(samp), tree = tree_input(dis),
    picante = c(settings, kind = "settings")
  )
  options <- c(options, extras, orientation = "samples-in-rows")
  run(analysis, inputs, options, dialect = spell_picante_option, ...)$rows
}

# picante's measures of branches pass over any column that is not a tip.
on_branches <- function(analysis, samp, tree, options, extras, ...) {
  check_community(samp)
  if (inherits(tree, "phylo")) {
    samp <- without_other_columns(samp, tree$tip.label)
    if (is.null(extras[["unmatched"]]) && any(colnames(samp) %in% tree$tip.label)) {
      extras$unmatched <- "drop"
    }
  }
  rows <- answer(analysis, samp, tree, options, extras, ...)
  if (any(grepl("unmatched", rows$note, fixed = TRUE))) {
    tell_difference(
      "richness", "phylonull's `SR` and `ntaxa` count only taxa that the tree has; picante's ",
      "count the others too"
    )
  }
  if (!isTRUE(options[["no_root"]]) && !is.rooted(tree)) {
    advice <- if (analysis == "pd") ", or give `include.root = FALSE`"
    warn("the tree is unrooted, so its basal node is taken as the root; root it", advice)
  }
  rows
}

# Arguments -----------------------------------------------------------------------------------

# What `if` would take, as picante's arguments go straight there.
as_flag <- function(value, name) {
  flag <- if (is.atomic(value) && length(value) == 1) as.logical(value) else NA
  if (is.na(flag)) fail("`", name, "` must be TRUE or FALSE")
  flag
}

check_count <- function(value, name) {
  if (!is.numeric(value) || !isTRUE(value >= 1 & value %% 1 == 0)) {
    fail("`", name, "` must be a whole number from 1")
  }
}

# As `match.arg`, where the argument's `default` need not list all the choices.
one_of <- function(value, choices, name, default = choices) {
  if (is.null(value) || identical(value, default)) value <- choices[[1]]
  place <- if (is_string(value)) pmatch(value, choices) else NA
  if (is.na(place)) fail("`", name, "` must be one of ", listed(choices, Inf))
  choices[[place]]
}

spell_picante_option <- function(name, tag, values) {
  if (tag == "analysis") {
    return(name)
  }
  # Leaving `runs` out gives picante's 999 here, not as many as accuracy needs.
  if (tag == "at_least") {
    return(sprintf("make `%s` at least %s", name, values))
  }
  model_of <- function(null) {
    place <- Position(function(model) identical(model[["null"]], null), null_models, nomatch = 1)
    names(null_models)[[place]]
  }
  switch(name,
    weighted = "`abundance.weighted = TRUE`",
    exclude_conspecifics = "`exclude.conspecifics = TRUE`",
    no_root = "`include.root = FALSE`",
    null = spell_option("null.model", tag, vapply(values, model_of, "")),
    orientation = "the way that the table lies, with t()",
    spell_option(name, tag, values)
  )
}
