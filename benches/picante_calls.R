# Times the calls of picante scripts in both packages, on simulated data, and prints two tables.
invisible(lapply(c("ape", "picante", "phylonull"), loadNamespace))
options(phylonull.threads = 2)
set.seed(1)

# The median of up to nine batches, each long enough for the clock.
seconds <- function(call, batch = 1) {
  call <- substitute(call)
  caller <- parent.frame()
  times <- numeric()
  while (sum(times) < 2 && length(times) < 9) {
    invisible(gc())
    start <- Sys.time()
    for (again in seq_len(batch)) eval(call, caller)
    times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
  }
  median(times) / batch
}

print_row <- function(...) {
  cells <- lapply(list(...), function(cell) if (is.numeric(cell)) signif(cell, 2) else cell)
  cat("|", paste(unlist(cells), collapse = " | "), "|\n")
}

print_header <- function(...) {
  cat("\n")
  print_row(...)
  cat(strrep("|---", ...length()), "|\n", sep = "")
}

samples <- function(taxa, richnesses) {
  one <- function(richness) replace(numeric(length(taxa)), sample(length(taxa), richness), 1)
  table <- t(vapply(richnesses, one, numeric(length(taxa))))
  dimnames(table) <- list(paste0("s", seq_along(richnesses)), taxa)
  table
}

tree <- ape::rcoal(3000)
comm <- samples(tree$tip.label, sample(10:200, 50))
traits <- as.matrix(dist(matrix(rnorm(15000), 3000, dimnames = list(tree$tip.label, NULL))))
print_header("Call, on 3,000 tips and 50 samples of 10 to 200", "phylonull (s)", "picante (s)")
print_row("`cophenetic(tree)` alone", rep(seconds(cophenetic(tree)), 2))
print_row("`ses.mpd(comm, tree)`", seconds(phylonull::ses.mpd(comm, tree)), "")
distances <- cophenetic(tree)
print_row("`ses.mpd(comm, distances)`, made before", seconds(phylonull::ses.mpd(comm, distances)), "")
for (call in expression(ses.mpd(comm, cophenetic(tree)), ses.mntd(comm, cophenetic(tree)),
                        ses.mpd(comm, traits), ses.mntd(comm, traits))) {
  time_in <- function(package) {
    functions <- mget(c("ses.mpd", "ses.mntd"), asNamespace(package))
    seconds(eval(call, functions, globalenv()))
  }
  print_row(paste0("`", deparse(call), "`"), time_in("phylonull"), time_in("picante"))
}

print_header("Taxa in the matrix", "Call, on two samples of 30", "phylonull (ms)", "picante (ms)")
for (taxa in c(100, 1000, 4000)) {
  distances <- cophenetic(ape::rtree(taxa))
  comm <- samples(rownames(distances), c(30, 30))
  for (name in c("mpd", "mntd", "comdistnt")) {
    calls <- lapply(c("phylonull", "picante"), getExportedValue, name)
    stopifnot(all.equal(c(calls[[1]](comm, distances)), c(calls[[2]](comm, distances))))
    times <- vapply(calls, function(call) seconds(call(comm, distances), 20), 0)
    print_row(format(taxa, big.mark = ","), paste0("`", name, "`"), 1000 * times)
  }
}
