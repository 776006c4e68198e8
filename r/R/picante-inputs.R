# Tables and distances as picante takes them.

# The table is numbers alone, with samples in rows.
community_input <- function(samp) {
  check_community(samp)
  if (!is.data.frame(samp)) {
    return(grid_input(samp, rows = sample_names(samp)))
  }
  cells <- dense_cells(samp)
  if (is.null(cells)) {
    columns <- plain_columns(samp)
    are_counts <- .Call(C_are_bare_numbers, columns) & lengths(columns) == nrow(samp)
    fail(
      "the community table must hold only numbers, and these columns do not: ",
      listed(names(samp)[!are_counts]), "; make the samples' names the row names"
    )
  }
  c(list(kind = "dense", cells = cells), margins_input(rownames(samp), names(samp), dim(samp)))
}

# The cells of a matrix or data frame, if they are all numbers.
dense_cells <- function(samp) {
  cells <- if (is.data.frame(samp)) {
    unlist(plain_columns(samp), use.names = FALSE)
  } else if (is.matrix(samp)) {
    samp
  }
  if ((is.numeric(cells) || is.logical(cells)) && length(cells) == prod(dim(samp))) cells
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

# Leaves out what is no tip and cannot be a taxon, such as site names and coordinates.
without_other_columns <- function(samp, tips) {
  others <- if (is.data.frame(samp) || is.matrix(samp)) which(!colnames(samp) %in% tips)
  is_abundance <- function(column) {
    cells <- if (is.matrix(samp)) samp[, column] else samp[[column]]
    (is.numeric(cells) || is.logical(cells)) && all(is.finite(cells) & cells >= 0)
  }
  others <- others[!vapply(others, is_abundance, NA)]
  if (length(others) %in% c(0, ncol(samp))) {
    return(samp)
  }
  names <- listed(colnames(samp)[others])
  warn("these columns are neither tips nor abundances, and are left out: ", names)
  samp[, -others, drop = FALSE]
}

# Distances -----------------------------------------------------------------------------------

# The names of a `dist`, or of a matrix whose margins have the same.
taxa_of <- function(dis) {
  if (inherits(dis, "dist")) {
    return(attr(dis, "Labels"))
  }
  names <- dimnames(dis)
  if (length(names) == 2 && identical(names[[1]], names[[2]])) names[[1]]
}

named_like <- function(dis, comm) {
  if (!is.matrix(dis) || !is.null(rownames(dis)) || !is.null(colnames(dis))) {
    return(dis)
  }
  check_community(comm)
  if (any(dim(dis) != ncol(comm))) {
    fail("the distances have no names, and not one row for each column of the table; name them")
  }
  warn("the distances have no names, so they are taken to be in the order of the table's columns")
  dimnames(dis) <- list(colnames(comm), colnames(comm))
  dis
}

# Scripts put NA or Inf on the diagonal so that picante's nearest neighbour is another taxon.
has_blank_diagonal <- function(dis, samp) {
  is_blank <- blank_diagonal(dis)
  if (any(is_blank) && !all(is_blank)) {
    is_blank <- is_blank[rownames(dis) %in% colnames(samp)[used_columns(samp)]]
    if (any(is_blank) && !all(is_blank)) {
      fail("part of the diagonal is NA or Inf; make all of it so, or 0")
    }
  }
  any(is_blank)
}

blank_diagonal <- function(dis) {
  own <- if (is.data.frame(dis)) {
    unlist(lapply(seq_len(min(dim(dis))), function(own) .subset2(dis, own)[[own]]))
  } else if (is.matrix(dis)) {
    dis[seq.int(1, by = nrow(dis) + 1, length.out = min(dim(dis)))]
  }
  is.na(own) | own %in% Inf
}

used_columns <- function(samp) {
  input <- community_input(samp)
  if (input$kind == "sparse") {
    return(diff(input$starts) > 0)
  }
  is_held <- is.na(input$cells) | input$cells != 0
  .colSums(is_held, nrow(samp), ncol(samp)) > 0
}

# Names that do not all match exactly are left for the library, which matches loosely.
among_columns <- function(samp, dis, is_kept) {
  taxa <- taxa_of(dis)
  places <- match(colnames(samp)[is_kept], taxa)
  is_repeated <- anyDuplicated(places) || any(taxa[duplicated(taxa)] %in% taxa[places])
  if (length(places) == 0 || anyNA(places) || is_repeated) {
    return(without_gaps(samp, dis))
  }
  if (length(places) < length(taxa)) {
    if (inherits(dis, "dist")) dis <- as.matrix(dis)
    dis <- dis[sort(places), sort(places), drop = FALSE]
  }
  without_gaps(samp[, is_kept, drop = FALSE], dis)
}

# Drops the taxa that no sample holds and whose distances are NA. The diagonal does not count.
without_gaps <- function(samp, dis) {
  if (!is_distances(dis) || !anyNA(dis) || is.null(taxa_of(dis))) {
    return(list(samp = samp, dis = dis))
  }
  square <- as.matrix(dis)
  taxa <- rownames(square)
  gaps <- arrayInd(which(is.na(square)), dim(square))
  gaps <- gaps[gaps[, 1] != gaps[, 2], , drop = FALSE]
  is_unused <- !taxa %in% colnames(samp)[used_columns(samp)]
  # A taxon with no distances at all explains a gap in every other's row.
  is_dropped <- is_unused & tabulate(gaps, length(taxa)) >= length(taxa) - 1
  left <- gaps[!is_dropped[gaps[, 1]] & !is_dropped[gaps[, 2]], ]
  is_dropped <- is_dropped | is_unused & seq_along(taxa) %in% left
  if (any(is_dropped)) {
    dis <- square[!is_dropped, !is_dropped, drop = FALSE]
    samp <- samp[, !colnames(samp) %in% taxa[is_dropped], drop = FALSE]
  }
  list(samp = samp, dis = dis, dropped = taxa[is_dropped])
}
