"""Panels that show values on a grid, of places or of lags."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..algorithms.grid import Surface
from .figures import Panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

NODATA_COLOUR = "#bdbdbd"


def aspect_of(surface: Surface) -> float:
    return surface.grid.bounds.height / surface.grid.bounds.width


def show(axes: Axes, surface: Surface, **colouring: Any) -> Any:
    """North up, with equal axes. NoData is grey."""
    west, south, east, north = surface.grid.bounds
    axes.set_facecolor(NODATA_COLOUR)
    return axes.imshow(
        surface.values,
        origin="lower",
        extent=(west, east, south, north),
        aspect="equal",
        interpolation="nearest",
        **colouring,
    )


def place_panel(surface: Surface, quantity: str, unit: str) -> Panel:
    def draw(axes: Axes) -> Any:
        image = show(axes, surface, cmap="viridis")
        west, south, east, north = surface.grid.bounds
        # Full map coordinates are too long for these axes.
        far = max(map(abs, surface.grid.bounds)) >= 10_000
        if far:
            image.set_extent((0, east - west, 0, north - south))
        axes.set_xlabel(f"East of {west:.0f} ({unit})" if far else f"x ({unit})")
        axes.set_ylabel(f"North of {south:.0f} ({unit})" if far else f"y ({unit})")
        axes.locator_params(nbins=5)
        return image

    return Panel(surface.name, draw, aspect_of(surface), quantity)


def diverging(low: float, high: float) -> dict[str, Any]:
    """Colours stretched over a range, with blue always below zero and red always above."""
    import matplotlib
    from matplotlib.colors import ListedColormap

    colours = matplotlib.colormaps["RdBu_r"]
    if low * high > 0 and high - low > 1e-6:
        shades = np.linspace(0.55, 1, 128) if low > 0 else np.linspace(0, 0.45, 128)
        return {"cmap": ListedColormap(colours(shades)), "vmin": low, "vmax": high}
    limit = max(abs(low), abs(high), 1e-6)
    return {"cmap": colours, "vmin": -limit, "vmax": limit}
