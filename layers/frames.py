"""Stems from a GeoDataFrame, for use outside QGIS.

Inside QGIS the features go straight to `columns`: a shapely point for each stem would take longer
than the analysis.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..algorithms.errors import InputError
from ..algorithms.notes import Notes
from ..algorithms.stems import Stems
from .columns import Column, stems_from_columns
from .crs import Crs, is_placeholder

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


def stems_from_frame(
    frame: GeoDataFrame,
    *,
    species_field: str | None = None,
    mark_field: str | None = None,
    name: str = "stems",
    notes: Notes,
) -> Stems:
    if frame.crs is not None and frame.crs.is_geographic and not is_placeholder(frame.crs.name):
        Crs(name=frame.crs.name, in_degrees=True).require_planar(name, "GeoDataFrame.to_crs")
    if others := set(frame.geom_type.dropna()) - {"Point"}:
        raise InputError(
            f"The layer '{name}' holds {min(others)} geometries. Give one point for each stem."
        )

    def column(field: str | None) -> Column | None:
        if field is None:
            return None
        if field not in frame.columns:
            fields = ", ".join(map(str, frame.columns))
            raise InputError(f"The layer '{name}' has no field '{field}'. Its fields: {fields}.")
        values = frame[field].astype(object)
        return Column(field, values.where(values.notna(), None).tolist())

    corners = frame.geometry.bounds.to_numpy(dtype=float)
    x, y = corners[:, 0], corners[:, 1]
    return stems_from_columns(
        name, x, y, species=column(species_field), marks=column(mark_field), notes=notes
    )
