"""CoPattern: do species occur together, at what scale, in which direction and where?

Importing this package imports neither QGIS nor NumPy. Its modules are internal: the public
interface is the set of Processing algorithms.
"""

from __future__ import annotations

from typing import Any

__version__ = "0.1.0"
__all__ = ["__version__", "classFactory"]


def classFactory(iface: Any) -> Any:
    """QGIS's entry point."""
    from .plugin import CoPatternPlugin

    return CoPatternPlugin(iface)
