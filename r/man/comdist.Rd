\name{comdist}
\alias{comdist}
\alias{comdistnt}
\alias{unifrac}
\alias{phylosor}
\title{Phylogenetic distances between samples, in picante's form}
\description{
\code{comdist} is the mean distance between a taxon of one sample and a taxon of another.
\code{comdistnt} is the mean distance from each taxon of either to the nearest of the other.
\code{unifrac} and the similarity \code{phylosor} are those of \code{\link{pn_unifrac}}.
}
\usage{
comdist(comm, dis, abundance.weighted = FALSE, ...)

comdistnt(comm, dis, abundance.weighted = FALSE, exclude.conspecifics = FALSE, ...)

unifrac(comm, tree, ...)

phylosor(samp, tree, ...)
}
\arguments{
\item{comm, samp}{The table, as \code{samp} of \code{\link{mpd}}.}
\item{dis, tree, ...}{As for \code{\link{mpd}}. A matrix with no names is taken to be in the order of
  the table's columns, with a warning.}
\item{abundance.weighted}{Weight each taxon by its share of its sample.}
\item{exclude.conspecifics}{Look past the taxon itself for its nearest neighbour. \code{NA} on the
  diagonal of \code{dis} does the same.}
}
\value{
A \code{dist}. As in picante, a pair with an empty sample is \code{NA} in \code{comdistnt} and 0 in
\code{comdist}, which warns of it. Its UniFrac is 1 and its PhyloSor 0.
}
\seealso{\code{\link{pn_beta_mpd}} and \code{\link{pn_beta_mntd}} test these against a null.}
\examples{
example <- pn_example()
tree <- read.tree(example$tree)
comm <- read.delim(example$table, row.names = 1)

comdist(comm[1:4, ], tree)
plot(hclust(comdistnt(comm, tree, abundance.weighted = TRUE)))
}
