# Subcommunities the fast way in R: all species shifted at once, and one closepairs() for all.
# Arguments: the stand as CSV, the rounds to time, and a file for sigma.
suppressPackageStartupMessages({
  library(spatstat.geom)
  library(spatstat.random)
})
arguments <- commandArgs(trailingOnly = TRUE)
trees <- read.csv(arguments[1], stringsAsFactors = TRUE)
rounds <- as.integer(arguments[2])
stand <- ppp(trees$x, trees$y, c(0, 1000), c(0, 500), marks = trees$species, check = FALSE)
kinds <- nlevels(trees$species)
radius <- 10

sigma <- function(forest) {
  species <- as.integer(marks(forest))
  focal <- bdist.points(forest) >= radius
  pairs <- closepairs(forest, radius, what = "indices")
  kept <- focal[pairs$i]
  counts <- matrix(tabulate(species[pairs$i[kept]] + kinds * (species[pairs$j[kept]] - 1), kinds^2), kinds)
  500000 * counts / outer(tabulate(species[focal], kinds), tabulate(species, kinds)) / (pi * radius^2)
}
shifted <- function() sigma(rshift(stand, edge = "torus"))

set.seed(1)
write.table(sigma(stand), arguments[3], row.names = FALSE, col.names = FALSE)
forests <- list()
shift_seconds <- sapply(seq_len(rounds), function(n) system.time(forests[[n]] <<- shifted())[["elapsed"]])
spread <- apply(simplify2array(forests), 1:2, sd) + 0.01
cluster_seconds <- sapply(forests, function(forest) {
  z <- (forest - 1) / spread
  z[!is.finite(z)] <- 0
  diag(z) <- 0
  system.time(for (k in 2:12) kmeans((z + t(z)) / 2, k, iter.max = 100, nstart = 100))[["elapsed"]]
})
cat("shift", shift_seconds, "\ncluster", cluster_seconds, "\n")
