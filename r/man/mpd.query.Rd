\name{mpd.query}
\alias{mpd.query}
\alias{mntd.query}
\alias{pd.query}
\alias{mpd.moments}
\alias{mntd.moments}
\alias{pd.moments}
\alias{mpd.pvalues}
\alias{mntd.pvalues}
\alias{pd.pvalues}
\title{MPD, MNTD and PD, in the form of PhyloMeasures}
\description{
Values, null moments and P values from presence data. PD leaves out the root. What is undefined, as
the MPD of one taxon is, is 0, and its P value 1.
}
\usage{
mpd.query(tree, matrix, standardize = FALSE, null.model = "uniform",
  abundance.weights, reps = 1000, seed)

mntd.query(tree, matrix, standardize = FALSE, null.model = "uniform",
  abundance.weights, reps = 1000, seed)

pd.query(tree, matrix, standardize = FALSE, null.model = "uniform",
  abundance.weights, reps = 1000, seed)

mpd.moments(tree, sample.sizes, comp.expectation = TRUE, comp.deviation = TRUE,
  null.model = "uniform", abundance.weights, reps = 1000, seed)

mntd.moments(tree, sample.sizes, comp.expectation = TRUE, comp.deviation = TRUE,
  null.model = "uniform", abundance.weights, reps = 1000, seed)

pd.moments(tree, sample.sizes, comp.expectation = TRUE, comp.deviation = TRUE,
  null.model = "uniform", abundance.weights, reps = 1000, seed)

mpd.pvalues(tree, matrix, null.model = "uniform", abundance.weights,
  reps = 1000, seed)

mntd.pvalues(tree, matrix, null.model = "uniform", abundance.weights,
  reps = 1000, seed)

pd.pvalues(tree, matrix, null.model = "uniform", abundance.weights,
  reps = 1000, seed)
}
\arguments{
\item{tree}{A \code{phylo}.}
\item{matrix}{The table, as \code{samp} of \code{\link{mpd}}.}
\item{standardize}{Give the effect size, which is negative for close relatives.}
\item{sample.sizes}{Numbers of taxa.}
\item{comp.expectation, comp.deviation}{Give the mean, and the standard deviation.}
\item{null.model}{\code{"uniform"} or \code{"frequency.by.richness"}.}
\item{abundance.weights}{For the second null, the tips' weights, named by tip.}
\item{reps}{The draws behind a P value of MNTD on a tree that is not ultrametric. All other P values
  are accurate whatever it is.}
\item{seed}{The seed of any draws.}
}
\value{
A number for each sample. The P value is the chance of a value at least as large. The moments are
a matrix of two columns, or a vector if only one is asked for.
}
\seealso{\code{vignette("from-picante")} lists the differences from PhyloMeasures.}
\examples{
tree <- read.tree(text = "((a:1,b:2):1,(c:1,d:3):2);")
comm <- rbind(north = c(a = 1, b = 1, c = 0, d = 0), south = c(1, 0, 1, 1))
mpd.query(tree, comm, standardize = TRUE)
pd.moments(tree, 2:4)
mpd.pvalues(tree, comm)
}
