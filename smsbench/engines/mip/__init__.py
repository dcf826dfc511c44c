"""The engine `mip`: a MIP solver, after any cuts, warm start and ceilings."""
