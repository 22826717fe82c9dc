"""Code limits, insulation sizing and condensation, for a construction or a building."""
