"""Lagrangian bounds, which need no solver."""
