"""Sliding and toppling of rock columns, after Aydan, Tokashiki, Ito and Murayama (2022).

The package is not called toppling, since ``kusabi.toppling`` is the tool's function.
"""
