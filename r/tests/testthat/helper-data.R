example <- pn_example()
example_tree <- ape::read.tree(example$tree)
example_table <- as.matrix(utils::read.delim(example$table, row.names = 1))

# Small enough to list every subset. The table lacks g and h, and f occurs nowhere.
small_tree <- ape::read.tree(text = "(((a:1,b:2):1,(c:1,d:3):2):1,((e:1,f:5):1,(g:9,h:20):4):2);")
small_table <- rbind(
  two = c(a = 1, b = 3, c = 0, d = 0, e = 0, f = 0),
  three = c(0, 2, 1, 0, 4, 0),
  four = c(1, 0, 2, 5, 1, 0)
)

awkward_trees <- function() {
  withr::local_seed(1)
  random <- ape::rtree(30)
  zeros <- random
  zeros$edge.length[seq(1, 58, by = 4)] <- 0
  list(
    random = random,
    dated = ape::rcoal(25),
    ladder = ape::compute.brlen(ape::stree(20, "left"), stats::runif),
    star = ape::compute.brlen(ape::stree(12), stats::runif),
    polytomies = ape::di2multi(random, 0.3),
    postorder = ape::reorder.phylo(random, "postorder"),
    zeros = zeros
  )
}

# Counts of most of a tree's tips, in another order than the tree's.
random_table <- function(tree, samples = 5) {
  withr::local_seed(2)
  taxa <- sample(tree$tip.label, length(tree$tip.label) - 2)
  counts <- function(sample) sample(c(1, 4, stats::rpois(length(taxa) - 2, 0.7)))
  table <- t(vapply(seq_len(samples), counts, numeric(length(taxa))))
  dimnames(table) <- list(paste("plot", seq_len(samples)), taxa)
  table
}

# A result's columns, without its class and attributes.
columns <- function(result) c(as.data.frame(result))

# What is said once in a session is said again after this.
forget_differences <- function() rm(list = ls(told), envir = told)
