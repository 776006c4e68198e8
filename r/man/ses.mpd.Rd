\name{ses.mpd}
\alias{ses.mpd}
\alias{ses.mntd}
\alias{ses.pd}
\title{Effect sizes and P values, in picante's form}
\description{
The tests of \code{\link{pn_mpd}}, \code{\link{pn_mntd}} and \code{\link{pn_pd}}, with the arguments
and columns that a picante script expects.
}
\usage{
ses.mpd(samp, dis,
  null.model = c("taxa.labels", "richness", "frequency", "sample.pool",
    "phylogeny.pool", "independentswap", "trialswap"),
  abundance.weighted = FALSE, runs = 999, iterations = 1000, ...)

ses.mntd(samp, dis,
  null.model = c("taxa.labels", "richness", "frequency", "sample.pool",
    "phylogeny.pool", "independentswap", "trialswap"),
  abundance.weighted = FALSE, runs = 999, iterations = 1000, ...)

ses.pd(samp, tree,
  null.model = c("taxa.labels", "richness", "frequency", "sample.pool",
    "phylogeny.pool", "independentswap", "trialswap"),
  runs = 999, iterations = 1000, include.root = TRUE, ...)
}
\arguments{
\item{samp, dis, tree, abundance.weighted, include.root}{As for \code{\link{mpd}}.}
\item{null.model}{One of the nulls below, or the start of its name.}
\item{runs}{The scale of the rank. Where the moments are exact and the distances are a tree's, P
  values are accurate whatever it is. Elsewhere it is the number of draws.}
\item{iterations}{Swaps for each draw of a swap null. There is a warning if they are too few to mix
  the table; \code{NULL} takes enough.}
\item{...}{\code{seed}, or the further options of \code{\link{mpd}}.}
}
\section{Null models}{
The first two kinds draw as many taxa as the sample has, all equally likely, and give them its
abundances. They have exact moments for MPD and PD, and for unweighted MNTD given an ultrametric
tree. The others shuffle the table, and are simulated.
\describe{
\item{\code{taxa.labels}, \code{phylogeny.pool}}{Draw from every tip, or every row of the distance
  matrix.}
\item{\code{richness}, \code{sample.pool}}{Draw from the table's columns, empty ones included.}
\item{\code{frequency}}{Shuffles each column.}
\item{\code{independentswap}, \code{trialswap}}{Keep each sample's richness and each taxon's number
  of samples. The first counts swaps made, and the second swaps tried.}
\item{\code{curveball}}{Keeps the same, and mixes far faster. It is an addition to picante's list.}
}
}
\value{
A data frame with the row names of \code{samp}. For \code{ses.mpd}, and likewise for the others:
\item{ntaxa}{The number of matched taxa.}
\item{mpd.obs}{The observed value.}
\item{mpd.rand.mean, mpd.rand.sd}{The null's mean and standard deviation.}
\item{mpd.obs.rank}{\code{mpd.obs.p * (runs + 1)}.}
\item{mpd.obs.z}{The standardised effect size, which is minus NRI.}
\item{mpd.obs.p}{The mid-P: the chance of a lower value, plus half that of a tie. Below 0.025 is
  clustered, and above 0.975 overdispersed.}
\item{runs}{The argument.}
}
\seealso{\code{vignette("from-picante")} lists each difference from picante.}
\examples{
example <- pn_example()
tree <- read.tree(example$tree)
comm <- read.delim(example$table, row.names = 1)

head(ses.mpd(comm, tree))
head(ses.pd(comm[1:3, ], tree, null.model = "richness"))

set.seed(1)
head(ses.mntd(comm, cophenetic(tree), "independentswap", runs = 99, iterations = NULL))
}
