"""The engine `cp`: CP-SAT, with intervals and circuits in place of the big-M rows."""
