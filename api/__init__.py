"""The Python API: the Processing algorithms' steps, on arrays, GeoDataFrames and files."""
