# R's objects as the plain lists that src/rust/src/inputs.rs reads. Cells are not copied here.

is_string <- function(object) {
  is.character(object) && length(object) == 1 && is.null(dim(object)) && !is.na(object)
}

path_input <- function(path) list(kind = "path", path = as_utf8(path.expand(path)))

# The compiled code reads bytes as UTF-8, whatever R knows of their encoding.
as_utf8 <- function(text) {
  text <- as.character(text)
  if (.Call(C_is_ascii, text)) {
    return(text)
  }
  latin1 <- Encoding(text) == "latin1"
  text[latin1] <- enc2utf8(text[latin1])
  invalid <- !validUTF8(text)
  text[invalid] <- iconv(text[invalid], "", "UTF-8", sub = "byte")
  text
}

# Trees and distances -------------------------------------------------------------------------

tree_input <- function(tree) {
  if (is_study(tree)) tree <- study_tree(tree)
  if (is_string(tree)) {
    path_input(tree)
  } else if (inherits(tree, "phylo")) {
    list(kind = "edges", trees = list("the tree" = edges_of(tree)))
  } else if (is_tree_list(tree)) {
    # ape's `[[` restores the tip labels that a multiPhylo stores only once.
    trees <- lapply(seq_along(tree), function(place) edges_of(tree[[place]]))
    list(kind = "edges", trees = structure(trees, names = rep("the trees", length(trees))))
  } else if (is_distances(tree)) {
    distances_input(tree)
  } else {
    fail(
      "`tree` must be a path, a phylo, a multiPhylo, a matrix of distances, or a phyloseq, ",
      "microtable or TreeSummarizedExperiment object, not ", described(tree)
    )
  }
}

is_tree_list <- function(object) {
  inherits(object, "multiPhylo") ||
    is.list(object) && !is.object(object) && all(vapply(object, inherits, NA, "phylo"))
}

is_distances <- function(object) {
  inherits(object, "dist") || is.matrix(object) || is.data.frame(object)
}

edges_of <- function(tree) {
  need <- function(holds, what) if (!isTRUE(holds)) fail("the phylo object is damaged: ", what)
  edges <- tree[["edge"]]
  tips <- tree[["tip.label"]]
  lengths <- tree[["edge.length"]]
  need(is.numeric(edges) && identical(ncol(edges), 2L), "its `edge` is not two columns of numbers")
  need(is.null(lengths) || is.numeric(lengths), "its `edge.length` is not numeric")
  need(length(tips) > 0, "it has no `tip.label`")
  inner <- nrow(edges) + 1 - length(tips)
  need(inner > 0 && all(edges[, 1] > length(tips)), "its `tip.label` does not fit its `edge`")
  nodes <- if (length(tree[["node.label"]]) == inner) tree[["node.label"]] else character(inner)
  input <- list(edges = as.integer(edges), labels = c(as_utf8(tips), as_utf8(nodes)))
  input$lengths <- if (!is.null(lengths)) as.double(lengths)
  input
}

distances_input <- function(distances) {
  if (is.data.frame(distances)) distances <- as.matrix(distances)
  if (inherits(distances, "dist")) {
    names <- attr(distances, "Labels")
    if (!is.null(names) && length(distances) != choose(length(names), 2)) {
      fail("the dist object is damaged: its labels do not fit its length")
    }
  } else {
    distances <- in_row_order(distances)
    names <- colnames(distances)
    if (is.null(names)) names <- rownames(distances)
  }
  if (is.null(names)) fail("the distances have no names; name their rows and columns by taxon")
  if (!is.numeric(distances)) fail("the distances are not numbers")
  if (!is.double(distances)) distances <- as.double(distances)
  list(kind = "distances", names = as_utf8(names), cells = distances)
}

in_row_order <- function(square) {
  rows <- rownames(square)
  columns <- colnames(square)
  if (nrow(square) != ncol(square)) {
    fail(
      "a matrix in place of the tree must be a square of distances, and this is ", nrow(square),
      " by ", ncol(square), "; are the tree and the table the wrong way round?"
    )
  }
  if (is.null(rows) || is.null(columns) || identical(rows, columns)) {
    return(square)
  }
  if (anyDuplicated(rows) || !setequal(rows, columns)) {
    fail("the rows and the columns of the distance matrix must name the same taxa, once each")
  }
  square[, rows, drop = FALSE]
}

# Tables --------------------------------------------------------------------------------------

