\name{phylonull-package}
\alias{phylonull-package}
\alias{phylonull}
\docType{package}
\title{Phylogenetic community structure}
\description{
Tests whether the taxa of a sample are closer relatives than chance, with exact null moments and
accurate P values. It works on the tree itself, and needs no matrix of distances.
}
\details{
There are two sets of functions, with the same analyses behind them.
\tabular{lll}{
\strong{Question} \tab \strong{phylonull's form} \tab \strong{picante's form} \cr
Each sample \tab \code{\link{pn_mpd}}, \code{\link{pn_mntd}}, \code{\link{pn_pd}} \tab
  \code{\link{ses.mpd}}, \code{\link{mpd}} and their kin \cr
Pairs of samples \tab \code{\link{pn_beta_mpd}}, \code{\link{pn_beta_mntd}},
  \code{\link{pn_unifrac}},
  \code{\link{pn_raup_crick}}, \code{\link{pn_assembly}} \tab
  \code{\link{comdist}}, \code{\link{comdistnt}}, \code{\link{unifrac}}, \code{\link{phylosor}} \cr
Processes by bin \tab \code{\link{pn_bins}}, \code{\link{pn_bin_assembly}} \tab \cr
Stochasticity \tab \code{\link{pn_nst}}, \code{\link{pn_pnst}} \tab \cr
The tree alone \tab \code{\link{pn_moments}}, \code{\link{pn_path_sums}} \tab
  \code{\link{evol.distinct}}, \code{\link{node.age}} \cr
Matching names \tab \code{\link{pn_check}} \tab \code{\link{match.phylo.comm}} and its kin \cr
Shuffling and reshaping \tab \tab \code{\link{randomizeMatrix}}, \code{\link{sample2matrix}} and their kin \cr
One page of results \tab \code{\link{pn_report}} \tab
}
\code{\link{mpd.query}} and its kin have the form of PhyloMeasures.
\code{vignette("from-picante")} moves a script over, and lists each difference.
}
\section{Conditions}{
Errors have the class \code{phylonull_error} and warnings \code{phylonull_warning}. A run can be
interrupted, and then leaves no output file.
}
\section{Threads}{
A run uses every core, which changes no result. Limit that with the argument \code{threads} or with
\code{options(phylonull.threads = 1)}, as is wise inside \code{parallel::mclapply}.
}
\examples{
example <- pn_example()
head(pn_mpd(example$tree, example$table))
}
\keyword{package}
