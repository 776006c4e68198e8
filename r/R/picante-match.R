# picante's calls that cut a tree and data down to the taxa that they share.

match.phylo.comm <- function(phy, comm) {
  check_phylo(phy, "phy")
  check_community(comm)
  phy <- matched_tree(phy, colnames(comm), "column", "table")
  list(phy = phy, comm = comm[, match(phy$tip.label, colnames(comm)), drop = FALSE])
}

match.phylo.data <- function(phy, data) {
  check_phylo(phy, "phy")
  taxa <- names_of_entries(data)
  if (is.null(taxa)) {
    if (NROW(data) != Ntip(phy)) {
      fail("the data have no names, and not one entry for each tip; name them by taxon")
    }
    warn("the data have no names, so they are taken to be in the order of the tips")
    return(list(phy = phy, data = data))
  }
  phy <- matched_tree(phy, taxa, "name", "data set")
  places <- match(phy$tip.label, taxa)
  list(phy = phy, data = if (length(dim(data)) == 2) data[places, , drop = FALSE] else data[places])
}

names_of_entries <- function(data) {
  if (is.data.frame(data)) {
    if (.row_names_info(data) > 0) rownames(data)
  } else if (length(dim(data)) == 2) {
    rownames(data)
  } else if (is.vector(data) || is.atomic(data)) {
    names(data)
  } else {
    fail("`data` must be a vector, a matrix or a data frame, not ", described(data))
  }
}

prune.sample <- function(samp, phylo) {
  check_phylo(phylo, "phylo")
  check_community(samp)
  pruned(phylo, colnames(samp), "column", "table")
}

prune.missing <- function(x, phylo) {
  check_phylo(phylo, "phylo")
  if (!is.atomic(x) || is.null(names(x))) {
    fail("`x` must be a vector named by taxon, as df2vec() gives, not ", described(x))
  }
  data <- stats::na.omit(x[phylo$tip.label])
  list(tree = pruned(phylo, names(x)[!is.na(x)], "name", "vector"), data = data)
}

check_phylo <- function(tree, name) {
  if (!inherits(tree, "phylo")) fail("`", name, "` must be a phylo, not ", described(tree))
}

# `taxa` are each a `part` of the `whole`, in the words of messages.
pruned <- function(phy, taxa, part, whole) {
  is_kept <- phy$tip.label %in% taxa
  if (!any(is_kept)) {
    fail(
      "no ", part, " of the ", whole, " is a tip of the tree: the ", part, "s are like ",
      listed(taxa), ", and the tips like ", listed(phy$tip.label)
    )
  }
  if (all(is_kept)) phy else drop.tip(phy, which(!is_kept))
}

matched_tree <- function(phy, taxa, part, whole) {
  tips <- phy$tip.label
  repeated <- intersect(intersect(tips, taxa), c(taxa[duplicated(taxa)], tips[duplicated(tips)]))
  if (length(repeated) > 0) {
    fail("the tree or the ", whole, " repeats ", listed(repeated), "; rename or merge the repeats")
  }
  phy <- pruned(phy, taxa, part, whole)
  tell_dropped(setdiff(taxa, tips), "Taxa dropped from the ", whole, ", as the tree lacks them")
  tell_dropped(setdiff(tips, taxa), "Tips dropped from the tree, as the ", whole, " lacks them")
  phy
}

tell_dropped <- function(names, ...) {
  if (length(names) > 0) message(..., ": ", listed(names, 20))
}
