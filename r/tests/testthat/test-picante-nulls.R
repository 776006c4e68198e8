test_that("each uniform null equals the enumeration of its own pool", {
  d <- cophenetic(small_tree)
  pools <- list(
    taxa.labels = letters[1:8], phylogeny.pool = letters[1:8],
    richness = letters[1:6], sample.pool = letters[1:6]
  )
  for (model in names(pools)) {
    expected <- enumerated(small_table, pools[[model]], plain_mpd, d)
    expect_equal(null_columns(ses.mpd(small_table, small_tree, model)), expected)
    expect_equal(null_columns(ses.mpd(small_table, d, model)), expected)
    for (root in c(TRUE, FALSE)) {
      expect_equal(
        null_columns(ses.pd(small_table, small_tree, model, include.root = root)),
        enumerated(small_table, pools[[model]], plain_pd, small_tree, root)
      )
    }
  }
})

test_that("MNTD is exact on a dated tree, and otherwise takes `runs` draws", {
  dated <- compute.brlen(small_tree)
  expected <- enumerated(small_table, letters[1:8], plain_mntd, cophenetic(dated))
  expect_equal(null_columns(ses.mntd(small_table, dated)), expected)

  expected <- enumerated(small_table, letters[1:8], plain_mntd, cophenetic(small_tree))
  result <- ses.mntd(small_table, small_tree, runs = 50000, seed = 1)
  expect_equal(null_columns(result), expected, tolerance = 0.02)
  drawn <- pn_mntd(small_tree, small_table, runs = 50000, seed = 1)
  expect_identical(result$mntd.rand.mean, drawn$null_mean)
})

test_that("results have picante's columns and row names", {
  for (metric in c("mpd", "mntd", "pd")) {
    result <- match.fun(paste0("ses.", metric))(small_table, small_tree, runs = 199)
    own <- c("obs", "rand.mean", "rand.sd", "obs.rank", "obs.z", "obs.p")
    expect_s3_class(result, "data.frame", exact = TRUE)
    expect_named(result, c("ntaxa", paste(metric, own, sep = "."), "runs"))
    expect_equal(rownames(result), rownames(small_table))
    expect_identical(result$ntaxa, 2:4)
    expect_equal(result$runs, rep(199, 3))
    expect_equal(result[[5]], result[[7]] * 200)
  }
})

test_that("`runs` only scales the rank under a uniform null on a dated tree", {
  table <- example_table[c(1, 13, 25), ]
  for (test in list(ses.mpd, ses.mntd, ses.pd)) {
    few <- expect_silent(test(table, example_tree, runs = 9, seed = 1))
    many <- test(table, example_tree, runs = 9999, seed = 1)
    expect_identical(null_columns(few), null_columns(many))
    expect_equal(few[[5]] * 1000, many[[5]])
  }
})

test_that("the nulls that shuffle the table are those of pn_mpd, with the mid-P", {
  table <- random_table(example_tree, 4)[, 1:20]
  nulls <- c(frequency = "frequency", independentswap = "independent-swap", trial = "trial-swap")
  for (model in names(nulls)) {
    result <- ses.mpd(table, example_tree, model, TRUE, runs = 99, iterations = 5000, seed = 3)
    full <- pn_mpd(
      example_tree, table,
      weighted = TRUE, null = nulls[[model]], runs = 99, seed = 3,
      iterations = if (model != "frequency") 5000
    )
    expect_identical(result$mpd.obs.z, full$ses)
    expect_equal(result$mpd.obs.p, (full$p_lower + 1 - full$p_upper) / 2)
  }
})

test_that("the default iterations draw a warning where they cannot mix the table", {
  expect_warning(
    ses.mpd(example_table, example_tree, "independentswap", runs = 9),
    "`iterations = 1000` is too few"
  )
  expect_silent(ses.mpd(example_table, example_tree, "indep", runs = 9, iterations = NULL))
})

test_that("samples too poor to test keep their rows", {
  table <- rbind(none = 0, one = c(2, 0, 0, 0, 0, 0), small_table)
  expect_true(all(is.na(ses.mpd(table, small_tree)[1:2, 2:7])))
  rooted <- ses.pd(table, small_tree)
  expect_equal(unlist(rooted["none", ], use.names = FALSE), c(0, 0, 0, 0, 500, NA, 0.5, 999))
  expect_equal(rooted["one", "pd.rand.mean"], mean(node.depth.edgelength(small_tree)[1:8]))
  expect_warning(rootless <- ses.pd(table, small_tree, include.root = FALSE), "'one'")
  expect_true(all(is.na(rootless["one", 2:7])))
})

test_that("the PD of a single taxon is tested under a null that shuffles the table", {
  # The one swap trades a, at depth 3, for h, at depth 26.
  table <- rbind(c(a = 1, h = 0), c(0, 1))
  result <- ses.pd(table, small_tree, "trialswap", runs = 9999, seed = 1)
  expect_equal(result$pd.rand.mean, c(14.5, 14.5), tolerance = 0.03)
  expect_equal(result$pd.obs.p, c(0.25, 0.75), tolerance = 0.03)
})

test_that("wrong arguments are named as picante names them", {
  call <- function(...) ses.mpd(small_table, small_tree, ...)
  expect_error(call("t"), "`null.model` must be one of")
  expect_error(call(runs = 0), "`runs`")
  expect_error(call(abundance.weighted = "yes"), "`abundance.weighted", fixed = TRUE)
  expect_error(call(pool = "observed"), "takes only")
  expect_error(ses.pd(small_table, small_tree, include.root = NA), "`include.root`")
  expect_error(
    ses.mpd(small_table[c(1, 1), ], small_tree, "trialswap"),
    "`null.model = \"trialswap\"` cannot shuffle"
  )
})

test_that("a large matrix that is no tree's has the exact mean and SD, and `runs` draws", {
  withr::local_seed(1)
  traits <- as.matrix(dist(matrix(runif(3 * 2001), 2001, dimnames = list(paste0("t", 1:2001)))))
  table <- matrix(rbinom(400, 1, 0.5), 2, dimnames = list(c("x", "y"), paste0("t", 1:200)))
  result <- ses.mpd(table, traits, runs = 9999)
  exact <- pn_mpd(traits, table, quiet = TRUE)
  expect_equal(result$mpd.obs.z, exact$ses)
  expect_equal(result$mpd.obs.p, exact$p_lower, tolerance = 0.05)
})
