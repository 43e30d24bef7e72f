"""The plugin in QGIS: its life cycle, and how its results are shown."""
