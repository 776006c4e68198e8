# picante's calls for effect sizes.

ses.mpd <- function(samp, dis,
                    null.model = c(
                      "taxa.labels", "richness", "frequency", "sample.pool", "phylogeny.pool",
                      "independentswap", "trialswap"
                    ),
                    abundance.weighted = FALSE, runs = 999, iterations = 1000, ...) {
  options <- c(null_options(null.model, runs, iterations), weighted_option(abundance.weighted))
  effect_sizes("mpd", samp, dis, options, list(...), runs)
}

ses.mntd <- function(samp, dis,
                     null.model = c(
                       "taxa.labels", "richness", "frequency", "sample.pool", "phylogeny.pool",
                       "independentswap", "trialswap"
                     ),
                     abundance.weighted = FALSE, runs = 999, iterations = 1000, ...) {
  options <- c(null_options(null.model, runs, iterations), weighted_option(abundance.weighted))
  effect_sizes("mntd", samp, dis, options, list(...), runs)
}

ses.pd <- function(samp, tree,
                   null.model = c(
                     "taxa.labels", "richness", "frequency", "sample.pool", "phylogeny.pool",
                     "independentswap", "trialswap"
                   ),
                   runs = 999, iterations = 1000, include.root = TRUE, ...) {
  options <- c(null_options(null.model, runs, iterations), root_option(include.root))
  effect_sizes("pd", samp, tree, options, list(...), runs)
}

# Null models ---------------------------------------------------------------------------------

null_models <- list(
  taxa.labels = list(pool = "tree"),
  richness = list(pool = "table"),
  frequency = list(null = "frequency"),
  # picante's manual leaves empty columns out of this pool, but its results include them.
  sample.pool = list(pool = "table"),
  phylogeny.pool = list(pool = "tree"),
  independentswap = list(null = "independent-swap"),
  trialswap = list(null = "trial-swap"),
  curveball = list(null = "curveball")
)

null_options <- function(model, runs, iterations) {
  check_count(runs, "runs")
  model <- one_of(model, names(null_models), "null.model", eval(formals(ses.mpd)$null.model))
  tell_null_difference(model)
  options <- null_models[[model]]
  if (!is.null(options[["null"]])) {
    options$runs <- runs
    if (model != "frequency") options$iterations <- iterations
  }
  options
}

tell_null_difference <- function(model) {
  if (model == "trialswap") {
    tell_difference(
      "trialswap", "phylonull's trial swaps pick occupied cells, so the same `iterations` mix a ",
      "table far more than picante's do, and more samples can be significant"
    )
  } else if (model %in% c("richness", "sample.pool", "frequency")) {
    tell_difference(
      "shuffle", "phylonull's \"", model, "\" null is uniform. picante's shuffle favours some ",
      "orders, so its z values can differ from these by more than chance"
    )
  }
}

# Results -------------------------------------------------------------------------------------

effect_sizes <- function(metric, samp, dis, options, extras, runs) {
  # On a tree the library takes as many draws as an accurate P value needs, if it can.
  settings <- list(rough_runs = as.double(runs))
  rows <- if (metric == "pd") {
    on_branches(metric, samp, dis, options, seeded(extras), settings)
  } else {
    kept <- if (is_distances(dis) && !identical(options[["pool"]], "tree")) {
      among_columns(samp, dis, rep(TRUE, length(colnames(samp))))
    } else {
      without_gaps(samp, dis)
    }
    if (length(kept$dropped) > 0) {
      warn("the null leaves out taxa whose distances are NA: ", listed(kept$dropped))
    }
    answer(metric, kept$samp, kept$dis, options, seeded(extras), settings)
  }
  rows <- without_lone_taxa(rows, options)
  # Ties count half, as they do in an average rank.
  mid_p <- (rows$p_lower + (1 - rows$p_upper)) / 2
  statistics <- list(
    obs = rows[[metric]], rand.mean = rows$null_mean, rand.sd = rows$null_sd,
    obs.rank = mid_p * (runs + 1), obs.z = rows$ses, obs.p = mid_p
  )
  names(statistics) <- paste(metric, names(statistics), sep = ".")
  data.frame(ntaxa = rows$richness, statistics, runs = runs, row.names = sample_names(samp))
}
