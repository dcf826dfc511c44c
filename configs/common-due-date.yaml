# The exact search and local search. Up to 1,000 jobs, these are OR-Library's instances.
name: common-due-date
problem: common-due-date
instances:
  - {jobs: [10, 20, 50, 100, 200, 500, 1000, 10000], index: 1..10}
solu: ../instances/common-due-date.solu
solve:
  time_limit: 60
  variants:
    search: {}
    local-search: {method: local-search}
