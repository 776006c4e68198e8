\name{phylonull_options}
\alias{phylonull_options}
\title{Inputs and options of the \code{pn_} functions}
\description{
Each \code{pn_} function takes every option of its command as a named argument, with underscores for
dashes. \code{NULL} leaves an option at its default. An option that cannot apply is an error.
}
\section{Trees}{
\code{tree} is one of:
\itemize{
\item the path of a Newick or Nexus file, or of a square table of distances;
\item a \code{phylo}, a \code{multiPhylo} or a list of \code{phylo}. With several trees the result
  starts with a column \code{tree};
\item a \code{dist} or a square matrix, named by taxon, for MPD, MNTD and their forms for pairs;
\item a \code{phyloseq} object, which also gives the table and the metadata.
}
\describe{
\item{\code{trees}}{The numbers of the trees to use.}
\item{\code{across_trees}}{\code{TRUE} gives each row's median and 95\% interval over the trees.}
\item{\code{missing_lengths}}{\code{"zero"} or \code{"one"}, for branches with no length.}
\item{\code{negative_lengths}}{\code{"keep"} or \code{"zero"}.}
}
}
\section{Tables}{
\code{table} is one of:
\itemize{
\item the path of a text table, a workbook, or a BIOM, QIIME 2, mothur or Phylocom file;
\item a matrix, or a dense or sparse \code{Matrix};
\item a data frame, wide or long, which is read by the same rules as a file;
\item a \code{phyloseq} object or its \code{otu_table}.
}
The taxa are the margin that matches the tips. Names that differ only as \code{make.names} would
change them, or in case, quotes or underscores, match with a warning. Taxa that the tree lacks are
dropped with a warning. \code{NA} counts as 0 with a warning, but is an error in a \code{Matrix}.
\describe{
\item{\code{unmatched}}{\code{"drop"} or \code{"error"}. By default it is an error if under half of
  the taxa are in the tree.}
\item{\code{orientation}}{\code{"samples-in-rows"} or \code{"taxa-in-rows"}.}
\item{\code{table_format}, \code{sheet}, \code{label}, \code{decimal}, \code{encoding}}{Override
  what was detected in a file: its layout, a workbook's sheet, a mothur file's level, the decimal
  mark (\code{"point"} or \code{"comma"}) and the encoding.}
}
}
\section{Null models}{
\describe{
\item{\code{pool}}{The taxa that the null draws from: \code{"tree"} (every tip, the default),
  \code{"table"} (those that the table names), \code{"observed"} (those that occur), a vector of
  names, or the path of a list. The root stays where it was.}
\item{\code{null}}{\code{"uniform"} (the default) deals the pool's names to its tips at random.
  \code{"frequency"} shuffles each taxon's abundances among the samples. \code{"independent-swap"},
  \code{"trial-swap"} and \code{"curveball"} keep both margins of presence.}
\item{\code{iterations}}{Swaps or trades for each draw. By default enough to mix the slowest sample.}
\item{\code{p_method}}{\code{"auto"} (the default) takes for each row the cheapest method that is
  accurate there. The others are \code{"exact"}, \code{"simulate"}, \code{"pearson"},
  \code{"skew-normal"}, \code{"normal"} and \code{"none"}.}
\item{\code{quantiles}}{Probabilities whose null quantiles are added as columns, such as
  \code{q0.025}.}
\item{\code{runs}}{The number of draws wherever a row is simulated. It forces no simulation.}
\item{\code{seed}}{By default one is drawn from R's generator, so \code{\link{set.seed}} makes a run
  repeatable. The command line's default is \code{seed = 1}.}
}
}
\section{Groups of samples}{
\describe{
\item{\code{metadata}}{A data frame or a path, with the samples as row names or in a column.}
\item{\code{pool_by}}{A column of it. Each group draws from the taxa observed in that group.}
\item{\code{group_by}}{A column whose groups divide summaries and saved figures.}
\item{\code{within}}{A column. Only pairs within a group are compared.}
}
}
\section{Output and running}{
\describe{
\item{\code{output}}{Also writes the result, as \file{.tsv}, \file{.csv}, \file{.json} or
  \file{.xlsx}.}
\item{\code{plot}}{Also saves the command's figure, as \file{.svg} or \file{.png}.}
\item{\code{matrix}}{A column of a result for pairs, to be returned as a square matrix.}
\item{\code{shard}}{\code{"2/10"} does the second of ten parts of the pairs. Give all parts one
  \code{seed}.}
\item{\code{threads}}{By default \code{getOption("phylonull.threads")}, or else every core.}
\item{\code{quiet}}{\code{TRUE} leaves out the progress bar and the result's \code{summary}.}
}
}
\examples{
example <- pn_example()
metadata <- read.delim(example$metadata)
result <- pn_mpd(example$tree, example$table, metadata = metadata, pool_by = "group")
attr(result, "summary")
}
