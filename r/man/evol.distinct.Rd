\name{evol.distinct}
\alias{evol.distinct}
\alias{node.age}
\title{Distinctiveness of tips and depths of nodes, in picante's form}
\description{A tip's distinctiveness is its share of the branches between it and the root.}
\usage{
evol.distinct(tree, type = c("equal.splits", "fair.proportion"),
  scale = FALSE, use.branch.lengths = TRUE)

node.age(phy)
}
\arguments{
\item{tree, phy}{A rooted \code{phylo}.}
\item{type}{Share each branch equally among its daughters (Redding and Mooers 2006), or among the
  tips below it (Isaac et al. 2007).}
\item{scale}{Divide by the tree's height if it is ultrametric, and otherwise by its total length.}
\item{use.branch.lengths}{If not, each branch is 1, whatever \code{scale} is.}
}
\value{
\code{evol.distinct} gives a data frame of \code{Species} and \code{w}. \code{node.age} gives the tree
with \code{ages}: for each row of \code{edge}, the distance from the root to its lower end.
}
\examples{
tree <- read.tree(text = "((a:1,b:2):1,(c:1,d:3):2);")
evol.distinct(tree, "fair.proportion")
node.age(tree)$ages
}
