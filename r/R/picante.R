# picante's calls, answered by the same analyses as the commands.

mpd <- function(samp, dis, abundance.weighted = FALSE, ...) {
  observed("mpd", samp, dis, list(weighted = abundance.weighted), list(...))$mpd
}

mntd <- function(samp, dis, abundance.weighted = FALSE, ...) {
  observed("mntd", samp, dis, list(weighted = abundance.weighted), list(...))$mntd
}

pd <- function(samp, tree, include.root = TRUE, ...) {
  options <- root_option(include.root)
  rows <- observed("pd", samp, tree, options, list(...), c("sample", "richness", "pd"))
  rows <- without_lone_taxa(rows, options)
  data.frame(PD = rows$pd, SR = as.double(rows$richness), row.names = sample_names(samp))
}

ses.mpd <- function(samp, dis,
                    null.model = c(
                      "taxa.labels", "richness", "frequency", "sample.pool", "phylogeny.pool",
                      "independentswap", "trialswap"
                    ),
                    abundance.weighted = FALSE, runs = 999, iterations = 1000, ...) {
  options <- null_options("mpd", null.model, runs, iterations)
  effect_sizes("mpd", samp, dis, c(options, weighted = list(abundance.weighted)), list(...), runs)
}

ses.mntd <- function(samp, dis,
                     null.model = c(
                       "taxa.labels", "richness", "frequency", "sample.pool", "phylogeny.pool",
                       "independentswap", "trialswap"
                     ),
                     abundance.weighted = FALSE, runs = 999, iterations = 1000, ...) {
  options <- null_options("mntd", null.model, runs, iterations)
  effect_sizes("mntd", samp, dis, c(options, weighted = list(abundance.weighted)), list(...), runs)
}

ses.pd <- function(samp, tree,
                   null.model = c(
                     "taxa.labels", "richness", "frequency", "sample.pool", "phylogeny.pool",
                     "independentswap", "trialswap"
                   ),
                   runs = 999, iterations = 1000, include.root = TRUE, ...) {
  options <- c(null_options("pd", null.model, runs, iterations), root_option(include.root))
  effect_sizes("pd", samp, tree, options, list(...), runs)
}

comdist <- function(comm, dis, abundance.weighted = FALSE, ...) {
  options <- list(weighted = abundance.weighted)
  distances <- observed("beta-mpd", comm, dis, options, list(...))$beta_mpd
  if (anyNA(distances)) {
    warn("a sample has no taxa; as in picante, it is put at distance 0 from every other")
    distances[is.na(distances)] <- 0
  }
  as_dist(distances, comm)
}