is_grid <- function(object) is.matrix(object) || isS4(object) && methods::is(object, "Matrix")

table_input <- function(table) {
  if (is_string(table)) {
    path_input(table)
  } else if (is.data.frame(table)) {
    frame_input(table)
  } else if (is.matrix(table) && anyNA(table)) {
    # The rule for NA is the reader's of data frames.
    frame_input(as.data.frame(array(table, dim(table), dimnames(table)), optional = TRUE))
  } else if (is_grid(table)) {
    input <- grid_input(table)
    if (anyNA(input$cells)) {
      warn("NA counts as 0 in ", sum(is.na(input$cells)), " of the table's cells")
      input$cells[is.na(input$cells)] <- 0
    }
    input
  } else {
    fail(
      "`table` must be a path, a matrix, a data frame, a Matrix, or a phyloseq, microtable or ",
      "TreeSummarizedExperiment object, not ", described(table)
    )
  }
}

# Which way a table lies, where R's objects and habits tell. Otherwise the library decides.
orientation_of <- function(table, has_tree) {
  taxa_in_rows <- if (is_s4(table, "otu_table")) {
    phyloseq::taxa_are_rows(table)
  } else if (has_tree) {
    # Numbers that stand in for missing names must never be taken for tips.
    named <- if (is_grid(table)) lengths(list(rownames(table), colnames(table))) > 0
    if (identical(named, c(FALSE, FALSE))) fail("the table has no names; name its taxa as the tips")
    if (!all(named)) named[[1]]
  } else if (is_grid(table) || is_matrix_in_frame(table)) {
    FALSE
  }
  if (!is.null(taxa_in_rows)) if (taxa_in_rows) "taxa-in-rows" else "samples-in-rows"
}

is_matrix_in_frame <- function(table) {
  is.data.frame(table) && .row_names_info(table) > 0 && all(vapply(table, is.numeric, NA))
}

grid_input <- function(grid, rows = rownames(grid), columns = colnames(grid)) {
  margins <- margins_input(rows, columns, dim(grid))
  if (is.matrix(grid)) {
    return(c(list(kind = "dense", cells = grid), margins))
  }
  for (form in c("dMatrix", "generalMatrix", "CsparseMatrix")) {
    methods::validObject(grid)
    grid <- methods::as(grid, form)
  }
  c(list(kind = "sparse", starts = grid@p, places = grid@i, cells = grid@x), margins)
}

margins_input <- function(rows, columns, size) {
  named <- function(names, count) as_utf8(if (is.null(names)) seq_len(count) else names)
  list(rows = named(rows, size[[1]]), columns = named(columns, size[[2]]))
}

frame_input <- function(frame) {
  columns <- plain_columns(frame)
  margins <- margins_input(rownames(frame), names(frame), dim(frame))
  list(kind = "frame", rows = margins$rows, columns = structure(columns, names = margins$columns))
}

# A column of some class, such as a factor or a date, may not store the value that it shows.
plain_columns <- function(frame) {
  columns <- as.list(frame)
  others <- which(!.Call(C_are_bare_numbers, columns))
  plain <- function(column) if (is.numeric(column)) as.double(column) else as_utf8(column)
  columns[others] <- lapply(columns[others], plain)
  columns
}

metadata_input <- function(metadata) {
  if (is_s4(metadata, "sample_data")) metadata <- methods::as(metadata, "data.frame")
  if (is_string(metadata)) {
    path_input(metadata)
  } else if (is.data.frame(metadata) || is.matrix(metadata)) {
    metadata <- as.data.frame(metadata)
    as_text <- vapply(metadata, is.logical, NA)
    metadata[as_text] <- lapply(metadata[as_text], as.character)
    frame_input(metadata)
  } else {
    fail("`metadata` must be a path or a data frame, not ", described(metadata))
  }
}

# A named vector of new names or of weights, as the text of two columns.
list_input <- function(values) {
  quoted <- function(text) paste0("\"", gsub("\"", "\"\"", as_utf8(text), fixed = TRUE), "\"")
  # An exponent keeps 1.234 from looking like a thousand.
  cells <- if (is.numeric(unlist(values))) sprintf("%.17e", unlist(values)) else unlist(values)
  lines <- paste(quoted(c("name", names(values))), quoted(c("value", cells)), sep = "\t")
  list(kind = "text", text = paste(lines, collapse = "\n"))
}
