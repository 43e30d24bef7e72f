"""Kusabi as a QGIS plugin. The engine is the package ``kusabi`` inside it."""

from __future__ import annotations


def classFactory(iface: object) -> object:
    """What QGIS calls to load the plugin. Under ``qgis_process`` there is no interface."""
    from .plugin.lifecycle import KusabiPlugin

    return KusabiPlugin()
