# The toroidal test as an R user would write it. Arguments: the census, simulations and repeats.
suppressPackageStartupMessages({
  library(spatstat.geom)
  library(spatstat.random)
  library(sp)
  library(gstat)
})
arguments <- commandArgs(trailingOnly = TRUE)
trees <- read.csv(arguments[1])
simulations <- as.integer(arguments[2])

plot_window <- owin(c(0, 700), c(0, 500))
species <- function(code) with(trees[trees$sp == code, ], ppp(gx, gy, window = plot_window, check = FALSE))
hemlock <- species("tsugca")
pine <- species("pinust")
cells <- expand.grid(x = seq(10, 690, 20), y = seq(10, 490, 20))
coordinates(cells) <- ~ x + y

# tabulate() is much quicker than quadratcount(), so the peer is not held back by its counting.
counts <- function(stems) tabulate(1 + pmin(stems$x %/% 20, 34) + 35 * pmin(stems$y %/% 20, 24), 875)

codispersion <- function(a, b) {
  data <- SpatialPointsDataFrame(cells, data.frame(a = a, b = b))
  both <- gstat(gstat(NULL, "a", a ~ 1, data), "b", b ~ 1, data)
  map <- as.data.frame(variogram(both, cutoff = 120, width = 20, map = TRUE)$map)
  map <- map[map$dy > 0 | (map$dy == 0 & map$dx > 0), ]
  with(map[order(map$dy, map$dx), ], a.b / sqrt(a * b))
}

toroidal_test <- function() {
  fixed <- counts(pine)
  observed <- codispersion(counts(hemlock), fixed)
  null <- replicate(simulations, codispersion(counts(rshift(hemlock, edge = "torus")), fixed))
  tail <- pmin(rowSums(null >= observed), rowSums(null <= observed))
  pmin(1, 2 * (1 + tail) / (simulations + 1))
}

show <- function(name, values) cat(name, sprintf("%.15g", values), "\n")
set.seed(1)
show("observed", codispersion(counts(hemlock), counts(pine)))
moved <- ppp((hemlock$x + 123.4567) %% 700, (hemlock$y + 321.9876) %% 500, window = plot_window, check = FALSE)
show("shifted", codispersion(counts(moved), counts(pine)))
show("seconds", replicate(as.integer(arguments[3]), system.time(toroidal_test())[["elapsed"]]))
