"""Proofs on a structure: time windows, whole-numbered optima, and ceilings on the objective."""
