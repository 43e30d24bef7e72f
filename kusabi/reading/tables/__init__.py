"""Layers and text files as rows and columns."""
