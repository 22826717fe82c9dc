"""A building's envelope, wherever it came from: its junctions, their values, and its folding."""
