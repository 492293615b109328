"""A band of a raster file as a surface, and surfaces as a GeoTIFF."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..algorithms.arrays import EPSILON, Floats, Mask
from ..algorithms.errors import InputError
from ..algorithms.grid import SLIVER, Box, Grid, Surface
from ..algorithms.resample import Resampled, mean_in_quadrilaterals, mean_in_rectangles
from . import raster_io
from .crs import Crs

SOURCE_CELLS_AT_ONCE = 2_000_000
OUTLINE_POINTS = 21


@dataclass(frozen=True)
class RasterBand:
    """A band as its user sees it, which may differ from the file in CRS and NoData."""

    path: str
    layer: str
    crs: Crs
    band: int = 1
    extra_nodata: tuple[tuple[float, float], ...] = ()  # closed ranges of stored values
    use_file_nodata: bool = True

    @cached_property
    def header(self) -> raster_io.Header:
        try:
            header = raster_io.read_header(self.path)
        except OSError as error:
            raise self._unreadable(error) from error
        if not 1 <= self.band <= len(header.types):
            raise InputError(
                f"The raster '{self.layer}' has no band {self.band}. Choose a band from 1 to "
                f"{len(header.types)}."
            )
        if header.types[self.band - 1].startswith("complex"):
            raise InputError(f"The raster '{self.layer}' holds complex numbers. Give real ones.")
        return header

    @property
    def name(self) -> str:
        names = self.header.band_names
        if len(names) == 1 and not names[0]:
            return self.layer
        return names[self.band - 1] or f"{self.layer} band {self.band}"

    @property
    def is_turned(self) -> bool:
        _, x_by_column, x_by_row, _, y_by_column, y_by_row = self.header.transform
        return abs(x_by_row) + abs(y_by_column) > 1e-12 * (abs(x_by_column) + abs(y_by_row))

    @property
    def grid(self) -> Grid:
        """The raster's own cells, whichever way the file orders them."""
        if self.is_turned:
            raise InputError(
                f"The cells of '{self.layer}' are turned against north. Make a north-up copy with "
                "'Warp (reproject)'."
            )
        rows, columns = self.header.shape
        x, width, _, y, _, height = self.header.transform
        corner = min(x, x + width * columns), min(y, y + height * rows)
        return Grid(*corner, abs(width), abs(height), columns, rows)

    def outline(self, crs: Crs) -> tuple[Floats, Floats]:
        """Points over the whole raster, edges included, as two square arrays in the given CRS."""
        rows, columns = self.header.shape
        steps = np.linspace(0, 1, OUTLINE_POINTS)
        return self.on_map(*np.meshgrid(steps * columns, steps * rows), crs)

    def on_map(self, u: Floats, v: Floats, crs: Crs) -> tuple[Floats, Floats]:
        """From the file's columns and rows to coordinates in the given CRS."""
        x, x_by_column, x_by_row, y, y_by_column, y_by_row = self.header.transform
        own = x + u * x_by_column + v * x_by_row, y + u * y_by_column + v * y_by_row
        return self._reproject(self.crs, crs, *own)

    def in_file(self, x: Floats, y: Floats, crs: Crs) -> tuple[Floats, Floats]:
        """The inverse of `on_map`."""
        x, y = self._reproject(crs, self.crs, x, y)
        x0, x_by_column, x_by_row, y0, y_by_column, y_by_row = self.header.transform
        area = x_by_column * y_by_row - x_by_row * y_by_column
        x, y = x - x0, y - y0
        return (x * y_by_row - y * x_by_row) / area, (y * x_by_column - x * y_by_column) / area

    def shares_crs(self, crs: Crs) -> bool:
        """A layer with no CRS is taken to be in the other's."""
        return not (self.crs and crs) or raster_io.same_crs(self.crs.wkt, crs.wkt)

    def read_cells(self) -> Surface:
        """The band as it is stored, for methods to which only the cells' neighbours matter."""
        rows, columns = self.header.shape
        grid = Grid(0, 0, 1, 1, columns, rows)
        grid.require_manageable("Clip the raster, or use larger cells.")
        values = self._read((slice(0, rows), slice(0, columns)))
        north_up = self.header.transform[5] < 0
        return Surface(
            self.header.band_names[self.band - 1].strip(),
            values[::-1] if north_up else values,
            grid,
        )

    def read_onto(self, grid: Grid, crs: Crs) -> tuple[Surface, Mask]:
        """The area-weighted mean in each cell, and the cells that lie wholly on this raster.

        Only the part of the file under the grid is read, a strip at a time.
        """
        x_edges, y_edges = grid.x_edges, grid.y_edges
        u, v = self.in_file(*np.meshgrid(x_edges[[0, -1]], y_edges[[0, -1]]), crs)
        work = max(grid.size, float(np.ptp(u) * np.ptp(v)))
        height = max(1, int(grid.rows * min(1, SOURCE_CELLS_AT_ONCE / work)))
        values, whole = np.empty(grid.shape), np.empty(grid.shape, dtype=bool)
        for south in range(0, grid.rows, height):
            strip = self._resample(x_edges, y_edges[south : south + height + 1], crs)
            values[south : south + height] = strip.values
            whole[south : south + height] = strip.covered >= 1 - SLIVER
        stored = np.dtype(self.header.types[self.band - 1])
        precision = float(np.finfo(stored).eps) if stored.kind == "f" else EPSILON
        return Surface(self.name, values, grid, precision), whole

    def _resample(self, x_edges: Floats, y_edges: Floats, crs: Crs) -> Resampled:
        parallel = not self.is_turned and self.shares_crs(crs)
        if parallel:
            u, _ = self.in_file(x_edges, np.full(len(x_edges), y_edges[0]), crs)
            _, v = self.in_file(np.full(len(y_edges), x_edges[0]), y_edges, crs)
        else:
            u, v = self.in_file(*np.meshgrid(x_edges, y_edges), crs)
        rows, columns = (_span(axis, cells) for axis, cells in zip((v, u), self.header.shape))
        mean = mean_in_rectangles if parallel else mean_in_quadrilaterals
        return mean(self._read((rows, columns)), u - columns.start, v - rows.start)

    def _read(self, box: Box) -> Floats:
        try:
            values = raster_io.read_block(self.path, self.band, box, masked=self.use_file_nodata)
        except OSError as error:
            raise self._unreadable(error) from error
        stored = np.dtype(self.header.types[self.band - 1])
        for limits in self.extra_nodata:
            # A typed NoData value such as −9999.9 must match its Float32 rounding.
            low, high = np.array(limits).astype(stored if stored.kind == "f" else float)
            values[(values >= low) & (values <= high)] = np.nan
        scale, offset = self.header.scaling[self.band - 1]
        return values * scale + offset

    def _reproject(self, source: Crs, target: Crs, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        if self.shares_crs(source) and self.shares_crs(target):
            return x, y
        try:
            return raster_io.reproject_points(source.wkt, target.wkt, x, y)
        except ValueError as error:
            raise InputError(
                f"'{self.layer}' and the other layer do not overlap, or {source.name} cannot be "
                f"transformed to {target.name}. Check the CRS of each layer."
            ) from error

    def _unreadable(self, error: OSError) -> InputError:
        return InputError(
            f"The raster '{self.layer}' cannot be read ({error}). Export it as a GeoTIFF first."
        )


def _span(positions: Floats, cells: int) -> slice:
    """The rows or columns under the positions; always at least one."""
    first = min(max(math.floor(positions.min()), 0), cells - 1)
    return slice(first, max(min(math.ceil(positions.max()), cells), first + 1))


def write_surfaces(
    path: str, surfaces: Sequence[Surface], crs: Crs, tags: Mapping[str, str] | None = None
) -> None:
    """A north-up Float64 GeoTIFF with a named band for each surface, and NaN for NoData."""
    grid = surfaces[0].grid
    transform = (grid.x_min, grid.cell_width, 0.0, grid.bounds.y_max, 0.0, -grid.cell_height)
    bands = [(surface.name, surface.values[::-1]) for surface in surfaces]
    raster_io.write_geotiff(path, bands, transform, crs.wkt, tags or {})
