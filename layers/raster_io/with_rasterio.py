"""`Library` on rasterio."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import rasterio
import rasterio.warp
from rasterio._err import CPLE_BaseError
from rasterio.crs import CRS
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.transform import Affine
from rasterio.windows import Window

from ...algorithms.arrays import Floats
from ...algorithms.grid import Box
from . import GeoTransform, Header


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
    return bool(CRS.from_wkt(first) == CRS.from_wkt(second))


def reproject_points(source: str, target: str, x: Floats, y: Floats) -> Floats:
    try:
        return np.array(rasterio.warp.transform(CRS.from_wkt(source), CRS.from_wkt(target), x, y))
    except (RasterioError, CPLE_BaseError):
        return np.full((2, len(x)), np.nan)
