# Branch-and-cut with one part switched off at a time. See docs/energy-job-shop.md.
name: energy-job-shop-parts
problem: energy-job-shop
instance_dir: ../instances/classic
instances:
  - &shop {jobs: 5, machines: 3, horizon: l, prices: energy_prices/de_day_ahead_2021.csv,
           start: [2021-03-01, 2021-10-01]}
  - {<<: *shop, jobs: 4, machines: 4}
  - {<<: *shop, jobs: 5, machines: 4}
solu: ../instances/energy-job-shop.solu
solve:
  time_limit: 10
  variants:
    all: {method: branch-and-cut}
    no-elimination: {method: branch-and-cut, without: [elimination]}
    no-workload: {method: branch-and-cut, without: [workload]}
    no-windows: {method: branch-and-cut, without: [windows]}
    no-precedence: {method: branch-and-cut, without: [precedence]}
    no-list-scheduling: {method: branch-and-cut, without: [list-scheduling]}
    no-diving: {method: branch-and-cut, without: [diving]}
    no-retiming: {method: branch-and-cut, without: [retiming]}
    no-local-search: {method: branch-and-cut, without: [local-search]}
    no-propagation: {method: branch-and-cut, without: [propagation]}
    no-cliques: {method: branch-and-cut, without: [cliques]}
    no-covers: {method: branch-and-cut, without: [covers]}
