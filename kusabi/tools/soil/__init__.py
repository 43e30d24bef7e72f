"""Shallow failures of the soil in hollows, after Kobatake, Hayashi and Ezaki (1985/86).

The package is not called shallow, since ``kusabi.shallow`` is the tool's function.
"""
