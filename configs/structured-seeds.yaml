# Two more seeds where the cuts could be 1.5 times slower: on the models that a baseline solves
# within two thirds of the limit. `make bench-structured` writes that list.
name: structured-seeds
instances: [../instances/structured/quick.test]
solu: ../instances/structured.solu
solve:
  solvers: [highs, scip]
  seeds: [1, 2]
  time_limit: 60
  variants:
    baseline: {}
    cuts: {with_cuts: true}
    cuts+warm: {with_cuts: true, warm_start: true}
