# What the parts of the exact search contribute.
name: common-due-date-rules
problem: common-due-date
instances:
  - {jobs: 100, index: 1..10}
solu: ../instances/common-due-date.solu
solve:
  time_limit: 20
  variants:
    all-rules: {}
    bound-alone: {without: [insert, swap, twins, sweep]}
    inserts-and-swaps-alone: {without: [bound, twins, sweep]}
