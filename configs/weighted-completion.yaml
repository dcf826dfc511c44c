# The paper's hardest class: the default, the paper's set-ups, and each formulation in a solver.
name: weighted-completion
problem: weighted-completion
instances:
  - {jobs: 30, max_length: 10, index: 1..20}
solu: ../instances/weighted-completion.solu
solve:
  time_limit: 10
  variants:
    default: {}
    branch-and-bound: {method: branch-and-bound}
    paths-and-tree: {without: [prefix-search]}

    gub-R12T12:
      without: &paper [local-search, preemptive-bound, paths, prefix-search]
      options: {branching: gub, cut_scheme: R12T12}
    gub-R12T1: {without: *paper, options: {branching: gub, cut_scheme: R12T1}}
    gub-R12: {without: *paper, options: {branching: gub, cut_scheme: R12}}
    gub-R1T1: {without: *paper, options: {branching: gub, cut_scheme: R1T1}}
    positional-R12T12: {without: *paper, options: {branching: positional, cut_scheme: R12T12}}
    positional-R1T1: {without: *paper, options: {branching: positional, cut_scheme: R1T1}}
    variable-R12T12: {without: *paper, options: {branching: variable, cut_scheme: R12T12}}

    time-indexed-scip:
      method: time-indexed
      solver: scip
      without: &alone [local-search, preemptive-bound]
    time-indexed-scip-plain: {method: time-indexed, solver: scip, settings: plain, without: *alone}
    time-indexed-highs: {method: time-indexed, solver: highs, without: *alone}
    linear-ordering: {method: linear-ordering, solver: highs, without: *alone}
    big-m-cuts: {method: big-m-cuts, solver: highs, without: *alone}
    big-m: {method: big-m, solver: highs, without: *alone}
    positional: {method: positional, solver: highs, without: *alone}
