import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from copattern.processing_provider.provider import ALGORITHMS


def test_the_plugin_loads_runs_and_unloads_in_qgis_desktop(tmp_path):
    program = shutil.which("qgis.bin") or "qgis"
    probe = Path(__file__).with_name("desktop_probe.py")
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1600x1200x24"] if sys.platform == "linux" else []
    options = ["--nologo", "--noversioncheck", "--profiles-path", tmp_path, "--code", probe]
    environment = {name: value for name, value in os.environ.items() if name != "QT_QPA_PLATFORM"}
    subprocess.run(
        [*screen, program, *options],
        env={**environment, "COPATTERN_PROBE": str(tmp_path)},
        timeout=300,
        check=True,
    )
    seen = json.loads((tmp_path / "seen.json").read_text())
    assert "error" not in seen, seen["error"]
    assert seen["started"]
    assert sorted(seen["dialogs"]) == sorted(each.ID for each in ALGORITHMS)
    assert len(seen["menu"]) == len(ALGORITHMS)
    assert "hickory and maple avoid each other" in seen["finding"]
    assert seen["left"] == []
