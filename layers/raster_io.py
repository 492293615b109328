"""The few raster operations that need a library. Rows are in the file's own order here."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import rasterio
import rasterio.warp
from rasterio._err import CPLE_BaseError
from rasterio.crs import CRS
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.transform import Affine
from rasterio.windows import Window

from ..algorithms.arrays import Floats
from ..algorithms.grid import Box

# GDAL's order: x of the first corner, x per column, x per row, then the same three for y.
GeoTransform = tuple[float, float, float, float, float, float]


class Header(NamedTuple):
    shape: tuple[int, int]
    transform: GeoTransform
    band_names: tuple[str, ...]  # empty strings for bands with no name
    types: tuple[str, ...]
    scaling: tuple[tuple[float, float], ...]  # each band's scale and offset


@contextmanager
def _opened(path: str, *arguments: Any, **options: Any) -> Iterator[Any]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            dataset = rasterio.open(path, *arguments, **options)
        with dataset:
            yield dataset
    except (RasterioError, CPLE_BaseError) as error:
        raise OSError(str(error.__cause__ or error)) from error


def read_header(path: str) -> Header:
    with _opened(path) as dataset:
        return Header(
            dataset.shape,
            dataset.transform.to_gdal(),
            tuple(name or "" for name in dataset.descriptions),
            dataset.dtypes,
            tuple(zip(dataset.scales, dataset.offsets)),
        )


def read_block(path: str, band: int, box: Box, *, masked: bool = True) -> Floats:
    """The stored values, with NaN for NoData and masked cells."""
    with _opened(path) as dataset:
        window = Window.from_slices(*box)
        values = dataset.read(band, window=window).astype(float)
        if masked:
            values[dataset.read_masks(band, window=window) == 0] = np.nan
        return values


def write_geotiff(
    path: str,
    bands: Sequence[tuple[str, Floats]],
    transform: GeoTransform,
    wkt: str,
    tags: Mapping[str, str],
) -> None:
    rows, columns = bands[0][1].shape
    with _opened(
        path,
        "w",
        driver="GTiff",
        width=columns,
        height=rows,
        count=len(bands),
        dtype="float64",
        nodata=np.nan,
        crs=CRS.from_wkt(wkt) if wkt else None,
        transform=Affine.from_gdal(*transform),
        compress="deflate",
        interleave="band",
        bigtiff="if_safer",
    ) as dataset:
        dataset.update_tags(**tags)
        for number, (name, values) in enumerate(bands, start=1):
            dataset.write(values, number)
            dataset.set_band_description(number, name)


def same_crs(first: str, second: str) -> bool:
    return first == second or bool(CRS.from_wkt(first) == CRS.from_wkt(second))


def reproject_points(source: str, target: str, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """From one WKT to another. Raises ValueError where that is impossible."""
    try:
        moved = rasterio.warp.transform(
            CRS.from_wkt(source), CRS.from_wkt(target), x.ravel(), y.ravel()
        )
    except (RasterioError, CPLE_BaseError) as error:
        raise ValueError(str(error)) from error
    if not np.isfinite(moved).all():
        raise ValueError("the area lies outside the range of a CRS")
    return np.reshape(moved[0], x.shape), np.reshape(moved[1], x.shape)
