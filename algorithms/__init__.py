"""The statistics, on NumPy and SciPy alone: no files, no QGIS, no plotting."""
