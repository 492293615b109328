"""Imports the heavy packages on the main thread, and explains a missing one."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Iterable

from ..algorithms.errors import InputError

CORE = ("numpy", "scipy.fft", "scipy.ndimage", "scipy.optimize", "scipy.sparse", "scipy.spatial")
POLYGONS = ("shapely.geometry", "shapely.ops", "shapely.wkb")
CLUSTER = ("distributed",)
CHARTS = ("matplotlib.figure", "matplotlib.backends.backend_agg")


def load(modules: Iterable[str]) -> None:
    for module in modules:
        try:
            importlib.import_module(module)
        except ImportError as error:
            package = module.partition(".")[0]
            raise InputError(
                f"CoPattern needs the Python package {package}, which QGIS cannot import "
                f"({error}). {how_to_install(package, sys.platform)} Then restart QGIS."
            ) from error


def how_to_install(package: str, platform: str) -> str:
    if platform == "win32":
        return (
            f"Install python3-{package} with the OSGeo4W Setup, or run "
            f"'python -m pip install {package}' in the OSGeo4W Shell."
        )
    if platform == "darwin":
        return (
            f"Run '/Applications/QGIS.app/Contents/MacOS/bin/python3 -m pip install {package}' in "
            "the Terminal, with your QGIS's name in the path."
        )
    return (
        f"Install your system's package, on Debian and Ubuntu with "
        f"'sudo apt install python3-{package}'."
    )
