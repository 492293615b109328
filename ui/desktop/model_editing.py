"""Opens the shipped models in the model designer, which QGIS offers only for the user's own."""

from __future__ import annotations

from processing.gui.ContextAction import ContextAction
from processing.gui.ProviderActions import ProviderContextMenuActions
from qgis.core import QgsApplication

from ...processing_provider.workflows import Workflow


def edit_copy(model_id: str) -> None:
    from processing.modeler.ModelerDialog import ModelerDialog

    registry = QgsApplication.processingRegistry()
    designer = ModelerDialog.create(registry.algorithmById(model_id).editable_copy())
    designer.update_model.connect(lambda: registry.providerById("model").refreshAlgorithms())
    designer.show()
    designer.activate()


class EditCopy(ContextAction):
    """An entry in the Toolbox's context menu."""

    def __init__(self) -> None:
        super().__init__()
        self.name = "Edit a Copy of the Model…"

    def register(self) -> None:
        ProviderContextMenuActions.registerProviderContextMenuActions([self])

    def deregister(self) -> None:
        ProviderContextMenuActions.deregisterProviderContextMenuActions([self])

    def isEnabled(self) -> bool:
        return isinstance(self.itemData, Workflow)

    def execute(self) -> None:
        edit_copy(self.itemData.id())
