# Both variograms and the cross-variogram of points. Arguments: a CSV of x, y, a, b; the reach.
suppressPackageStartupMessages({
  library(sp)
  library(gstat)
})
arguments <- commandArgs(trailingOnly = TRUE)
sites <- read.csv(arguments[1])
coordinates(sites) <- ~ x + y
both <- gstat(gstat(NULL, "a", a ~ 1, sites), "b", b ~ 1, sites)
compute <- function() variogram(both, boundaries = seq(0, as.numeric(arguments[2]), length.out = 16))
found <- compute()
cat("gamma", sprintf("%.15g", unlist(split(found$gamma, found$id)[c("a", "b", "a.b")])), "\n")
cat("seconds", replicate(3, system.time(compute())[["elapsed"]]), "\n")
