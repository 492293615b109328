"""Runs inside QGIS Desktop (`qgis --code`): loads the plugin, opens its dialogs and unloads it.

Writes what it saw, and a picture of each dialog, to the folder named by COPATTERN_PROBE.
"""

import json
import os
import traceback
from pathlib import Path

from qgis import utils
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QTimer


def menu_entries():
    menus = [a.menu() for a in utils.iface.pluginMenu().actions() if "CoPattern" in a.text()]
    return [action.text() for menu in menus for action in menu.actions()]


def probe():
    folder, seen = Path(os.environ["COPATTERN_PROBE"]), {}
    try:
        import processing

        seen["started"] = utils.loadPlugin("copattern") and utils.startPlugin("copattern")
        seen["menu"] = menu_entries()
        sample = Path(os.environ["QGIS_PLUGINPATH"])
        utils.iface.addVectorLayer(
            str(sample / "copattern/sample_data/lansing_woods.gpkg"), "", "ogr"
        )
        registry = QgsApplication.processingRegistry()
        seen["dialogs"] = []
        for algorithm in registry.providerById("copattern").algorithms():
            dialog = processing.createAlgorithmDialog(algorithm.id())
            dialog.resize(900, 1100)
            dialog.show()
            QgsApplication.processEvents()
            dialog.grab().save(str(folder / f"{algorithm.name()}.png"))
            seen["dialogs"].append(algorithm.name())
            if algorithm.name() == "nullmodeltest":
                chosen = {"SPECIES_FIELD": "species", "SPECIES_A": "hickory", "SPECIES_B": "maple"}
                dialog.setParameters(
                    {**chosen, "EXTENT": "0,924,0,924", "CELL_SIZE": 66, "SEED": 1}
                )
                seen["finding"] = processing.run(algorithm, dialog.createProcessingParameters())[
                    "FINDING"
                ]
            dialog.close()
        utils.unloadPlugin("copattern")
        seen["left"] = [*menu_entries(), *filter(None, [registry.providerById("copattern")])]
    except Exception:
        seen["error"] = traceback.format_exc()
    (folder / "seen.json").write_text(json.dumps(seen, default=str))
    os._exit(0)


QTimer.singleShot(0, probe)