comdistnt <- function(comm, dis, abundance.weighted = FALSE, exclude.conspecifics = FALSE, ...) {
  options <- list(weighted = abundance.weighted, exclude_conspecifics = exclude.conspecifics)
  as_dist(observed("beta-mntd", comm, dis, options, list(...))$beta_mntd, comm)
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

null_model <- function(model) {
  if (is.null(model) || identical(model, eval(formals(ses.mpd)$null.model))) model <- "taxa.labels"
  place <- if (is_string(model)) pmatch(model, names(null_models)) else NA
  if (is.na(place)) fail("`null.model` must be one of ", listed(names(null_models), Inf))
  null_models[[place]]
}

null_options <- function(metric, model, runs, iterations) {
  if (!is.numeric(runs) || !isTRUE(runs >= 1 & runs %% 1 == 0)) {
    fail("`runs` must be a whole number from 1")
  }
  options <- null_model(model)
  shuffles_table <- !is.null(options[["null"]])
  # Elsewhere the library takes as many draws as an accurate P value needs, if it needs any.
  if (shuffles_table || metric == "mntd") options$runs <- runs
  if (shuffles_table && options[["null"]] != "frequency") options$iterations <- iterations
  options
}

# Results -------------------------------------------------------------------------------------

effect_sizes <- function(metric, samp, dis, options, extras, runs) {
  rows <- answer(metric, samp, dis, options, seeded(extras))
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

# A measure alone. Every analysis has a null, so this asks for the cheapest and does not use it.
observed <- function(analysis, samp, dis, options, extras, columns = chartr("-", "_", analysis)) {
  cheapest <- switch(analysis,
    "beta-mpd" = list(pool = "observed", p_method = "none"),
    "beta-mntd" = list(pool = "observed"),
    list(null = "frequency", p_method = "none")
  )
  options <- c(options, cheapest, runs = 1)
  answer(analysis, samp, dis, options, extras, columns, ignored = c("runs", "weighted"))
}

# Pairs come in the order that `dist` stores them.
as_dist <- function(distances, comm) {
  labels <- rownames(comm)
  if (is.null(labels)) labels <- as.character(seq_len(nrow(comm)))
  structure(
    distances,
    Labels = labels, Size = nrow(comm), class = "dist", Diag = FALSE, Upper = FALSE
  )
}

root_option <- function(include.root) {
  if (length(include.root) != 1 || !include.root %in% c(TRUE, FALSE)) {
    fail("`include.root` must be TRUE or FALSE")
  }
  list(no_root = !as.logical(include.root))
}

without_lone_taxa <- function(rows, options) {
  lone <- isTRUE(options[["no_root"]]) & rows$richness == 1
  if (any(lone)) {
    warn(
      "PD is NA where there is only one taxon and `include.root = FALSE`: ",
      listed(rows$sample[lone])
    )
    rows[-(1:2)] <- lapply(rows[-(1:2)], replace, lone, NA)
  }
  rows
}

# The call ------------------------------------------------------------------------------------

picante_extras <- c("missing_lengths", "negative_lengths", "quiet", "seed", "threads", "unmatched")

answer <- function(analysis, samp, dis, options, extras, ...) {
  if (length(extras) > 0 && (is.null(names(extras)) || !all(names(extras) %in% picante_extras))) {
    fail("beyond picante's own arguments, this takes only ", listed(picante_extras, Inf))
  }
  if (!inherits(dis, "phylo") && !is_distances(dis)) {
    fail("the second argument must be one tree or a matrix of distances, not ", described(dis))
  }
  inputs <- list(samples = community_input(samp), tree = tree_input(dis))
  options <- c(options, extras, orientation = "samples-in-rows")
  rows <- run(analysis, inputs, options, dialect = spell_picante_option, ...)$rows
  if (isFALSE(options[["no_root"]]) && !is.rooted(dis)) {
    warn(
      "the tree is unrooted, so PD includes the path to its basal node; root it, or give ",
      "`include.root = FALSE`"
    )
  }
  rows
}

# picante's table is numbers alone, with samples in rows.
community_input <- function(samp) {
  check_community(samp)
  if (!is.data.frame(samp)) {
    return(grid_input(samp, rows = sample_names(samp)))
  }
  columns <- plain_columns(samp)
  cells <- unlist(columns, use.names = FALSE)
  if (!is.numeric(cells) && !is.logical(cells) || length(cells) != prod(dim(samp))) {
    are_counts <- .Call(C_are_bare_numbers, columns) & lengths(columns) == nrow(samp)
    fail(
      "the community table must hold only numbers, and these columns do not: ",
      listed(names(samp)[!are_counts]), "; make the samples' names the row names"
    )
  }
  c(list(kind = "dense", cells = cells), margins_input(rownames(samp), names(samp), dim(samp)))
}

check_community <- function(comm) {
  if (!is_grid(comm) && !is.data.frame(comm)) {
    fail("the community table must be a matrix or a data frame, not ", described(comm))
  }
  if (length(colnames(comm)) == 0) fail("the community table needs the taxa as its column names")
}

# Resampled rows repeat their names, which neither the library nor a data frame allows.
sample_names <- function(samp) {
  if (!is.null(rownames(samp))) make.unique(paste(rownames(samp)))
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
