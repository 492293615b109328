"""CoPattern: do species occur together, at what scale, in which direction and where?

The names in `__all__` are the public Python API (docs/python.md); every module is internal.
Importing this package imports neither QGIS nor NumPy.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .algorithms.errors import InputError
    from .api.methods import (
        codispersion,
        random_patterns_test,
        raster_test,
        species_test,
        subcommunities,
    )
    from .api.result import Result

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Result",
    "codispersion",
    "random_patterns_test",
    "raster_test",
    "species_test",
    "subcommunities",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .api import methods

    return getattr(methods, name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]


def classFactory(iface: Any) -> Any:
    """QGIS's entry point."""
    from .plugin import CoPatternPlugin

    return CoPatternPlugin(iface)
