# Stores what picante and PhyloMeasures answer to the calls of tests/testthat/helper-peers.R, with
# the simulated data and their versions. Run it in r/, with both packages installed.

library(picante)
library(PhyloMeasures)
source("tests/testthat/helper-peers.R")

set.seed(1)
rounded <- function(tree) write.tree(tree, digits = 12)
counts <- matrix(rpois(6 * 20, 0.6), 6)
dimnames(counts) <- list(paste0("s", 6:1), sample(paste0("t", 1:24), 20))
raw <- list(
  dated = rounded(rcoal(24)), undated = rounded(rtree(24)), counts = counts,
  points = matrix(round(rnorm(72), 3), 24, dimnames = list(paste0("t", 1:24), NULL))
)
data <- peer_data(raw)
answers <- function(calls) {
  lapply(calls, function(call) {
    set.seed(1)
    utils::capture.output(value <- suppressWarnings(eval(call, data)))
    comparable(value)
  })
}
version <- function(package) format(packageVersion(package))
stored <- list(
  versions = vapply(c("picante", "PhyloMeasures", "ape"), version, ""), raw = raw,
  equal = answers(equal_calls), near = answers(near_calls)
)
dput(stored, "tests/testthat/peer-values.txt")
