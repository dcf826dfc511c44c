# The default method on Lawrence's 10 x 5 shops with real prices. See docs/energy-job-shop.md.
name: energy-job-shop-lawrence
problem: energy-job-shop
instance_dir: ../instances/classic
instances:
  - file: [jobshop/la01, jobshop/la02, jobshop/la03, jobshop/la04, jobshop/la05]
    prices: energy_prices/de_day_ahead_2021.csv
    start: 2021-10-01
solve:
  time_limit: 120
  variants:
    120s: {}
    10s: {time_limit: 10}
