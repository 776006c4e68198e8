# Calls that tools/record-peers.R made of picante and PhyloMeasures, on simulated data.

peer_data <- function(raw) {
  data <- lapply(raw[c("dated", "undated")], function(text) ape::read.tree(text = text))
  data$comm <- raw$counts
  # PhyloMeasures ties all that differs by under 0.01, whatever the tree's unit.
  data$stretched <- function(tree) replace(tree, "edge.length", list(1e6 * tree$edge.length))
  data$pruned <- ape::keep.tip(data$dated, colnames(raw$counts))
  data$traits <- as.matrix(stats::dist(raw$points))
  data$d <- stats::cophenetic(data$undated)
  data$poor <- rbind(raw$counts[1:2, ], none = 0, one = c(3, rep(0, 19)))
  data$present <- (data$poor > 0) + 0
  data$weights <- stats::setNames(abs(raw$points[, 1]) + 0.1, rownames(raw$points))
  data$x <- c(raw$points[24:5, 2], stray = 1)
  data$frame <- data.frame(a = data$x, b = -data$x)
  data$long <- data.frame(plot = c(10, 2, 10, 10), n = c(1, 2, 3, 4), id = c("q", "b", "c", "q"))
  data$path <- tempfile()
  utils::write.table(data$long, data$path, sep = "\t", row.names = FALSE, col.names = FALSE)
  data$blank <- replace(data$d, cbind(1:24, 1:24), NA)
  unused <- setdiff(rownames(data$d), colnames(data$comm))[[1]]
  data$gappy <- data$d
  data$gappy[unused, ] <- data$gappy[, unused] <- NA
  data$lopsided <- data$traits + 1e-7 * upper.tri(data$traits)
  data
}

# A result as plain vectors and lists.
comparable <- function(value) {
  if (inherits(value, "phylo")) {
    list(ape::write.tree(value, digits = 9), value$ages)
  } else if (inherits(value, "dist")) {
    list(as.vector(value), attr(value, "Labels"))
  } else if (is.list(value) && !is.data.frame(value)) {
    lapply(value[nzchar(names(value))], comparable)
  } else {
    value
  }
}

named_calls <- function(...) {
  calls <- unlist(list(...))
  stats::setNames(calls, vapply(calls, deparse1, ""))
}

# The calls with each of `names` in place of `f`.
for_each <- function(names, ...) {
  calls <- as.list(substitute(list(...)))[-1]
  fill <- function(call, name) do.call(substitute, list(call, list(f = as.name(name))))
  unlist(lapply(names, function(name) lapply(calls, fill, name)))
}

metrics <- c("mpd", "mntd", "pd")

equal_calls <- named_calls(
  for_each(
    c("mpd", "mntd", "comdist", "comdistnt"),
    f(comm, d), f(poor, traits), f(poor, d, abundance.weighted = 1),
    f(as.data.frame(comm), traits, TRUE), f(comm, lopsided)
  ),
  for_each(c("mpd", "mntd", "comdistnt"), f(comm, blank), f(comm, gappy)),
  for_each(c("unifrac", "phylosor"), f(poor, undated), f(cbind(comm, stray = 1), dated)),
  for_each(
    paste0(metrics, ".query"),
    f(undated, present), f(dated, present, TRUE),
    f(pruned, present, TRUE, "frequency.by.richness", weights[colnames(comm)])
  ),
  for_each(
    paste0(metrics, ".moments"),
    f(dated, 0:24), f(dated, c(9, 2, 9), comp.deviation = FALSE), f(dated, 5, FALSE),
    f(dated, c(7, 1, 3), null.model = "frequency.by.richness", abundance.weights = weights)
  ),
  alist(
    comdistnt(comm, d, TRUE, TRUE), comdist(comm, unname(d[colnames(comm), colnames(comm)])),
    pd(poor, undated), pd(poor, undated, include.root = FALSE),
    pd(data.frame(site = letters[1:6], comm, east = -3), undated)$PD,
    pd(cbind(comm, matrix(1, 6, 30, dimnames = list(NULL, 1:30))), undated)$PD,
    match.phylo.comm(undated, comm), match.phylo.data(undated, x), match.phylo.data(dated, frame),
    match.phylo.data(dated, 1:24), prune.sample(comm, undated),
    prune.missing(replace(x, 3, NA), undated),
    taxaShuffle(round(d[1:5, 1:5], 3)), taxaShuffle(stats::as.dist(traits[1:4, 1:4])),
    tipShuffle(dated),
    sample2matrix(long), readsample(path), matrix2sample(poor), matrix2sample(as.data.frame(poor)),
    df2vec(frame), df2vec(frame, "b"), node.age(undated),
    evol.distinct(undated), evol.distinct(undated, "fair.proportion"),
    evol.distinct(undated, scale = TRUE), evol.distinct(dated, "fair.proportion", scale = TRUE),
    evol.distinct(dated, "equal.splits", TRUE, use.branch.lengths = FALSE),
    rowSums(randomizeMatrix(comm, "richness")), colSums(randomizeMatrix(as.data.frame(comm))),
    rowSums(randomizeMatrix(comm, "independentswap") > 0),
    colSums(randomizeMatrix(comm, "trialswap")),
    ses.mpd(poor, d, runs = 9)[c("ntaxa", "mpd.obs", "runs")]
  )
)

# These give probabilities from 20,000 draws.
near_calls <- named_calls(
  for_each(
    paste0(metrics, ".pvalues"),
    f(stretched(dated), present, reps = 20000, seed = 1),
    f(stretched(undated), present, reps = 20000)
  ),
  alist(
    ses.mpd(comm, d, runs = 20000)$mpd.obs.p,
    ses.mpd(comm, traits, abundance.weighted = 1, runs = 20000)$mpd.obs.p,
    ses.mntd(comm, stats::cophenetic(dated), runs = 20000)$mntd.obs.p,
    ses.mntd(comm, traits, runs = 20000)$mntd.obs.p,
    ses.mntd(comm, blank, runs = 20000)$mntd.obs.p,
    ses.pd(comm[1:2, ], undated, runs = 20000)$pd.obs.p
  )
)
