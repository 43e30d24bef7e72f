"""Hazard zoning."""
