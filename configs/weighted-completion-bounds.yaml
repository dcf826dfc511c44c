# The LP bound at each level of cuts, on the paper's five classes.
name: weighted-completion-bounds
problem: weighted-completion
instances:
  - {jobs: 20, max_length: [5, 10, 20], index: 1..20}
  - {jobs: 30, max_length: [5, 10], index: 1..20}
solu: ../instances/weighted-completion.solu
solve:
  time_limit: 60
  variants:
    LP: {relax: true, options: {cut_level: none}}
    R1: {relax: true, options: {cut_level: R1}}
    all: {relax: true, options: {cut_level: all}}
