"""Subcommunities from co-association clustering (Flügge, Olhede and Murrell 2014)."""
