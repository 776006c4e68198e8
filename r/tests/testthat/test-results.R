test_that("columns have R's types, with NA for what is undefined", {
  result <- pn_mpd(small_tree, rbind(small_table, empty = 0))
  expect_s3_class(result, c("phylonull", "data.frame"), exact = TRUE)
  expect_identical(result$richness, c(2:4, 0L))
  expect_false(is.nan(result$mpd[4]))
  expect_identical(result$p_method, c("exact", "exact", "exact", NA))
  expect_identical(result$note, c("", "", "", "no taxa"))
  expect_match(attr(result, "summary"), '`pool = "table"`', fixed = TRUE, all = FALSE)
})

test_that("rows that come in many chunks keep their order", {
  table <- random_table(small_tree, 800)
  d <- cophenetic(small_tree)
  shares <- proportions(table, 1)
  expected <- as.dist(shares %*% d[colnames(table), colnames(table)] %*% t(shares))
  expect_equal(c(comdist(table, small_tree, TRUE)), c(expected))
})

test_that("`matrix` gives a square matrix", {
  call <- function(column) pn_beta_mpd(small_tree, small_table, pool = "tree", matrix = column)
  expect_equal(call("beta_mpd"), as.matrix(comdist(small_table, small_tree)))
  expect_type(call("p_method"), "character")
})

test_that("results, figures and the report can be saved", {
  paths <- file.path(withr::local_tempdir(), c("rows.csv", "figure.svg", "report.html"))
  result <- expect_invisible(pn_mpd(small_tree, small_table, output = paths[1], plot = paths[2]))
  expect_equal(read.csv(paths[1])$nri, result$nri)
  expect_match(readLines(paths[2], warn = FALSE), "<svg", all = FALSE)
  expect_identical(pn_report(small_tree, small_table, paths[3]), paths[3])
  expect_match(readLines(paths[3], warn = FALSE), "three", all = FALSE)
  expect_error(pn_report(small_tree, small_table), "`output`")
})

# The text that a plot writes.
lettering <- function(result, ...) {
  path <- withr::local_tempfile()
  withr::with_pdf(path, expect_invisible(plot(result, ...)), compress = FALSE, useKerning = FALSE)
  lines <- readLines(path, warn = FALSE)
  sub(".*\\((.*)\\) Tj$", "\\1", lines[grepl("\\) Tj$", lines, useBytes = TRUE)], useBytes = TRUE)
}

test_that("every result has its plot", {
  table <- example_table[c(1:2, 13:14), ]
  draws <- function(result, text, ...) expect_match(lettering(result, ...), text, all = FALSE)
  draws(pn_mpd(example_tree, table), "effect size of MPD")
  draws(pn_pd(example_tree, table, p_method = "none")[1:2, ], "^Species$", xlab = "Species")
  draws(pn_mntd(c(small_tree, small_tree), small_table, across_trees = TRUE), "size of MNTD")
  draws(pn_moments(small_tree, quantiles = 0.1), "Quantiles")
  draws(pn_beta_mpd(example_tree, table), "beta_nri <")
  draws(pn_beta_mntd(example_tree, table, TRUE), "forest01")
  draws(pn_unifrac(example_tree, table, p_method = "none"), "unifrac < 0.2")
  draws(pn_raup_crick(table, TRUE), "0.95")
  draws(pn_assembly(example_tree, table, TRUE), "dispersal limitation")
  draws(pn_assembly(example_tree, table, TRUE, summary = TRUE), "Share of pairs")
  draws(pn_mpd(example_tree, table)[c("richness", "mpd")], "^mpd$")
})

test_that("a plot that would mislead is an error", {
  expect_error(plot(pn_moments(c(small_tree, small_tree))), "one tree")
  expect_error(plot(pn_mpd(small_tree, cbind(a = 1, b = 0))), "nothing to plot")
})

test_that("bins come from a data frame, a factor or numbers, and every form plots", {
  bins <- pn_bins(example_tree, example_table, min_bin_size = 12, bin_span = 40)
  cells <- function(own, ...) {
    suppressWarnings(pn_bin_assembly(example_tree, example_table, bins = own, seed = 1, ...))
  }
  expected <- cells(bins, by_bin = TRUE, runs = 49)
  expect_setequal(expected$bin, as.character(bins$bin))
  for (own in list(bins$bin, factor(bins$bin))) {
    expect_equal(cells(setNames(own, bins$taxon), by_bin = TRUE, runs = 49), expected)
  }
  withr::local_pdf(NULL)
  for (by_bin in c(FALSE, TRUE)) {
    for (summary in c(FALSE, TRUE)) {
      expect_silent(plot(cells(bins, by_bin = by_bin, summary = summary, runs = 49)))
    }
  }
})
