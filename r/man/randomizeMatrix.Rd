\name{randomizeMatrix}
\alias{randomizeMatrix}
\alias{taxaShuffle}
\alias{tipShuffle}
\title{One draw of a null model, in picante's form}
\description{For scripts that run a null model of their own. All three follow \code{set.seed}.}
\usage{
randomizeMatrix(samp,
  null.model = c("frequency", "richness", "independentswap", "trialswap"),
  iterations = 1000)

taxaShuffle(x)

tipShuffle(phy)
}
\arguments{
\item{samp}{A table with a row for each sample.}
\item{null.model}{\code{frequency} shuffles each column, and \code{richness} each row. The swaps are
  those of \code{\link{ses.mpd}}.}
\item{iterations}{The number of swaps made or tried. Whether they mix the table is not checked.}
\item{x}{Distances named by taxon.}
\item{phy}{A \code{phylo}.}
}
\value{A random table as a matrix; the distances as a matrix with shuffled names; the tree with
shuffled tip labels.}
\examples{
tree <- read.tree(text = "((a:1,b:2):1,(c:1,d:3):2);")
comm <- rbind(north = c(a = 3, b = 1, c = 0, d = 0), south = c(1, 0, 2, 2))
randomizeMatrix(comm, "independentswap")
replicate(5, mpd(comm, taxaShuffle(cophenetic(tree))))
}
