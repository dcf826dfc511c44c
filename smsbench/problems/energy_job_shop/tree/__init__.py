"""Branch-and-cut and branch-and-price, as plugins on the tree of SCIP."""
