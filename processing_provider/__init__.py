"""The QGIS host: Processing algorithms, with QGIS layers in and out."""
