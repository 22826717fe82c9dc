"""The public functions and classes, which `envsim` itself hands out."""
