"""Finds the engine, writes our own models, runs them and reads their results."""
