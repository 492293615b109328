"""Rasters and stands with known patterns."""
