"""Schedules and bounds that need no solver."""
