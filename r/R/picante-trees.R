# picante's calls that describe a tree.

node.age <- function(phy) {
  check_lengths(phy, "phy")
  phy$ages <- node.depth.edgelength(phy)[phy$edge[, 2]]
  phy
}

# Equal splits are those of Redding and Mooers (2006), and fair proportions of Isaac et al. (2007).
evol.distinct <- function(tree, type = c("equal.splits", "fair.proportion"), scale = FALSE,
                          use.branch.lengths = TRUE) {
  type <- one_of(type, c("equal.splits", "fair.proportion"), "type")
  check_phylo(tree, "tree")
  if (!is.rooted(tree)) warn("the tree is unrooted, so its basal node is taken as the root")
  if (!as_flag(use.branch.lengths, "use.branch.lengths")) {
    tree$edge.length <- rep(1, Nedge(tree))
    scale <- FALSE
  }
  check_lengths(tree, "tree")
  if (as_flag(scale, "scale")) {
    size <- if (is.ultrametric(tree)) max(node.depth.edgelength(tree)) else sum(tree$edge.length)
    tree$edge.length <- tree$edge.length / size
  }
  data.frame(Species = tree$tip.label, w = shares_of_branches(tree, type)[seq_len(Ntip(tree))])
}

# What each lineage that leaves a node inherits from the branches above it.
shares_of_branches <- function(tree, type) {
  tree <- reorder.phylo(tree, "cladewise")
  parents <- tree$edge[, 1]
  nodes <- tree$edge[, 2]
  shares <- numeric(length(nodes) + 1)
  lengths <- tree$edge.length
  if (type == "equal.splits") {
    heirs <- tabulate(parents, length(shares))[nodes]
    if (!all(heirs %in% c(0, 2))) {
      tell_difference(
        "splits", "phylonull splits a branch equally among all its daughters; picante gives each ",
        "a half, however many they are"
      )
    }
    heirs <- pmax(heirs, 1)
  } else {
    lengths <- lengths / node.depth(tree)[nodes]
    heirs <- rep(1, length(nodes))
  }
  for (edge in seq_along(nodes)) {
    shares[[nodes[[edge]]]] <- (shares[[parents[[edge]]]] + lengths[[edge]]) / heirs[[edge]]
  }
  shares
}

check_lengths <- function(tree, name) {
  check_phylo(tree, name)
  if (is.null(edges_of(tree)$lengths)) fail("the tree has no branch lengths")
}
