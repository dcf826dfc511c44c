"""smsbench as a solver of Pyomo and PuLP, and as a preparation for Gurobi."""
