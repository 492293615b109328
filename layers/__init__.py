"""Layers to arrays, and arrays to georeferenced files. Nothing here imports QGIS."""
