# Beyond the paper's sizes.
name: weighted-completion-large
problem: weighted-completion
instances:
  - {jobs: [60, 100], max_length: [20, 100], index: 1..5}
solve:
  time_limit: 10
  variants:
    default: {}
    branch-and-bound: {method: branch-and-bound}
