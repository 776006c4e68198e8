analyse <- function(tree, table = NULL, ...) {
  columns(pn_mpd(tree, table, weighted = TRUE, p_method = "none", ...))
}

expected <- analyse(example$tree, example$table)

test_that("R's objects give the numbers that files do, draws included", {
  call <- function(tree, table) columns(pn_mntd(tree, table, TRUE, runs = 200, seed = 1))
  expect_equal(call(example_tree, example_table), call(example$tree, example$table))
  expect_equal(expected$mpd, by_sample(example_table, plain_mpd, cophenetic(example_tree), TRUE))
})

test_that("matrices and data frames may lie either way, or be long", {
  long <- as.data.frame(as.table(example_table))
  names(long) <- c("sample", "taxon", "abundance")
  tables <- list(
    example_table, t(example_table), example_table + 0, as.data.frame(example_table),
    as.data.frame(t(example_table)), read.delim(example$table), long
  )
  for (table in tables) expect_equal(analyse(example_tree, table), expected)
})

test_that("every kind of Matrix is read", {
  skip_if_not_installed("Matrix")
  sparse <- Matrix::Matrix(example_table, sparse = TRUE)
  tables <- list(
    sparse, Matrix::t(sparse), as(sparse, "TsparseMatrix"), as(sparse, "RsparseMatrix"),
    Matrix::Matrix(example_table, sparse = FALSE)
  )
  for (table in tables) expect_equal(analyse(example_tree, table), expected)
  expect_equal(mpd(as(sparse, "nMatrix"), example_tree), mpd(example_table, example_tree))

  half_stored <- Matrix::forceSymmetric(sparse[, 1:36])
  dimnames(half_stored) <- rep(list(colnames(sparse)[1:36]), 2)
  expect_equal(mpd(half_stored, example_tree), mpd(as.matrix(half_stored), example_tree))

  sparse@i[1] <- 1000L
  expect_error(analyse(example_tree, sparse), "invalid class")
})

test_that("a phyloseq object gives the tree, the table and the metadata", {
  skip_if_not_installed("phyloseq")
  metadata <- read.delim(example$metadata, row.names = 1)
  for (taxa_are_rows in c(TRUE, FALSE)) {
    cells <- if (taxa_are_rows) t(example_table) else example_table
    counts <- phyloseq::otu_table(cells, taxa_are_rows)
    study <- phyloseq::phyloseq(counts, example_tree, phyloseq::sample_data(metadata))
    expect_equal(expect_silent(analyse(study)), expected)
    expect_equal(analyse(example_tree, counts), expected)
    expect_equal(
      analyse(study, pool_by = "group"),
      analyse(example$tree, example$table, metadata = example$metadata, pool_by = "group")
    )
    expect_equal(nrow(pn_raup_crick(study, relative = TRUE, runs = 99)), choose(36, 2))
  }
  expect_equal(columns(pn_moments(study, 5)), columns(pn_moments(example_tree, 5)))
  expect_error(pn_mpd(phyloseq::phyloseq(counts, phyloseq::sample_data(metadata))), "no tree")
})

test_that("a microtable gives the tree, the table and the metadata", {
  metadata <- read.delim(example$metadata, row.names = 1)
  parts <- list(otu_table = as.data.frame(t(example_table)), phylo_tree = example_tree)
  parts$sample_table <- metadata
  study <- structure(list2env(parts), class = c("microtable", "R6"))
  expect_equal(expect_silent(analyse(study)), expected)
  expect_equal(
    analyse(study, pool_by = "group"),
    analyse(example$tree, example$table, metadata = example$metadata, pool_by = "group")
  )
  expect_equal(nrow(pn_raup_crick(study, relative = TRUE, runs = 99)), choose(36, 2))
  study$phylo_tree <- NULL
  expect_error(pn_mpd(study), "microtable object has no tree")
})

test_that("a TreeSummarizedExperiment gives them too, its rows by their links", {
  skip_if_not_installed("SummarizedExperiment")
  # A stand-in with the slots of the real class, which Debian does not package.
  make <- methods::setClass(
    "TreeSummarizedExperiment",
    contains = "SummarizedExperiment", slots = c(rowTree = "list", rowLinks = "ANY"),
    where = new.env()
  )
  counts <- t(example_table)
  tips <- match(rownames(counts), example_tree$tip.label)
  links <- S4Vectors::DataFrame(nodeNum = tips, whichTree = "phylo")
  rownames(counts) <- rev(rownames(counts))
  assays <- list(logs = log1p(counts), counts = counts)
  metadata <- read.delim(example$metadata, row.names = 1)[colnames(counts), ]
  study <- SummarizedExperiment::SummarizedExperiment(assays, colData = metadata)
  study <- make(study, rowTree = list(phylo = example_tree), rowLinks = links)
  expect_equal(expect_silent(analyse(study)), expected)
  expect_equal(
    analyse(study, pool_by = "group"),
    analyse(example$tree, example$table, metadata = example$metadata, pool_by = "group")
  )
  study@rowLinks$nodeNum[[1]] <- Ntip(example_tree) + 2
  expect_error(pn_mpd(study), "a tip of its own")
})

test_that("distances stand in for the tree", {
  d <- cophenetic(example_tree)
  for (dis in list(d, as.dist(d))) expect_equal(analyse(dis, example_table), expected)
})

