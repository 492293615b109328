"""QGIS styles (.qml) for the rasters we write. They show band 1."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..algorithms.arrays import Floats

# Stops of ColorBrewer's RdBu (Cynthia Brewer) and of viridis, which the charts use too.
DIVERGING = ("#053061", "#4393c3", "#f7f7f7", "#d6604d", "#67001f")
SEQUENTIAL = ("#440154", "#3b528b", "#21918c", "#5ec962", "#fde725")


def codispersion_style() -> str:
    return _ramp(DIVERGING, -1, 1)


def amount_style(values: Floats) -> str:
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if known.size else (0.0, 1.0)
    return _ramp(SEQUENTIAL, low, high if high > low else low + 1)


def _ramp(colours: Sequence[str], low: float, high: float) -> str:
    stops = "\n".join(
        f'     <item value="{value:.17g}" label="{value:.4g}" color="{colour}" alpha="255"/>'
        for value, colour in zip(np.linspace(low, high, len(colours)), colours)
    )
    return f"""<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology">
 <pipe>
  <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1"
   classificationMin="{low}" classificationMax="{high}">
   <rastershader>
    <colorrampshader colorRampType="INTERPOLATED" classificationMode="1" clip="0"
     minimumValue="{low}" maximumValue="{high}">
{stops}
    </colorrampshader>
   </rastershader>
  </rasterrenderer>
 </pipe>
</qgis>
"""
