"""The ground: a triangulated DEM, where lines leave it, and the rock under it."""
