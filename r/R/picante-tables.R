# picante's calls that reshape data. A Phylocom sample has columns of plot, abundance and taxon.

sample2matrix <- function(x) {
  if (length(dim(x)) != 2 || ncol(x) < 3) {
    fail("`x` must have three columns: the plot, the abundance and the taxon")
  }
  x <- as.data.frame(x)
  abundances <- x[[2]]
  if (!is.numeric(abundances) && !is.logical(abundances)) {
    fail("the second column must be the abundance, between the plot and the taxon")
  }
  plots <- as.factor(x[[1]])
  taxa <- as.factor(x[[3]])
  places <- as.integer(plots) + (as.integer(taxa) - 1) * nlevels(plots)
  is_whole <- !is.na(places) & !is.na(abundances)
  if (!all(is_whole)) warn("rows with NA are left out: ", listed(which(!is_whole)))
  places <- places[is_whole]
  table <- matrix(0, nlevels(plots), nlevels(taxa), dimnames = list(levels(plots), levels(taxa)))
  table[unique(places)] <- rowsum(as.double(abundances[is_whole]), places, reorder = FALSE)
  as.data.frame(table)
}

matrix2sample <- function(z) {
  if (is_grid(z) || is.data.frame(z)) z <- as.matrix(z)
  if (is.null(dense_cells(z))) fail("`z` must be a matrix or a data frame of numbers alone")
  z <- provideDimnames(z)
  cells <- which(t(z) > 0, arr.ind = TRUE, useNames = FALSE)[, 2:1, drop = FALSE]
  in_order <- function(margin) {
    names <- dimnames(z)[[margin]]
    factor(names, unique(names))[cells[, margin]]
  }
  data.frame(plot = in_order(1), abund = z[cells], id = in_order(2))
}

readsample <- function(filename = "") {
  sample2matrix(utils::read.table(filename, sep = "\t", quote = "\"", comment.char = ""))
}

df2vec <- function(x, colID = 1) { # nolint: object_name_linter.
  if (length(dim(x)) != 2) fail("`x` must be a data frame or a matrix, not ", described(x))
  stats::setNames(if (is.data.frame(x)) x[[colID]] else x[, colID], rownames(x))
}
