"""Studies: their cases, the result cache, execution, and results folders."""
