"""Reads a building file: its plan, zones, openings and operation."""
