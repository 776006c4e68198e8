# The objects in which other packages keep a tree, a table and metadata together.

# Whether `object` is of an S4 class, without loading its package to find out.
is_s4 <- function(object, class) isS4(object) && inherits(object, class)

is_study <- function(object) {
  is_s4(object, c("phyloseq", "TreeSummarizedExperiment")) || inherits(object, "microtable")
}

study_tree <- function(study) {
  tree <- if (is_s4(study, "phyloseq")) {
    phyloseq::phy_tree(study, errorIfNULL = FALSE)
  } else if (isS4(study)) {
    linked <- unique(study@rowLinks$whichTree)
    if (length(linked) > 1) fail("the rows are linked to several trees; give one as `tree`")
    if (length(study@rowTree) > 0) study@rowTree[[if (length(linked) == 1) linked else 1]]
  } else {
    study$phylo_tree
  }
  if (is.null(tree)) fail("the ", class(study)[[1]], " object has no tree; give one as `tree`")
  tree
}

# Its `table`, and its `orientation` unless the table knows that itself.
study_table <- function(study, uses_own_tree) {
  if (is_s4(study, "phyloseq")) {
    return(list(table = phyloseq::otu_table(study)))
  }
  table <- if (isS4(study)) study_assay(study) else study$otu_table
  if (isS4(study) && uses_own_tree) rownames(table) <- linked_tips(study)
  list(table = table, orientation = "taxa-in-rows")
}

study_assay <- function(study) {
  names <- SummarizedExperiment::assayNames(study)
  if (!"counts" %in% names && length(names) > 1) {
    warn("no assay is named 'counts', so the first, ", listed(names[[1]]), ", is used")
  }
  assay <- SummarizedExperiment::assay(study, match("counts", names, nomatch = 1))
  if (is_grid(assay)) assay else as.matrix(assay)
}

# A row belongs to the tip that it is linked to, whatever its own name.
linked_tips <- function(study) {
  tips <- study_tree(study)$tip.label[study@rowLinks$nodeNum]
  if (length(tips) != nrow(study) || anyNA(tips) || anyDuplicated(tips)) {
    fail("each row must be linked to a tip of its own; after merging taxa, merge the tips too")
  }
  tips
}

study_metadata <- function(study) {
  if (is_s4(study, "phyloseq")) {
    phyloseq::sample_data(study, errorIfNULL = FALSE)
  } else if (isS4(study)) {
    columns <- SummarizedExperiment::colData(study)
    plain <- Filter(is.atomic, as.list(columns))
    data.frame(plain, row.names = rownames(columns), check.names = FALSE)
  } else {
    study$sample_table
  }
}
