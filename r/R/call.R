# From the arguments of a `pn_` function to its result.

pn_example <- function() {
  files <- list(tree = "tree.nwk", table = "community.tsv", metadata = "metadata.tsv")
  lapply(files, function(file) system.file("extdata", file, package = "phylonull"))
}

layout_options <- c(
  "orientation", "table_format", "sample_column", "taxon_column", "abundance_column"
)

command <- function(analysis, tree, table, options) {
  if (is.null(table) && is_study(tree) && analysis %in% analyses_of_tables) table <- tree
  inputs <- list(tree = if (!is.null(tree)) tree_input(tree))
  if (is_study(table)) {
    if (lacks_metadata(options)) options$metadata <- study_metadata(table)
    parts <- study_table(table, uses_own_tree = identical(tree, table))
    table <- parts$table
    if (!gives(options, layout_options)) options$orientation <- parts$orientation
  }
  if (!is.null(table)) {
    inputs$table <- table_input(table)
    if (!gives(options, layout_options)) {
      options$orientation <- orientation_of(table, has_tree = !is.null(tree))
    }
  }
  objects <- option_inputs(options)
  inputs <- c(inputs, objects)
  options[names(objects)] <- NULL
  result <- as_result(run(analysis, inputs, options), analysis, options)
  if (gives(options, "output")) invisible(result) else result
}

# The options that are R's objects, and so cannot be passed as text.
option_inputs <- function(options) {
  lists <- options[intersect(c("bins", "rename", "taxon_weights"), names(options))]
  if (!is.null(lists[["bins"]])) lists$bins <- named_bins(lists$bins)
  inputs <- lapply(Filter(function(values) !is.null(names(values)), lists), list_input)
  if (!is.null(options[["metadata"]])) inputs$metadata <- metadata_input(options[["metadata"]])
  if (length(options[["pool"]]) > 1) {
    inputs$pool <- list(kind = "names", names = as_utf8(options[["pool"]]))
  }
  inputs
}

# Bins are names, whether they come as numbers, as a factor or in a data frame.
named_bins <- function(bins) {
  if (!is.data.frame(bins)) {
    return(structure(as.character(bins), names = names(bins)))
  }
  if (all(c("taxon", "bin") %in% names(bins))) bins <- bins[c("taxon", "bin")]
  if (ncol(bins) != 2) fail("`bins` must have two columns: a taxon, and its bin")
  structure(as.character(bins[[2]]), names = as.character(bins[[1]]))
}

write_page <- function(analysis, tree, table, options) {
  if (!gives(options, "output")) {
    fail("give `output`, the name of the page, such as \"report.html\"")
  }
  command(analysis, tree, table, options)
  invisible(options[["output"]])
}

gives <- function(options, names) any(lengths(options[names]) > 0)

# Metadata that no option uses would draw a warning.
lacks_metadata <- function(options) {
  gives(options, column_options) && !gives(options, "metadata")
}

as_result <- function(outcome, analysis, options) {
  rows <- outcome$rows
  if (!is.null(options[["matrix"]])) {
    samples <- rows[[1]]
    cells <- unlist(rows[-1], use.names = FALSE)
    return(matrix(cells, length(samples), dimnames = list(samples, samples)))
  }
  frame <- list2DF(rows)
  if (!analysis %in% analyses_with_plots) {
    return(frame)
  }
  class(frame) <- c("phylonull", class(frame))
  structure(frame, summary = outcome$summary, seed = options[["seed"]])
}
