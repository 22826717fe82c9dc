"""An emulator fitted to runs of the engine, and the search for the best design."""
