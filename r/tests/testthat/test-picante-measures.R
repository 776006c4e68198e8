test_that("observed values equal their definitions, from a tree, a matrix or a dist", {
  for (tree in awkward_trees()) {
    table <- random_table(tree)
    d <- cophenetic(tree)
    for (dis in list(tree, d, as.dist(d))) {
      for (weighted in c(FALSE, TRUE)) {
        expect_equal(mpd(table, dis, weighted), by_sample(table, plain_mpd, d, weighted))
        expect_equal(mntd(table, dis, weighted), by_sample(table, plain_mntd, d, weighted))
        expect_equal(c(comdist(table, dis, weighted)), by_pair(table, plain_beta_mpd, d, weighted))
        for (past in c(FALSE, TRUE)) {
          expected <- by_pair(table, plain_beta_mntd, d, weighted, past)
          expect_equal(c(comdistnt(table, dis, weighted, past)), expected)
        }
      }
    }
  }
})

test_that("PD equals its definition, with and without the root", {
  for (tree in awkward_trees()) {
    table <- random_table(tree)
    expect_equal(pd(table, tree, FALSE)$PD, by_sample(table, plain_pd, tree, FALSE))
    expect_warning(result <- pd(table, tree), if (is.rooted(tree)) NA else "unrooted")
    expect_equal(result$PD, by_sample(table, plain_pd, tree))
  }
})

test_that("observed values raise no warning about a null, and leave R's generator alone", {
  withr::local_seed(1)
  before <- .Random.seed
  for (measure in list(mpd, mntd, pd, comdist, comdistnt)) {
    expect_silent(measure(example_table[, 1:200], example_tree))
  }
  expect_identical(.Random.seed, before)
})

test_that("empty and single-taxon samples get picante's values", {
  table <- rbind(none = 0, one = c(2, 0, 0, 0, 0, 0), small_table["two", , drop = FALSE])
  for (weighted in c(FALSE, TRUE)) {
    expect_identical(mpd(table, small_tree, weighted)[1:2], c(NA_real_, NA_real_))
    expect_identical(mntd(table, small_tree, weighted)[1:2], c(NA_real_, NA_real_))
  }
  expected <- data.frame(PD = c(0, 3, 5), SR = c(0, 1, 2), row.names = rownames(table))
  expect_equal(pd(table, small_tree), expected)
  expect_warning(rootless <- pd(table, small_tree, include.root = FALSE), "one taxon.*'one'")
  expect_equal(rootless$PD, c(0, NA, 3))
  expect_warning(between <- comdist(table, small_tree), "no taxa")
  expect_equal(c(between), c(0, 0, 1.5))
  expect_equal(c(comdistnt(table, small_tree)), c(NA, NA, 1))
})

test_that("distances between samples are a labelled dist", {
  between <- comdist(small_table, small_tree)
  expect_s3_class(between, "dist", exact = TRUE)
  expect_equal(labels(between), rownames(small_table))
  expected <- plain_beta_mpd(small_table[1, ], small_table[3, ], cophenetic(small_tree), FALSE)
  expect_equal(as.matrix(between)["two", "four"], expected)
  rownames(small_table) <- NULL
  expect_equal(labels(comdistnt(small_table, small_tree)), c("1", "2", "3"))
})

test_that("every form of table gives the same values", {
  expected <- mpd(small_table, small_tree, TRUE)
  integers <- small_table
  storage.mode(integers) <- "integer"
  for (table in list(as.data.frame(small_table), integers, as.table(small_table))) {
    expect_identical(mpd(table, small_tree, TRUE), expected)
  }
  expect_identical(mpd(small_table > 0, small_tree), mpd(small_table, small_tree))
  expect_identical(mpd(small_table[c(1, 1, 2), ], small_tree, TRUE), expected[c(1, 1, 2)])
})

test_that("a distance matrix is read by its names", {
  d <- cophenetic(small_tree)
  expected <- mpd(small_table, small_tree)
  expect_equal(mpd(small_table, d[, 8:1]), expected)
  expect_equal(mpd(small_table, as.data.frame(d)), expected)
  expect_error(mpd(small_table, unname(d)), "no names")
  expect_error(mpd(small_table, d[-1, -2]), "same taxa")
  expect_error(pd(small_table, d), "needs a tree")
})

test_that("a table that is not samples by taxa is refused", {
  expect_error(mpd(t(small_table), small_tree), "t()", fixed = TRUE)
  expect_error(mpd(unname(small_table), small_tree), "column names")
  expect_error(mpd(small_tree, small_table), class = "phylonull_error")
  named <- data.frame(site = factor(rownames(small_table)), small_table)
  expect_error(mpd(named, small_tree), "only numbers.*'site'")
  small_table["four", "c"] <- NA
  expect_error(mpd(small_table, small_tree), "'c' in sample 'four'")
})

test_that("taxa that the tree lacks are dropped with a warning", {
  table <- cbind(small_table, stray = 1)
  expect_warning(result <- pd(table, small_tree), "'stray'")
  expect_equal(result, pd(small_table, small_tree))
  expect_error(mpd(table, small_tree, unmatched = "error"), "'stray'")
})

test_that("match.phylo.comm prunes both, and orders the columns as the tips", {
  table <- cbind(small_table[, c("e", "a", "c")], stray = 1)
  for (comm in list(table, as.data.frame(table), table[1, , drop = FALSE])) {
    messages <- capture_messages(matched <- match.phylo.comm(small_tree, comm))
    expect_match(messages[[1]], "'stray'")
    expect_match(messages[[2]], "'b', 'd', 'f', 'g', 'h'")
    expect_named(matched, c("phy", "comm"))
    expect_identical(matched$comm, comm[, c("a", "c", "e"), drop = FALSE])
    expect_equal(cophenetic(matched$phy), cophenetic(small_tree)[c(1, 3, 5), c(1, 3, 5)])
  }
  expect_silent(match.phylo.comm(example_tree, example_table))
  expect_error(match.phylo.comm(small_tree, t(table)), "no column")
  expect_error(match.phylo.comm(small_tree, cbind(table, a = 1)), "repeats 'a'")
})

test_that("Inf on the diagonal is as NA, and taxa that no sample uses may share a name", {
  plain <- cophenetic(small_tree)
  for (dis in list(plain, sqrt(plain))) {
    blank <- dis
    diag(blank) <- Inf
    expect_equal(mntd(small_table, blank), mntd(small_table, dis))
    expect_equal(ses.mpd(small_table, blank, seed = 1), ses.mpd(small_table, dis, seed = 1))
    expect_equal(comdistnt(small_table, blank), comdistnt(small_table, dis, FALSE, TRUE))
    repeated <- dis
    dimnames(repeated) <- rep(list(sub("h", "g", rownames(dis))), 2)
    expect_equal(mpd(small_table, repeated), mpd(small_table, dis))
  }
})
