\name{mpd}
\alias{mpd}
\alias{mntd}
\alias{pd}
\title{Each sample's MPD, MNTD or PD, in picante's form}
\description{
The mean distance between a sample's taxa, the mean distance from each to its nearest, and the
length of the branches that join them.
}
\usage{
mpd(samp, dis, abundance.weighted = FALSE, ...)

mntd(samp, dis, abundance.weighted = FALSE, ...)

pd(samp, tree, include.root = TRUE, ...)
}
\arguments{
\item{samp}{A matrix, a data frame of numbers or a \code{Matrix}, with a row for each sample and a
  named column for each taxon. Taxa that the tree lacks are dropped with a warning.}
\item{dis}{A \code{phylo}, or distances named by taxon, such as \code{cophenetic(tree)} or a
  \code{dist}. Only the cells that the samples need are read.}
\item{tree}{A \code{phylo}.}
\item{abundance.weighted}{Weight taxa by abundance. MPD is then the mean over all pairs of
  individuals, each with itself too.}
\item{include.root}{Count the path to the root.}
\item{...}{\code{unmatched}, \code{missing_lengths}, \code{negative_lengths}, \code{threads} or
  \code{quiet}: see \link{phylonull_options}.}
}
\value{
\code{mpd} and \code{mntd} give a number for each sample, which is \code{NA} under two taxa.

\code{pd} gives a data frame of \code{PD} and the richness \code{SR}, with the row names of
\code{samp}. An empty sample has 0. Without the root a single taxon has \code{NA}, with a warning.
}
\seealso{\code{\link{ses.mpd}} to test them.}
\examples{
tree <- read.tree(text = "((a:1,b:2):1,(c:1,d:3):2);")
comm <- rbind(north = c(a = 3, b = 1, c = 0, d = 0), south = c(1, 0, 2, 2))
mpd(comm, tree)
mntd(comm, cophenetic(tree), abundance.weighted = TRUE)
pd(comm, tree)
}
