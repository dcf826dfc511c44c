# Whether --engine auto helps on the MIPLIB instances in which smsbench finds structure.
# `smsbench fetch NAME...` brings them.
name: miplib-structure
instances: [../instances/with-structure.test]
solu: ../instances/miplib/miplib2017-v36.solu
solve:
  time_limit: 20
  variants:
    baseline: {}
    auto: {engine: auto}
