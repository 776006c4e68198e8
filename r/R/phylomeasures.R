# The calls of PhyloMeasures for MPD, MNTD and PD. Its PD leaves out the root, its P values are
# upper tails, and where a value is undefined it gives 0.

query_of <- function(metric) {
  force(metric)
  function(tree, matrix, standardize = FALSE, null.model = "uniform", abundance.weights,
           reps = 1000, seed) {
    samples <- community_input(matrix)
    if (!as_flag(standardize, "standardize")) {
      return(zero_if_na(measure(metric, tree, samples, list(), only_observed)[[metric]]))
    }
    null <- weighted_null(null.model, if (!missing(abundance.weights)) abundance.weights)
    zero_if_na(null_moments(metric, tree, samples, null, if (!missing(seed)) seed)$ses)
  }
}

moments_of <- function(metric) {
  force(metric)
  function(tree, sample.sizes, comp.expectation = TRUE, comp.deviation = TRUE,
           null.model = "uniform", abundance.weights, reps = 1000, seed) {
    null <- weighted_null(null.model, if (!missing(abundance.weights)) abundance.weights)
    moments <- moments_by_size(metric, tree, sample.sizes, null, if (!missing(seed)) seed)
    is_wanted <- c(
      as_flag(comp.expectation, "comp.expectation"), as_flag(comp.deviation, "comp.deviation")
    )
    if (all(is_wanted)) moments else c(moments[, is_wanted])
  }
}

pvalues_of <- function(metric) {
  force(metric)
  function(tree, matrix, null.model = "uniform", abundance.weights, reps = 1000, seed) {
    check_count(reps, "reps")
    null <- weighted_null(null.model, if (!missing(abundance.weights)) abundance.weights)
    null <- seeded(c(null, list(seed = if (!missing(seed)) seed)))
    settings <- list(rough_runs = as.double(reps))
    p <- measure(metric, tree, community_input(matrix), null, settings)$p_upper
    replace(p, is.na(p), 1)
  }
}

mpd.query <- query_of("mpd")
mntd.query <- query_of("mntd")
pd.query <- query_of("pd")
mpd.moments <- moments_of("mpd")
mntd.moments <- moments_of("mntd")
pd.moments <- moments_of("pd")
mpd.pvalues <- pvalues_of("mpd")
mntd.pvalues <- pvalues_of("mntd")
pd.pvalues <- pvalues_of("pd")

zero_if_na <- function(values) replace(values, is.na(values), 0)

weighted_null <- function(model, weights) {
  if (identical(model, "sequential")) {
    fail("phylonull has no \"sequential\" null; use \"frequency.by.richness\", or PhyloMeasures")
  }
  if (one_of(model, c("uniform", "frequency.by.richness"), "null.model") == "uniform") {
    return(list())
  }
  if (!is.numeric(weights) || is.null(names(weights))) {
    fail("this null needs `abundance.weights`, a number for each tip with the tips as names")
  }
  list(null = "frequency-by-richness", taxon_weights = weights)
}

measure <- function(metric, tree, samples, options, settings = list()) {
  check_phylo(tree, "tree")
  inputs <- c(
    list(samples = samples, tree = tree_input(tree), picante = c(settings, kind = "settings")),
    option_inputs(options)
  )
  options$taxon_weights <- NULL
  options <- c(options, orientation = "samples-in-rows", no_root = if (metric == "pd") TRUE)
  run(metric, inputs, options, dialect = spell_phylomeasures_option)$rows
}

null_moments <- function(metric, tree, samples, null, seed) {
  rows <- measure(metric, tree, samples, c(null, list(p_method = "none", seed = seed)))
  if (metric == "mntd" && !is.ultrametric(tree, tol = 1e-5)) {
    tell_difference(
      "undated", "the tree is not ultrametric, so phylonull simulates the null of MNTD; ",
      "PhyloMeasures gives zeros"
    )
  }
  rows
}

# The mean and the standard deviation, in two columns.
moments_by_size <- function(metric, tree, sizes, null, seed) {
  check_phylo(tree, "tree")
  taxa <- tree$tip.label
  if (length(null) > 0) taxa <- intersect(names(which(null$taxon_weights > 0)), taxa)
  if (!is.numeric(sizes) || !all(sizes %in% c(0, seq_along(taxa)))) {
    fail("`sample.sizes` must be whole numbers from 0 to ", length(taxa))
  }
  wanted <- sort(unique(sizes[sizes > 1]), decreasing = TRUE)
  rows <- if (length(wanted) == 0) {
    list(richness = integer(), null_mean = numeric(), null_sd = numeric())
  } else if (metric != "mntd" && length(null) == 0) {
    pn_moments(tree, richness = wanted, metric = metric, no_root = metric == "pd")
  } else {
    null_moments(metric, tree, nested_samples(taxa, wanted), null, seed)
  }
  places <- match(sizes, rows$richness)
  zero_if_na(cbind(rows$null_mean[places], rows$null_sd[places]))
}

# A sample for each of these descending sizes, as a null depends on nothing else of it.
nested_samples <- function(taxa, sizes) {
  taxa <- taxa[seq_len(sizes[[1]])]
  holders <- rev(cumsum(rev(tabulate(sizes))))
  cells <- list(
    kind = "sparse", starts = c(0L, cumsum(holders)), places = sequence(holders) - 1L,
    cells = rep(1, sum(holders))
  )
  c(cells, margins_input(NULL, taxa, c(length(sizes), length(taxa))))
}

spell_phylomeasures_option <- function(name, tag, values) {
  switch(name,
    taxon_weights = "`abundance.weights`",
    unmatched = "a table without those columns",
    spell_picante_option(name, tag, values)
  )
}
