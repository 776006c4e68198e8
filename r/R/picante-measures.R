# picante's calls for observed values.

mpd <- function(samp, dis, abundance.weighted = FALSE, ...) {
  observed("mpd", samp, dis, weighted_option(abundance.weighted), list(...))
}

mntd <- function(samp, dis, abundance.weighted = FALSE, ...) {
  observed("mntd", samp, dis, weighted_option(abundance.weighted), list(...))
}

pd <- function(samp, tree, include.root = TRUE, ...) {
  options <- root_option(include.root)
  rows <- on_branches("pd", samp, tree, c(options, pool = "observed"), list(...), only_observed)
  rows <- without_lone_taxa(rows, options)
  data.frame(PD = rows$pd, SR = as.double(rows$richness), row.names = sample_names(samp))
}

comdist <- function(comm, dis, abundance.weighted = FALSE, ...) {
  options <- weighted_option(abundance.weighted)
  distances <- observed("beta-mpd", comm, named_like(dis, comm), options, list(...))
  if (anyNA(distances)) {
    warn("a sample has no taxa; as in picante, it is put at distance 0 from every other")
    distances[is.na(distances)] <- 0
  }
  as_dist(distances, comm)
}

comdistnt <- function(comm, dis, abundance.weighted = FALSE, exclude.conspecifics = FALSE, ...) {
  options <- weighted_option(abundance.weighted)
  options$exclude_conspecifics <- as_flag(exclude.conspecifics, "exclude.conspecifics") ||
    has_blank_diagonal(dis, comm)
  as_dist(observed("beta-mntd", comm, named_like(dis, comm), options, list(...)), comm)
}

unifrac <- function(comm, tree, ...) shared_branches("unifrac", comm, tree, 1, list(...))

phylosor <- function(samp, tree, ...) shared_branches("phylosor", samp, tree, 0, list(...))

# `apart` is the value of two samples that share nothing, as an empty one and any other do.
shared_branches <- function(column, comm, tree, apart, extras) {
  options <- list(pool = "observed", p_method = "none")
  values <- on_branches("unifrac", comm, tree, options, extras, columns = column)[[column]]
  if (anyNA(values)) {
    lengths <- suppressMessages(suppressWarnings(do.call(pd, c(list(comm, tree), extras))))$PD
    values[is.na(values) & c(stats::dist(lengths > 0)) > 0] <- apart
  }
  as_dist(values, comm)
}

only_observed <- list(observed_only = TRUE)

observed <- function(analysis, samp, dis, options, extras) {
  values <- if (length(extras) == 0) observed_in_place(analysis, samp, dis, options)
  if (!is.null(values)) {
    return(values)
  }
  if (is_distances(dis)) {
    kept <- among_columns(samp, dis, used_columns(samp))
    samp <- kept$samp
    dis <- kept$dis
  }
  column <- chartr("-", "_", analysis)
  options$pool <- "observed"
  answer(analysis, samp, dis, options, extras, only_observed, columns = column)[[column]]
}

# Reads only the cells that the samples need. It gives NULL for all that is large or out of order.
observed_in_place <- function(analysis, samp, dis, options) {
  taxa <- if (is.double(dis)) taxa_of(dis)
  cells <- dense_cells(samp)
  columns <- if (is.data.frame(samp)) names(samp) else dimnames(samp)[[2]]
  if (is.null(taxa) || is.null(cells) || is.null(columns) || anyDuplicated(taxa)) {
    return(NULL)
  }
  .Call(
    C_observe, analysis, cells, dis, c(nrow(samp), length(taxa)), match(columns, taxa),
    options$weighted, isTRUE(options$exclude_conspecifics)
  )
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

weighted_option <- function(weighted) list(weighted = as_flag(weighted, "abundance.weighted"))

root_option <- function(include.root) list(no_root = !as_flag(include.root, "include.root"))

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