test_that("several trees are numbered, however they are stored", {
  trees <- c(small_tree, compute.brlen(rotateConstr(small_tree, letters[8:1])))
  each <- c(mpd(small_table, trees[[1]], TRUE), mpd(small_table, trees[[2]], TRUE))
  for (form in list(trees, .compressTipLabel(trees), unclass(trees))) {
    result <- analyse(form, small_table)
    expect_identical(result$tree, rep(1:2, each = 3))
    expect_equal(result$mpd, each)
  }
  expect_equal(analyse(trees, small_table, trees = 2)$mpd, each[4:6])
  across <- analyse(trees, small_table, across_trees = TRUE)
  expect_equal(across$mpd_median, (each[1:3] + each[4:6]) / 2)
})

test_that("a vector of names is a pool", {
  pool <- letters[c(1:5, 8)]
  null <- enumerated(small_table, pool, plain_mpd, cophenetic(small_tree))
  expect_equal(pn_mpd(small_tree, small_table, pool = pool)$ses, null[, 3])
})

test_that("metadata may hold columns of any class", {
  metadata <- data.frame(
    site = factor(rev(rownames(small_table))), wet = c(TRUE, FALSE, TRUE), day = Sys.Date(),
    notes = I(list(1, "a", 1:3))
  )
  result <- pn_beta_mpd(small_tree, small_table, pool = "tree", metadata = metadata, within = "wet")
  expect_equal(c(result$sample_a, result$sample_b), c("two", "four"))
})

test_that("NA counts as 0 with a warning, in a matrix as in a data frame", {
  gaps <- replace(small_table, small_table == 0, NA)
  for (table in list(gaps, t(gaps), as.data.frame(gaps))) {
    expect_warning(result <- analyse(small_tree, table), "NA")
    expect_equal(result, analyse(small_tree, small_table))
  }
})

test_that("unnamed samples are numbered, and the numbers are never taken for tips", {
  small_tree$tip.label <- as.character(1:8)
  dimnames(small_table) <- list(NULL, 1:6)
  expect_equal(analyse(small_tree, small_table)$sample, c("1", "2", "3"))
  expect_equal(analyse(small_tree, t(small_table)), analyse(small_tree, small_table))
  expect_error(analyse(small_tree, unname(small_table)), "no names")
})

test_that("names keep their letters in any encoding", {
  name <- "Cr\u00e8me"
  small_tree$tip.label[1] <- rownames(small_table)[1] <- name
  colnames(small_table)[1] <- iconv(name, "UTF-8", "latin1")
  result <- expect_silent(analyse(small_tree, small_table))
  expect_identical(result$sample[1], name)
  expect_identical(result$richness, 2:4)
})

test_that("a very deep tree is read", {
  ladder <- stree(50000, "left")
  ladder$edge.length <- rep(1, nrow(ladder$edge))
  expect_equal(mpd(cbind(t1 = 1, t50000 = 1), ladder), 50000)
})

test_that("damaged objects are errors", {
  damages <- list(
    edge = NULL, edge = 1:3, edge = replace(small_tree$edge, 20, NA),
    edge = replace(small_tree$edge, 20, -4), edge = replace(small_tree$edge, 20, 1e6),
    edge = small_tree$edge[, 2:1], edge = small_tree$edge[0, ], edge.length = 1:3,
    edge.length = letters[1:14], edge.length = rep(Inf, 14), tip.label = NULL, tip.label = letters
  )
  for (place in seq_along(damages)) {
    tree <- small_tree
    tree[[names(damages)[place]]] <- damages[[place]]
    expect_error(pn_mpd(tree, small_table), class = "phylonull_error")
  }
  short <- structure(1:3, Labels = letters[1:8], class = "dist")
  for (tree in list(NULL, NA, 3, list(), sum, short, small_table, matrix(0, 0, 0))) {
    expect_error(pn_mpd(tree, small_table), class = "phylonull_error")
  }
  tables <- list(
    NULL, 1:3, small_tree, small_table[0, ], small_table[, 0], -small_table, small_table * 1i,
    data.frame(), array(letters, dim(small_table), dimnames(small_table))
  )
  for (table in tables) expect_error(pn_mpd(small_tree, table), class = "phylonull_error")
})

test_that("options name the columns and change the names", {
  tree <- ape::read.tree(text = "((a_ott1:1,b_ott2:2):1,c_ott3:4);")
  what <- c("a", "b", "a", "z", "z")
  stems <- data.frame(block = c(1, 1, 2, 2, 2), unit = 7, what = what, dbh = 9)
  result <- analyse(
    tree, stems,
    sample_column = c("block", "unit"), taxon_column = "what", abundance_column = "none",
    ignore = "dbh", strip = "_ott\\d+$", rename = c(z = "c")
  )
  expect_equal(result$sample, c("1_7", "2_7"))
  expect_equal(result$mpd, c(3 / 2, 6 * 4 / 9))
})

test_that("a total is left out of a matrix, but picante's calls keep every row", {
  table <- rbind(example_table, Total = colSums(example_table))
  expect_warning(result <- analyse(example_tree, table), "'Total' is left out.*`ignore`")
  expect_equal(result, expected)
  expect_length(mpd(table, example_tree), nrow(table))
})

test_that("taxon weights may be a word or a named vector", {
  means <- function(weights) {
    pn_mpd(
      example_tree, example_table,
      null = "frequency-by-richness", p_method = "none", taxon_weights = weights
    )$null_mean
  }
  expect_equal(means(colSums(example_table) * 1.001), means("abundance"))
  expect_equal(means(colSums(example_table > 0)), means(NULL))
})
