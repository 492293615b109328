"""What all our algorithms do alike: preparing, error messages and cleaning up."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
)
from qgis.PyQt.QtGui import QIcon

from ..algorithms.errors import Cancelled, InputError
from ..ui.resources import icon_path, manual_url
from . import dependencies
from .values import explain_unacceptable, is_given

if TYPE_CHECKING:
    from .inputs import Inputs
    from .outputs import Outputs

PREPARE = ("prepare", "Prepare")
CODISPERSION = ("codispersion", "Codispersion")
NULL_MODEL_TESTS = ("nullmodeltests", "Null-model tests")
SUBCOMMUNITIES = ("subcommunities", "Subcommunities")
RANDOM_PATTERNS = ("randompatterns", "Random patterns")
SIMULATE = ("simulate", "Simulate")


class Algorithm(QgsProcessingAlgorithm):
    """A subclass declares its parameters, and writes `analyse`. Its docstring is its help.

    `analyse` imports the statistics itself, so that QGIS starts without them.
    """

    ID: ClassVar[str]
    TITLE: ClassVar[str]
    GROUP: ClassVar[tuple[str, str]]
    TAGS: ClassVar[tuple[str, ...]]
    NEEDS: ClassVar[tuple[str, ...]] = ()  # modules beyond those that the parameters call for
    _chart: str | None = None

    def analyse(self, inputs: Inputs, outputs: Outputs) -> None:
        raise NotImplementedError

    def declare(self, *parameters: Any) -> None:
        for parameter in parameters:
            self.addParameter(parameter)

    def declare_results(self, *results: Any) -> None:
        for result in results:
            self.addOutput(result)

    def createInstance(self) -> Algorithm:
        return type(self)()

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return self.TITLE

    def groupId(self) -> str:
        return self.GROUP[0]

    def group(self) -> str:
        return self.GROUP[1]

    def tags(self) -> list[str]:
        return list(self.TAGS)

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return icon_path(self.groupId())

    def helpUrl(self) -> str:
        return manual_url(f"reference/{self.ID}")

    def shortDescription(self) -> str:
        return self.shortHelpString().partition("\n")[0]

    def shortHelpString(self) -> str:
        paragraphs = (type(self).__doc__ or "").split("\n\n")
        return "\n\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)

    def checkParameterValues(
        self, parameters: dict[str, Any], context: QgsProcessingContext
    ) -> tuple[bool, str]:
        problem = explain_unacceptable(self, parameters)
        return (False, problem) if problem else super().checkParameterValues(parameters, context)

    def prepareAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> bool:
        # An error raised here would reach scripts without its message, so it waits for the run.
        self._problem: InputError | None = None
        try:
            if problem := explain_unacceptable(self, parameters):
                raise InputError(problem)
            dependencies.load(self.modules(parameters))
            from ..layers.raster_io import library
            from .inputs import Inputs
            from .outputs import Outputs

            kinds = {definition.type() for definition in self.parameterDefinitions()}
            if kinds & {"raster", "multilayer", "rasterDestination"}:
                library()
            self._inputs = Inputs(self, parameters, context, feedback or QgsProcessingFeedback())
            self._outputs = Outputs(self._inputs)
        except InputError as error:
            self._problem = error
        return True

    def processAlgorithm(
        self,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> dict[str, Any]:
        if self._problem:
            raise QgsProcessingException(str(self._problem))
        inputs, outputs = self._inputs, self._outputs
        # They refer back to this algorithm, and would keep a run's data alive with it.
        del self._inputs, self._outputs
        inputs.context = context  # the worker's own
        try:
            with inputs.connected():
                self.analyse(inputs, outputs)
            results = outputs.commit()
            self._chart = results.get("CHART")
            return results
        except InputError as error:
            raise QgsProcessingException(str(error)) from None
        except Cancelled:
            raise QgsProcessingException("Cancelled. Nothing was written.") from None
        except MemoryError:
            raise QgsProcessingException(
                "There is not enough memory. Use larger cells, or fewer lags or simulations."
            ) from None
        except OSError as error:
            raise QgsProcessingException(
                f"The results could not be written ({error}). Check that the disk has room, and "
                "that no other program has the files open."
            ) from None
        finally:
            outputs.discard()

    def postProcessAlgorithm(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        if self._chart:
            from .presentation import list_in_results_viewer

            list_in_results_viewer(self._chart, f"Chart: {self.TITLE}", self.icon())
        return {}  # keeps the results as they are

    def modules(self, parameters: dict[str, Any]) -> list[str]:
        """What the run will import."""
        modules = [*dependencies.CORE, *self.NEEDS]
        if is_given(parameters.get("BOUNDARY")):
            modules += dependencies.POLYGONS
        if is_given(parameters.get("CHART")) or is_given(parameters.get("REPORT")):
            modules += dependencies.CHARTS
        if self.parameterDefinition("SCHEDULER") and is_given(parameters.get("SCHEDULER")):
            modules += dependencies.CLUSTER
        return modules
