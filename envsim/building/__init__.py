"""Geometry, junction take-off, and the heat loss of a building's envelope."""
