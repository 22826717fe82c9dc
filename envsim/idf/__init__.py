"""Reads and edits other people's EnergyPlus models."""
