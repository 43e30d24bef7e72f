"""Sliding and toppling of rock columns, after Aydan, Tokashiki, Ito and Murayama (2022)."""

from .declaration import TOPPLING

__all__ = ["TOPPLING"]
