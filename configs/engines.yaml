# The headline figures: 59 scheduling models. `make bench-engines` builds the folders and runs this.
name: engines
instances: [../instances/structured, ../instances/frontier]
solu: ../instances/frontier/optima.solu
solve:
  time_limit: 60
  variants:
    baseline: {}
    cp-sat: {solver: cp-sat}
    auto: {engine: auto}
