\name{sample2matrix}
\alias{sample2matrix}
\alias{matrix2sample}
\alias{readsample}
\alias{df2vec}
\title{Reshape data, in picante's form}
\description{A Phylocom sample has three columns: the plot, the abundance and the taxon.}
\usage{
sample2matrix(x)

matrix2sample(z)

readsample(filename = "")

df2vec(x, colID = 1)
}
\arguments{
\item{x}{A Phylocom sample; for \code{df2vec}, any data frame or matrix.}
\item{z}{A table with a row for each plot.}
\item{filename}{A Phylocom sample with tabs between its columns, and no header.}
\item{colID}{The number or name of a column.}
}
\value{
\code{sample2matrix} and \code{readsample} give a data frame of plots by taxa, both sorted, in which
repeated rows add up. \code{matrix2sample} gives \code{plot}, \code{abund} and \code{id} of each cell
above 0. \code{df2vec} gives the column, named by the rows.
}
\examples{
comm <- rbind(north = c(a = 3, b = 1, c = 0), south = c(1, 0, 2))
sample2matrix(matrix2sample(comm))
df2vec(comm, "b")
}
