"""Raster files for tests, written and read with rasterio alone."""

import numpy as np
import rasterio
from rasterio.crs import CRS
from rasterio.transform import Affine

from copattern.layers.crs import Crs
from copattern.layers.rasters import RasterBand

EAST, NORTH = 500_000, 4_300_000


def write_raster(path, values, cell=10, west=EAST, south=NORTH, epsg=32617, names=None, **profile):
    """`values` has row 0 in the south, unless a transform is given."""
    values = np.asarray(values)
    bands = values.reshape(-1, *values.shape[-2:])
    count, height, width = bands.shape
    if "transform" not in profile:
        profile["transform"] = Affine(cell, 0, west, 0, -cell, south + height * cell)
        bands = bands[:, ::-1]
    crs = CRS.from_epsg(epsg) if epsg else None
    with rasterio.open(
        path, "w", "GTiff", width, height, count, crs, dtype=values.dtype, **profile
    ) as dataset:
        dataset.write(bands)
        if names:
            dataset.descriptions = names
    return str(path)


def band_of(path, **options):
    with rasterio.open(path) as dataset:
        crs = dataset.crs
    unit = {"metre": "m", "unknown": "deg"}.get(crs.linear_units, "ft") if crs else ""
    ours = Crs(crs.to_wkt(), crs.to_string(), unit, crs.is_geographic) if crs else Crs()
    return RasterBand(str(path), str(path).rpartition("/")[2][:-4], ours, **options)


def read_raster(path):
    """All bands, with row 0 in the south."""
    with rasterio.open(path) as dataset:
        return dataset.read()[:, ::-1]
