# The methods on ten generated shops of 15 to 25 tasks. See docs/energy-job-shop.md.
name: energy-job-shop
problem: energy-job-shop
instance_dir: ../instances/classic
instances:
  - &shop {jobs: 5, machines: 3, horizon: l, prices: energy_prices/de_day_ahead_2021.csv,
           start: [2021-03-01, 2021-10-01]}
  - {<<: *shop, jobs: 4, machines: 4}
  - {<<: *shop, jobs: 5, machines: 4}
  - {<<: *shop, jobs: 6, machines: 4}
  - {<<: *shop, jobs: 5, machines: 5}
solu: ../instances/energy-job-shop.solu
solve:
  time_limit: 60
  variants:
    break: {method: break, solver: scip}
    decomposition: {method: decomposition}
    branch-and-cut: {method: branch-and-cut}
    branch-and-price: {method: branch-and-price}
