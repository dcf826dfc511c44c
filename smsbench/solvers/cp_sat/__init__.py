"""CP-SAT for models with continuous columns, and the proofs that let its answers stand.

CP-SAT knows only bounded integers. `mip.bounds` finds bounds and `grid` a time unit that keep some
optimum, `lattice` turns rows into integer ones, and `rounds` decides what an answer proves.
Only `translation`, `run` and the modules above them import OR-Tools.
"""
