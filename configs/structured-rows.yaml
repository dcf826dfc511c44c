# The cuts without the ceilings, on the models that `make bench-structured` has put in place.
name: structured-rows
instances: [../instances/structured]
solu: ../instances/structured.solu
solve:
  solvers: [highs, scip]
  time_limit: 60
  variants:
    baseline: {}
    rows: {with_cuts: true, ceilings: false}
