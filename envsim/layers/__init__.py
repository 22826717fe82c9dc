"""Materials, layers, framing, vacuum panels and folding. Reads and writes no file."""
