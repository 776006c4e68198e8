\name{match.phylo.comm}
\alias{match.phylo.comm}
\alias{match.phylo.data}
\alias{prune.sample}
\alias{prune.missing}
\title{Cut a tree and data down to the taxa that they share}
\description{
The \code{match} functions drop the tips and taxa whose names are not exactly in both, and say which
in a message. The \code{prune} functions drop tips alone.

The analyses match names themselves, so they do not need this. But pruning changes their results: it
shrinks the null's pool to the table's taxa, and may move the root.
}
\usage{
match.phylo.comm(phy, comm)

match.phylo.data(phy, data)

prune.sample(samp, phylo)

prune.missing(x, phylo)
}
\arguments{
\item{phy, phylo}{A \code{phylo}.}
\item{comm, samp}{A matrix, data frame or \code{Matrix}, with a named column for each taxon.}
\item{data}{A vector, or a matrix or data frame with a row for each taxon. Without names it is taken
  to be in the order of the tips, with a warning.}
\item{x}{A vector named by taxon. Tips that it lacks, or has \code{NA} for, are dropped.}
}
\value{
The \code{match} functions give a list of \code{phy} and of \code{comm} or \code{data} in the order of
its tips. \code{prune.sample} gives the tree, and \code{prune.missing} a list of \code{tree} and
\code{data}.
}
\examples{
tree <- read.tree(text = "((a:1,b:2):1,(c:1,d:3):2);")
comm <- rbind(north = c(c = 3, a = 1, b = 0, z = 1), south = c(1, 0, 2, 2))
match.phylo.comm(tree, comm)
prune.missing(c(a = 1.5, b = NA, c = 2, d = 4), tree)
}
