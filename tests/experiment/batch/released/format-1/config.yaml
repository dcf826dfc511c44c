name: released
instances: [job_shop_6x4.mps.gz]
recognize: {profiles: [default]}
solve:
  solvers: [highs, scip]
  time_limit: 20
  variants:
    baseline: {relax: true}
    cuts: {cuts: [release], cut_mode: static, relax: true}
