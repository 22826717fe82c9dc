"""Weather years: reading and repairing EPW files, the catalogue, and generated years."""
