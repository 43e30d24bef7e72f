"""The host outside QGIS: files in and out, the Python functions and the command line."""
