"""Columns of values to a Processing feature sink."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QMetaType, QVariant

from .parameter_reader import ParameterReader

Columns = Mapping[str, np.ndarray]

ROWS_AT_ONCE = 10_000


def write_table(reader: ParameterReader, name: str, columns: Columns) -> str:
    """NaN and masked values become nulls. Returns the table's id."""
    fields = QgsFields()
    for column, values in columns.items():
        fields.append(QgsField(column, _field_type(values.dtype.kind)))
    sink, identifier = reader.algorithm.parameterAsSink(
        reader.parameters,
        name,
        reader.context,
        fields,
        QgsWkbTypes.Type.NoGeometry,
        QgsCoordinateReferenceSystem(),
    )
    length = len(next(iter(columns.values())))
    for start in range(0, length, ROWS_AT_ONCE):
        block = [_with_nulls(values[start : start + ROWS_AT_ONCE]) for values in columns.values()]
        features = []
        for row in zip(*block):
            feature = QgsFeature(fields)
            feature.setAttributes(list(row))
            features.append(feature)
        if not sink.addFeatures(features, QgsFeatureSink.Flag.FastInsert):
            raise OSError(f"{name}: {sink.lastError()}")
    sink.flushBuffer()
    return str(identifier)


def _with_nulls(values: np.ndarray) -> list[Any]:
    return list((np.ma.masked_invalid(values) if values.dtype.kind == "f" else values).tolist())


def _field_type(kind: str) -> Any:
    if Qgis.QGIS_VERSION_INT >= 33800:
        types = QMetaType.Type
        return {"f": types.Double, "i": types.Int}.get(kind, types.QString)
    return {"f": QVariant.Double, "i": QVariant.Int}.get(kind, QVariant.String)
