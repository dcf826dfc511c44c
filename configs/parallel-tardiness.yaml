# The 50 forty-job instances of Oliveira and Pessoa. instance_dir holds OR-Library's wt40.txt in
# the folder weighted_tardiness.
name: parallel-tardiness
problem: parallel-tardiness
instance_dir: ../instances/classic
instances:
  - {file: weighted_tardiness/wt40.txt, index: 1..121 by 5, machines: [2, 4]}
solu: ../instances/parallel-tardiness.solu
solve:
  time_limit: 300
  variants:
    default: {}
    root: {root_only: true, options: {tailing: 0.02}}
    root-without-overload: {root_only: true, options: {tailing: 0.02}, without: [overload]}
