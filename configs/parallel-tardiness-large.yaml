# Samples of the larger instances. See parallel-tardiness.yaml for the data.
name: parallel-tardiness-large
problem: parallel-tardiness
instance_dir: ../instances/classic
instances:
  - {file: weighted_tardiness/wt50.txt, index: [41, 86, 91], machines: [2, 4]}
  - {file: weighted_tardiness/wt100.txt, index: 61, machines: [2, 4]}
solu: ../instances/parallel-tardiness.solu
solve:
  time_limit: 120
  variants:
    default: {}
memory_limit_mb: 4000
