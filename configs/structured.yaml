# The speed-up on 25 scheduling models. `make bench-structured` builds the folder and runs this.
name: structured
instances: [../instances/structured]
solu: ../instances/structured.solu
solve:
  solvers: [highs, scip]
  time_limit: 60
  variants:
    baseline: {}
    rows: {with_cuts: true, ceilings: false}
    cuts: {with_cuts: true}
    warm: {warm_start: true}
    cuts+warm: {with_cuts: true, warm_start: true}
