"""Turn a structure into feasible points."""
