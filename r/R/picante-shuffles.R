# picante's calls for null models that a script runs itself.

taxaShuffle <- function(x) { # nolint: object_name_linter.
  if (!is_distances(x)) fail("`x` must be a matrix of distances, not ", described(x))
  x <- in_row_order(as.matrix(x))
  taxa <- if (is.null(rownames(x))) colnames(x) else rownames(x)
  if (is.null(taxa)) fail("the distances have no names to shuffle; name them by taxon")
  taxa <- sample(taxa)
  dimnames(x) <- list(taxa, taxa)
  x
}

tipShuffle <- function(phy) { # nolint: object_name_linter.
  check_phylo(phy, "phy")
  phy$tip.label <- phy$tip.label[sample.int(length(phy$tip.label))]
  phy
}

table_nulls <- c(
  frequency = "frequency", richness = "uniform", independentswap = "independent-swap",
  trialswap = "trial-swap"
)

randomizeMatrix <- function(samp, # nolint: object_name_linter.
                            null.model = c("frequency", "richness", "independentswap", "trialswap"),
                            iterations = 1000) {
  model <- one_of(null.model, names(table_nulls), "null.model")
  check_count(iterations, "iterations")
  if (is_grid(samp)) samp <- as.matrix(samp)
  cells <- dense_cells(samp)
  if (is.null(cells)) fail("`samp` must be a matrix or a data frame of numbers alone")
  if (anyNA(cells)) fail("`samp` has NA; make those cells 0 if the taxa are absent")
  tell_null_difference(model)
  seed <- sample.int(.Machine$integer.max, 1)
  cells <- .Call(C_randomize, cells, dim(samp), table_nulls[[model]], as.double(iterations), seed)
  if (is.character(cells)) fail(cells)
  dim(cells) <- dim(samp)
  dimnames(cells) <- list(rownames(samp), colnames(samp))
  cells
}
