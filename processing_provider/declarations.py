"""Short ways to declare a parameter together with its help."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingParameterBand,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterDistance,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExpression,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from .values import is_given

Parameter = Any  # QGIS ships no type information


def _may_be_left_out(kind: Any) -> Any:
    """QGIS 3.22 insists on a value for these kinds of parameter, even when they have a default."""

    def accepts(self: Parameter, value: Any, context: Any = None) -> bool:
        return not is_given(value) or kind.checkValueIsAcceptable(self, value, context)

    return type(kind.__name__, (kind,), {"checkValueIsAcceptable": accepts})


_Band = _may_be_left_out(QgsProcessingParameterBand)
_MainSink = _may_be_left_out(QgsProcessingParameterFeatureSink)
_MainRaster = _may_be_left_out(QgsProcessingParameterRasterDestination)


def helped(parameter: Parameter, help_text: str) -> Parameter:
    parameter.setHelp(help_text)
    return parameter


def advanced(parameter: Parameter) -> Parameter:
    parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def points(name: str, label: str, help_text: str, *, optional: bool = False) -> Parameter:
    kinds = [QgsProcessing.SourceType.TypeVectorPoint]
    return helped(
        QgsProcessingParameterFeatureSource(name, label, kinds, None, optional), help_text
    )


def raster(name: str, label: str, help_text: str, *, optional: bool = False) -> Parameter:
    return helped(QgsProcessingParameterRasterLayer(name, label, None, optional), help_text)


def rasters(name: str, label: str, help_text: str, *, optional: bool = False) -> Parameter:
    kind = QgsProcessing.SourceType.TypeRaster
    return helped(
        QgsProcessingParameterMultipleLayers(name, label, kind, None, optional), help_text
    )


def band(name: str, label: str, parent: str, *, optional: bool = False) -> Parameter:
    parameter = _Band(name, label, 1, parent, optional)
    return helped(parameter, f"The band of {parent}, counted from 1.")


def field(
    name: str, label: str, help_text: str, *, parent: str = "INPUT", optional: bool = False
) -> Parameter:
    parameter = QgsProcessingParameterField(name, label, None, parent, optional=optional)
    return helped(parameter, help_text)


def fields(name: str, label: str, help_text: str, parent: str) -> Parameter:
    parameter = QgsProcessingParameterField(
        name, label, None, parent, allowMultiple=True, optional=True
    )
    return helped(parameter, help_text)


def table(name: str, label: str, help_text: str) -> Parameter:
    kinds = [QgsProcessing.SourceType.TypeVector]
    return helped(QgsProcessingParameterFeatureSource(name, label, kinds, None, True), help_text)


def text(name: str, label: str, help_text: str, *, optional: bool = False) -> Parameter:
    return helped(QgsProcessingParameterString(name, label, optional=optional), help_text)


def with_species_list(parameter: Parameter, *, several: bool = False) -> Parameter:
    """Text, which the Toolbox dialog lets users pick from the layer's species."""
    chooser = f"{__name__.rsplit('.', 2)[0]}.ui.desktop.species_chooser.SpeciesChooser"
    parameter.setMetadata({"widget_wrapper": {"class": chooser, "several": several}})
    return parameter


def preselecting(field_name: str, parameter: Parameter) -> Parameter:
    """In the dialog alone, which would otherwise offer the first field."""
    parameter.setGuiDefaultValueOverride(field_name)
    return parameter


def expression(name: str, label: str, help_text: str) -> Parameter:
    return helped(QgsProcessingParameterExpression(name, label, None, "INPUT", True), help_text)


def switch(name: str, label: str, help_text: str, *, default: bool = False) -> Parameter:
    return helped(QgsProcessingParameterBoolean(name, label, default), help_text)


def choice(
    name: str, label: str, options: Sequence[str], help_text: str, *, default: int = 0
) -> Parameter:
    """Users save the options' indexes, so only ever append to them."""
    return helped(QgsProcessingParameterEnum(name, label, list(options), False, default), help_text)


def choices(
    name: str, label: str, options: Sequence[str], help_text: str, default: list[int] | None = None
) -> Parameter:
    parameter = QgsProcessingParameterEnum(name, label, list(options), True, default, True)
    return helped(parameter, help_text)


def distance(
    name: str, label: str, help_text: str, parent: str, *, optional: bool = True
) -> Parameter:
    """In the map units of the parent layer."""
    parameter = QgsProcessingParameterDistance(name, label, None, parent, optional, 0.0)
    return helped(parameter, help_text)


def whole_number(
    name: str, label: str, help_text: str, *, default: int | None = None, least: int = 1
) -> Parameter:
    kind = QgsProcessingParameterNumber.Type.Integer
    parameter = QgsProcessingParameterNumber(name, label, kind, default, default is None, least)
    return helped(parameter, help_text)


def number(
    name: str,
    label: str,
    help_text: str,
    *,
    default: float | None = None,
    within: tuple[float, float],
) -> Parameter:
    kind = QgsProcessingParameterNumber.Type.Double
    parameter = QgsProcessingParameterNumber(name, label, kind, default, default is None, *within)
    return helped(parameter, help_text)


def raster_output(name: str, label: str, help_text: str, *, main: bool = True) -> Parameter:
    if not main:
        return helped(QgsProcessingParameterRasterDestination(name, label, None, True), help_text)
    return helped(_MainRaster(name, label, QgsProcessing.TEMPORARY_OUTPUT), help_text)


def table_output(name: str, label: str, help_text: str, *, main: bool = False) -> Parameter:
    kind = QgsProcessing.SourceType.TypeVector
    if main:
        return helped(_MainSink(name, label, kind, QgsProcessing.TEMPORARY_OUTPUT), help_text)
    return helped(QgsProcessingParameterFeatureSink(name, label, kind, None, True), help_text)


def point_output(name: str, label: str, help_text: str) -> Parameter:
    kind = QgsProcessing.SourceType.TypeVectorPoint
    return helped(_MainSink(name, label, kind, QgsProcessing.TEMPORARY_OUTPUT), help_text)


def number_result(name: str, label: str) -> Parameter:
    return QgsProcessingOutputNumber(name, label)


def file_output(name: str, label: str, file_filter: str, help_text: str) -> Parameter:
    parameter = QgsProcessingParameterFileDestination(name, label, file_filter, None, True)
    return helped(parameter, help_text)
