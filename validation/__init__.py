"""envsim beside published figures. The tests hold each to its tolerance; the docs show them."""
