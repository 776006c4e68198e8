traits <- withr::with_seed(1, matrix(rnorm(600), 200, dimnames = list(paste0("t", 1:200), NULL)))
traits <- as.matrix(dist(traits))

test_that("a tree's distances get the tree's results, and a line says so", {
  tree <- withr::with_seed(1, rcoal(200))
  table <- random_table(tree)[, 1:30]
  for (test in list(ses.mpd, ses.mntd)) {
    from_matrix <- expect_silent(test(table, cophenetic(tree), seed = 1))
    expect_equal(from_matrix, test(table, tree, runs = 999, seed = 1), tolerance = 1e-6)
  }
  expect_match(attr(pn_mpd(cophenetic(tree), table), "summary")[[1]], "distances of a tree")
  expect_no_match(attr(pn_mpd(traits, table, p_method = "none"), "summary")[[1]], "tree")
})

test_that("`runs` limits the draws on any other matrix, whose moments stay exact", {
  table <- matrix(1, 1, 4, dimnames = list(NULL, paste0("t", 1:4)))
  result <- expect_silent(ses.mpd(table, traits, runs = 99, seed = 1))
  drawn <- suppressWarnings(pn_mpd(traits, table, runs = 99, seed = 1))
  expect_equal(drawn$runs, 99)
  expect_equal(result$mpd.obs.p, (drawn$p_lower + 1 - drawn$p_upper) / 2)
  expect_equal(result$mpd.rand.mean, mean(as.dist(traits)))
})

test_that("observed values do not read the distances of unused taxa", {
  d <- cophenetic(small_tree)
  faulty <- d
  faulty["g", ] <- c(NA, Inf, -1, 1:5)
  whole <- array(as.integer(d), dim(d), dimnames(d))
  whole["g", "a"] <- NA
  for (measure in list(mpd, mntd, comdist, comdistnt)) {
    for (dis in list(faulty, as.data.frame(faulty), whole)) {
      expect_equal(expect_silent(measure(small_table, dis)), measure(small_table, small_tree))
    }
    expect_equal(measure(small_table, faulty, threads = 1), measure(small_table, small_tree))
    expect_error(measure(small_table, replace(d, 2, NA)), "no usable value between")
    expect_error(measure(small_table, replace(d, 2, 3.1)), "not symmetric")
    expect_error(measure(cbind(small_table, a = 1), d), "'a'")
    expect_error(measure(-small_table, d), class = "phylonull_error")
  }
})

test_that("a null leaves out unused taxa whose distances are NA, and says so", {
  d <- cophenetic(small_tree)
  gappy <- d
  gappy[c("f", "h"), ] <- gappy[, c("f", "h")] <- NA
  expect_warning(result <- ses.mpd(small_table, gappy), "are NA: 'f', 'h'$")
  expect_equal(result, ses.mpd(small_table[, -6], d[-c(6, 8), -c(6, 8)]))
})

test_that("a root with one child is no part of PD without the root", {
  tree <- read.tree(text = "(((a:1,b:2):1,c:3):7);")
  table <- rbind(c(a = 1, b = 1, c = 1))
  expect_equal(pd(table, tree, include.root = FALSE)$PD, 7)
  expect_equal(pd(table, tree)$PD, 14)
})

test_that("equal splits add up to the tree's length at a polytomy too", {
  forget_differences()
  tree <- read.tree(text = "((a:1,b:2,c:3):3,d:4);")
  expect_message(result <- evol.distinct(tree), "a half")
  expect_equal(result$w, c(2, 3, 4, 4))
  expect_equal(evol.distinct(reorder(tree, "postorder"))$w, result$w)
})

test_that("randomizeMatrix is uniform, and follows set.seed", {
  row <- rbind(c(a = 1, b = 2, c = 3, d = 0))
  draws <- function(table, model) {
    withr::with_seed(1, replicate(4800, paste(randomizeMatrix(table, model, 50), collapse = "")))
  }
  cases <- list(
    list(row, "richness", 24), list(t(row), "frequency", 24),
    list(diag(3), "trialswap", 6), list(diag(3), "independentswap", 6)
  )
  for (case in cases) {
    counts <- table(suppressMessages(draws(case[[1]], case[[2]])))
    expect_length(counts, case[[3]])
    expect_gt(chisq.test(counts)$p.value, 0.001)
  }
  expect_identical(draws(row, "richness"), draws(row, "richness"))
  expect_error(randomizeMatrix(row, "independentswap"), "no swap")
})

test_that("each difference from picante is said once, at the call that has it", {
  forget_differences()
  swapped <- function() ses.mpd(diag(6) + 0 * small_table[rep(1, 6), ], small_tree, "trialswap")
  expect_silent(ses.mpd(small_table, small_tree))
  expect_message(ses.mpd(small_table, small_tree, "sample.pool"), "favours some orders")
  expect_silent(ses.mpd(small_table, small_tree, "richness"))
  expect_message(swapped(), "mix a table far more")
  expect_silent(swapped())
  stray <- cbind(small_table, stray = 1)
  expect_message(expect_warning(pd(stray, small_tree), "'stray'"), "`SR`")
})

test_that("attaching picante later is told of", {
  expect_true(any(vapply(getHook(packageEvent("picante", "attach")), identical, NA, tell_masking)))
  expect_silent(tell_masking("picante"))
  attach(NULL, name = "package:picante")
  withr::defer(detach("package:picante"))
  expect_message(tell_masking("picante"), "attached after phylonull")
})

test_that("match.phylo.data keeps the types and names of columns", {
  frame <- data.frame(size = 3:1, form = factor(c("u", "v", "u")), row.names = c("c", "a", "z"))
  for (data in list(frame, frame["form"], as.matrix(frame["size"]))) {
    matched <- suppressMessages(match.phylo.data(small_tree, data))
    expect_identical(matched$data, data[c("a", "c"), , drop = FALSE])
  }
  expect_error(match.phylo.data(small_tree, 1:3), "no names")
})
