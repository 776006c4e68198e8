draw <- function(...) pn_mntd(small_tree, small_table, runs = 99, ...)

test_that("set.seed() governs the draws, and threads do not", {
  for (call in list(draw, function(...) ses.mntd(small_table, small_tree, ...))) {
    first <- withr::with_seed(1, call(threads = 1))
    expect_identical(withr::with_seed(1, call(threads = 2)), first)
    expect_false(identical(columns(withr::with_seed(2, call())), columns(first)))
  }
  result <- draw()
  expect_identical(draw(seed = attr(result, "seed")), result)
})

test_that("warnings and errors are conditions, and a % in them is harmless", {
  table <- cbind(small_table, "100%s %n" = 1)
  expect_warning(mpd(table, small_tree), "'100%s %n'", fixed = TRUE, class = "phylonull_warning")
  table[1, 7] <- -1
  expect_error(mpd(table, small_tree), "'100%s %n'", fixed = TRUE, class = "phylonull_error")
})

test_that("messages name R's arguments", {
  says <- function(call, text) expect_error(call, text, fixed = TRUE)
  says(pn_pd(small_tree, small_table, weighted = TRUE), "`weighted = TRUE` does not apply")
  says(draw(p_method = "exact", null = "curveball"), '"exact"` needs `null = "uniform"`')
  says(draw(pool_by = "site"), "give that with `metadata`")
  says(draw(colour = 1), 'no option "colour"')
  says(draw(seed = NA), "`seed`")
  says(draw(null = c("uniform", "frequency")), "`null` takes one value")
  says(pn_check(small_tree, small_table, 1), "needs a name")
})

test_that("users' own text is never respelled", {
  name <- "O'Neil's --pool table"
  table <- cbind(small_table, 1)
  colnames(table)[7] <- name
  error <- expect_error(pn_mpd(small_tree, table, unmatched = "error"))
  expect_match(conditionMessage(error), name, fixed = TRUE)
  expect_match(conditionMessage(error), '`unmatched = "drop"`', fixed = TRUE)
  expect_error(pn_mpd("no --runs 3 (a).nwk", table), "no --runs 3 (a).nwk", fixed = TRUE)
  expect_error(draw(pool = "a --seed b"), '"a --seed b"', fixed = TRUE)
})

test_that("numbers in options do not depend on how R prints them", {
  withr::local_options(OutDec = ",", scipen = -5, digits = 3)
  expect_named(pn_moments(small_tree, 3, quantiles = 0.12345, runs = 1e6)[6], "q0.12345")
})

test_that("a panic is an error, and the session goes on", {
  beyond <- list(kind = "sparse", rows = "s", columns = "a", starts = 0:1, places = 9L, cells = 1)
  expect_error(run("raup-crick", list(table = beyond), list()), "a fault in phylonull")
  expect_equal(mpd(small_table, small_tree)[1], 3)
})

test_that("forked processes work after their parent has used threads", {
  skip_on_os("windows")
  expected <- draw(seed = 1)
  results <- parallel::mclapply(1:2, function(child) draw(seed = 1), mc.cores = 2)
  expect_identical(results, list(expected, expected))
})

test_that("an interrupt stops an endless run, and leaves no file", {
  skip_on_os("windows")
  folder <- withr::local_tempdir()
  session <- Sys.getpid()
  # The unfinished output shows that the run has begun.
  sender <- parallel::mcparallel({
    for (wait in 1:600) if (length(dir(folder, all.files = TRUE, no.. = TRUE)) == 0) Sys.sleep(0.1)
    tools::pskill(session, tools::SIGINT)
  })
  outcome <- tryCatch(
    pn_mntd(example_tree, example_table, TRUE, runs = 1e9, output = file.path(folder, "out.tsv")),
    interrupt = function(condition) "interrupted"
  )
  parallel::mccollect(sender)
  expect_identical(outcome, "interrupted")
  expect_length(dir(folder, all.files = TRUE, no.. = TRUE), 0)
  expect_equal(mpd(small_table, small_tree)[1], 3)
})
