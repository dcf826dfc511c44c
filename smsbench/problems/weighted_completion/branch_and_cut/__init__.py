"""Time-indexed branch-and-cut, after van den Akker, van Hoesel and Savelsbergh (1999)."""
