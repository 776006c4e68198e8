\name{phylonull_options}
\alias{phylonull_options}
\title{Inputs and options of the \code{pn_} functions}
\description{
Each \code{pn_} function takes every option of its command as a named argument, with underscores for
dashes; its own page lists them. \code{NULL} leaves an option at its default. An option that cannot apply is an error.
}
\section{Trees}{
\code{tree} is one of:
\itemize{
\item the path of a Newick or Nexus file, or of a square table of distances;
\item a \code{phylo}, a \code{multiPhylo} or a list of \code{phylo}. With several trees the result
  starts with a column \code{tree};
\item a \code{dist} or a square matrix, named by taxon, for MPD, MNTD, their forms for pairs
  and the report;
\item a \code{phyloseq}, \code{microtable} or \code{TreeSummarizedExperiment} object, which also
  gives the table and the metadata.
}
}
\section{Tables}{
\code{table} is one of:
\itemize{
\item the path of a text table, a workbook, or a BIOM, QIIME 2, mothur or Phylocom file;
\item a matrix, or a dense or sparse \code{Matrix};
\item a data frame, wide or long, which is read by the same rules as a file;
\item one of those three objects, or phyloseq's \code{otu_table}.
}
The taxa are the margin that matches the tips. Names that differ only as \code{make.names} would
change them, or in case, quotes or underscores, match with a warning. Taxa that the tree lacks are
dropped with a warning. \code{NA} counts as 0 with a warning, but is an error in a \code{Matrix}.

With no tree to tell which way a table lies, a matrix has samples in rows, and so has a data frame
of numbers with row names; otherwise give \code{orientation}.
}
% Generated from here by `cargo run -p phylonull-generate`.
\section{Options: measure}{
\describe{
\item{\code{bins}}{Your own bins, such as families: a file or data frame of a taxon and its bin, or
  such pairs as a Python dict or Series, or a named R vector.}
\item{\code{weighted}}{Weight taxa by abundance; the default is presence.}
\item{\code{pairs}}{What weighted MPD averages over: \code{"all"} pairs of individuals, each with
  itself too (the default, as in picante); pairs of distinct \code{"individuals"}; or pairs from
  distinct \code{"taxa"}. One of \code{"all"}, \code{"individuals"}, \code{"taxa"}.}
\item{\code{metric}}{The measure whose null is used. One of \code{"mpd"}, \code{"pd"},
  \code{"bray-curtis"}, \code{"ruzicka"}.}
\item{\code{no_root}}{Leave the path to the root out of PD.}
\item{\code{richness}}{The numbers of taxa to give rows for. The default is every one from 2.}
\item{\code{edges}}{Give a row for each edge in place of the totals.}
\item{\code{exclude_conspecifics}}{Look past the taxon itself for its nearest neighbour.}
\item{\code{relative}}{Raup-Crick on proportions, for samples of uneven depth.}
\item{\code{min_bin_size}}{The fewest taxa of a bin [default: 24].}
\item{\code{bin_span}}{The distance within which relatives stay in one bin [default: 0.2].}
\item{\code{root}}{The root for cutting bins; auto takes the midpoint of an unrooted tree [default:
  auto]. One of \code{"auto"}, \code{"keep"}, \code{"midpoint"}.}
\item{\code{small_bins}}{What becomes of bins that are too small [default: merge]. One of
  \code{"merge"}, \code{"drop"}.}
}
}
\section{Options: null model}{
\describe{
\item{\code{pool}}{The taxa that the null draws from: \code{"tree"} (every tip, the default),
  \code{"table"} (those that the table names), \code{"observed"} (those that occur), their names, or
  a file that lists them. The root stays where it was.}
\item{\code{taxon_weights}}{How likely each taxon is under the null \code{"frequency-by-richness"}:
  by its \code{"occupancy"} (the default) or total \code{"abundance"} in the table, or by a file of
  names and weights, a Python dict or Series, or a named R vector.}
\item{\code{null}}{What the null shuffles. \code{"uniform"}, the default, permutes the pool's tip
  labels. \code{"frequency"} shuffles each taxon's abundances among the samples.
  \code{"frequency-by-richness"} draws common taxa more often, by \code{taxon_weights}. The others
  keep both margins of presence. One of \code{"uniform"}, \code{"frequency"},
  \code{"independent-swap"}, \code{"trial-swap"}, \code{"curveball"},
  \code{"frequency-by-richness"}.}
\item{\code{iterations}}{Steps of a swap null for each draw [default: enough to mix the slowest
  sample].}
\item{\code{p_method}}{How P values and quantiles are found. \code{"auto"}, the default, takes for
  each row the cheapest method that is accurate there. One of \code{"auto"}, \code{"exact"},
  \code{"simulate"}, \code{"pearson"}, \code{"skew-normal"}, \code{"normal"}, \code{"none"}.}
\item{\code{test}}{What decides on selection: the effect size, or the share of draws beyond the
  observed value. One of \code{"ses-rc"}, \code{"confidence"}.}
\item{\code{quantiles}}{Probabilities whose null quantiles are added as columns, such as
  \code{q0.025}.}
\item{\code{runs}}{The number of draws wherever a row is simulated. It forces no simulation.}
\item{\code{seed}}{The seed of all draws. By default one is drawn from R's generator, so
  \code{set.seed} makes a run repeatable. The command line's default is \code{seed = 1}.}
}
}
\section{Options: groups of samples}{
\describe{
\item{\code{metadata}}{Columns about the samples: a data frame or a path, with the samples as the
  names of its rows or in a column.}
\item{\code{metadata_id}}{The metadata's column of sample names [default: detected].}
\item{\code{pool_by}}{A column of \code{metadata}. Each group draws from the taxa observed in that
  group.}
\item{\code{group_by}}{A column of \code{metadata}, whose groups divide summaries and figures.}
\item{\code{within}}{A column of \code{metadata}. Only pairs within a group are compared.}
\item{\code{map}}{Two columns of \code{metadata}, from which to draw a map.}
}
}
\section{Options: trees}{
\describe{
\item{\code{trees}}{The trees to use of several, numbered from 1. The default is all.}
\item{\code{across_trees}}{Give each row's median and 95\% interval over the trees.}
\item{\code{missing_lengths}}{The length of a branch that has none. One of \code{"zero"},
  \code{"one"}.}
\item{\code{negative_lengths}}{What to do with negative branch lengths [default: keep, with a
  warning]. One of \code{"keep"}, \code{"zero"}.}
}
}
\section{Options: reading}{
\describe{
\item{\code{strip}}{A regular expression for text to remove from tips and taxa before matching.}
\item{\code{rename}}{New names for taxa of the table: a file of two columns, a name and its tip, or
  such pairs as a Python dict or a named R vector.}
\item{\code{unmatched}}{What to do with taxa that the tree lacks [default: drop, unless they are
  over half]. One of \code{"drop"}, \code{"error"}.}
\item{\code{orientation}}{Which way the table lies [default: detected]. One of
  \code{"samples-in-rows"}, \code{"taxa-in-rows"}.}
\item{\code{table_format}}{The table's layout or separator [default: detected]. One of
  \code{"wide"}, \code{"long"}, \code{"phylocom"}, \code{"mothur"}, \code{"biom"}, \code{"tsv"},
  \code{"csv"}.}
\item{\code{sample_column}}{The table's column of samples; several are joined with _ [default:
  detected].}
\item{\code{taxon_column}}{The table's column of taxa [default: detected].}
\item{\code{abundance_column}}{A long table's column of abundances, or none if each row is one
  individual [default: detected].}
\item{\code{ignore}}{Rows or columns of the table to leave out.}
\item{\code{sheet}}{The sheet of a workbook that holds the table, by name or number.}
\item{\code{label}}{The level of a mothur file.}
\item{\code{decimal}}{The decimal mark [default: detected]. One of \code{"point"}, \code{"comma"}.}
\item{\code{encoding}}{The encoding of text files, such as windows-1252 [default: detected].}
}
}
\section{Options: output}{
\describe{
\item{\code{by_bin}}{Give rows for each bin.}
\item{\code{by_pair}}{Give a row for each pair within a group.}
\item{\code{bootstrap}}{Add intervals to the summary, from so many resamples of each group's
  samples.}
\item{\code{output}}{Also write the result there: rows as .tsv, .csv, .json or .xlsx, optionally
  .gz, and a page as .html.}
\item{\code{plot}}{Also draw the result, as .svg or .png.}
\item{\code{matrix}}{Give this column as a square matrix of samples.}
\item{\code{summary}}{Give each process's share in each group of \code{group_by}.}
}
}
\section{Options: running}{
\describe{
\item{\code{shard}}{Do only one part of the pairs: \code{"2/10"} is the second of ten. Give all
  parts one \code{seed}.}
\item{\code{threads}}{The number of threads, which changes no result. By default
  \code{getOption("phylonull.threads")}, or else every core.}
\item{\code{quiet}}{Leave out the progress bar and the result's attribute \code{summary}.}
}
}
% Generated up to here.
\examples{
example <- pn_example()
metadata <- read.delim(example$metadata)
result <- pn_mpd(example$tree, example$table, metadata = metadata, pool_by = "group")
attr(result, "summary")
}
