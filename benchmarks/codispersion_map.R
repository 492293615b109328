# A codispersion map from gstat's variogram map. Arguments: a CSV of x, y, a, b; the longest lag.
suppressPackageStartupMessages({
  library(sp)
  library(gstat)
})
arguments <- commandArgs(trailingOnly = TRUE)
cells <- read.csv(arguments[1])
coordinates(cells) <- ~ x + y
both <- gstat(gstat(NULL, "a", a ~ 1, cells), "b", b ~ 1, cells)
seconds <- system.time(
  map <- as.data.frame(variogram(both, cutoff = as.numeric(arguments[2]), width = 1, map = TRUE)$map)
)[["elapsed"]]
map <- map[map$dy > 0 | (map$dy == 0 & map$dx > 0), ]
cat("map", sprintf("%.15g", with(map[order(map$dy, map$dx), ], a.b / sqrt(a * b))), "\n")
cat("seconds", seconds, "\n")
