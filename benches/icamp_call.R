# Times iCAMP on a tree and a table, and prints the seconds and each pair's dispersal limitation.
# It runs in this one process, and its calls of gc(), which take most of its time, do nothing.

files <- commandArgs(trailingOnly = TRUE)
tree <- ape::read.tree(files[[1]])
comm <- as.matrix(read.delim(files[[2]], row.names = 1, check.names = FALSE))
tree <- ape::keep.tip(tree, colnames(comm))

stand_in <- function(package, name, value) {
  unlockBinding(name, asNamespace(package))
  assign(name, value, asNamespace(package))
}
stand_in("base", "gc", function(...) invisible())
stand_in("parallel", "makeCluster", function(...) list())
stand_in("parallel", "stopCluster", function(...) invisible())
stand_in("parallel", "parLapply", function(.cluster, .items, .work, ...) lapply(.items, .work, ...))
stand_in("parallel", "parSapply", function(.cluster, .items, .work, ...) sapply(.items, .work, ...))

folder <- tempfile()
dir.create(folder)
start <- proc.time()[["elapsed"]]
printed <- capture.output(result <- suppressMessages(iCAMP::icamp.big(
  comm, tree,
  pd.wd = folder, output.wd = folder, rand = 999, nworker = 1, qp.save = FALSE, detail.save = FALSE
)))
cat(proc.time()[["elapsed"]] - start, "\nvalue\n", sep = "")

pairs <- result[[1]]
places <- cbind(match(pairs[[1]], rownames(comm)), match(pairs[[2]], rownames(comm)))
in_our_order <- order(pmin(places[, 1], places[, 2]), pmax(places[, 1], places[, 2]))
cat(pairs$Dispersal.Limitation[in_our_order], sep = "\n")
