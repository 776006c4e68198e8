# PHYLONULL_COMMAND is the path of the `phylonull` program; scripts/test-r sets it.
command_line <- function(...) {
  program <- Sys.getenv("PHYLONULL_COMMAND")
  skip_if(program == "", "PHYLONULL_COMMAND is not set")
  lines <- system2(program, shQuote(c(...)), stdout = TRUE, stderr = FALSE)
  expect_null(attr(lines, "status"))
  lines
}

expect_as_printed <- function(result, ...) {
  printed <- utils::read.delim(
    text = command_line(...), colClasses = unname(vapply(result, class, "")), check.names = FALSE
  )
  # R's reader of numbers can be one unit in the last place from the nearest double.
  expect_equal(columns(result), columns(printed), tolerance = 1e-15)
}

files <- c(example$tree, example$table)

test_that("the package has the command's version", {
  expect_equal(command_line("--version"), paste("phylonull", packageVersion("phylonull")))
})

test_that("each sample's results are the command's", {
  expect_as_printed(pn_mpd(example$tree, example$table, seed = 1), "mpd", files)
  expect_as_printed(pn_pd(example$tree, example$table, TRUE, seed = 1), "pd", files, "--no-root")
  expect_as_printed(
    pn_mntd(example$tree, example$table, TRUE, pool = "observed", runs = 500, seed = 7),
    "mntd", files, "--weighted", "--pool", "observed", "--runs", 500, "--seed", 7
  )
})

test_that("the results for pairs are the command's", {
  draws <- c("--runs", 99, "--seed", 5)
  call <- function(analysis, ...) analysis(example$tree, example$table, runs = 99, seed = 5, ...)
  expect_as_printed(call(pn_beta_mpd), "beta-mpd", files, draws)
  expect_as_printed(call(pn_unifrac), "unifrac", files, draws)
  expect_as_printed(call(pn_beta_mntd, weighted = TRUE), "beta-mntd", files, draws, "--weighted")
  expect_as_printed(call(pn_assembly, relative = TRUE), "assembly", files, draws, "--relative")
  expect_as_printed(
    call(pn_assembly, TRUE, summary = TRUE, metadata = example$metadata, group_by = "group"),
    "assembly", files, draws, "--relative", "--summary",
    "--metadata", example$metadata, "--group-by", "group"
  )
  expect_as_printed(
    pn_raup_crick(example_table, relative = TRUE, runs = 99, seed = 5),
    "raup-crick", example$table, draws, "--relative"
  )
})

test_that("the results for a tree are the command's", {
  expect_as_printed(
    pn_moments(example$tree, c(2, 40:42), quantiles = c(0.025, 1 - 0.025), seed = 1),
    "moments", example$tree, "--richness", "2,40..42", "--quantiles", "0.025,0.975"
  )
  expect_as_printed(pn_path_sums(example$tree), "path-sums", example$tree)
  expect_warning(checked <- pn_check(example$tree, example$table), "totals are very uneven")
  expect_as_printed(checked, "check", files)
})

test_that("the help names every option of the commands", {
  pages <- unlist(lapply(tools::Rd_db("phylonull"), as.character))
  words <- unlist(strsplit(pages, "[^a-z_]+"))
  expect_identical(setdiff(all_options, words), character())
})
