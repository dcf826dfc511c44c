# What the dominance rows contribute to the MIP. Every variant starts from local search.
name: common-due-date-mip
problem: common-due-date
instances:
  - {jobs: 50, index: 1..5}
solu: ../instances/common-due-date.solu
solve:
  time_limit: 45
  variants:
    partition-plain: {method: partition, solver: highs, settings: plain}
    insert-plain: {method: insert, solver: highs, settings: plain}
    swap-plain: {method: swap, solver: highs, settings: plain}
    insert-swap-plain: {method: insert-swap, solver: highs, settings: plain}
    partition: {method: partition, solver: highs}
    insert-swap: {method: insert-swap, solver: highs}
    insert-swap-scip: {method: insert-swap, solver: scip}
