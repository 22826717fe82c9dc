"""Taking a model to a newer version of EnergyPlus, one version at a time."""
