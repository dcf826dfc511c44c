# Other finishes and a plain time-indexed MIP on a sample. See parallel-tardiness.yaml for the data.
name: parallel-tardiness-mip
problem: parallel-tardiness
instance_dir: ../instances/classic
instances:
  - {file: weighted_tardiness/wt40.txt, index: [6, 56, 111], machines: [2, 4]}
solu: ../instances/parallel-tardiness.solu
solve:
  time_limit: 300
  variants:
    default: {}
    strong-branching: {options: {candidates: 8}}
    no-cuts: {without: [capacity, overload, triangle]}
    finish-mip: {options: {finish: mip}}
    rz: {method: rz}
