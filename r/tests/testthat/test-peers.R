stored <- dget(test_path("peer-values.txt"))
data <- peer_data(stored$raw)

ours <- function(call) {
  withr::local_seed(1)
  comparable(suppressMessages(suppressWarnings(eval(call, data))))
}

test_that("each call gives what picante or PhyloMeasures gave", {
  expect_named(stored$equal, names(equal_calls))
  for (name in names(equal_calls)) {
    expect_equal(ours(equal_calls[[name]]), stored$equal[[name]], tolerance = 1e-6, label = name)
  }
})

test_that("P values are within the noise of theirs", {
  expect_named(stored$near, names(near_calls))
  for (name in names(near_calls)) {
    expect_lt(max(abs(ours(near_calls[[name]]) - stored$near[[name]])), 0.02, label = name)
  }
})

test_that("PhyloMeasures' calls refuse what they cannot do, and simulate what it cannot", {
  expect_error(with(data, mpd.query(dated, comm, TRUE, "sequential", weights)), "no \"sequential\"")
  expect_error(with(data, pd.query(dated, comm, TRUE, "frequency")), "abundance.weights")
  expect_error(mntd.moments(data$dated, 25), "from 0 to 24")
  forget_differences()
  expect_message(z <- mntd.query(data$undated, data$comm, TRUE), "not ultrametric")
  expect_equal(z, pn_mntd(data$undated, data$comm, seed = 1)$ses)
})
