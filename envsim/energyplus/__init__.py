"""Everything that knows EnergyPlus: finding it, writing and editing IDF, and running it."""
