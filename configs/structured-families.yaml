# What each family adds to the LP bound, alone and on top of the others; part of
# `make bench-structured`. No model of the set has what `parallel` and `subtour` need.
name: structured-families
instances: [../instances/structured]
solu: ../instances/structured.solu
solve:
  time_limit: 60
  variants:
    baseline: {relax: true}
    all: {relax: true, cut_mode: root, with_cuts: true}
    release: {relax: true, cut_mode: root, cuts: [release]}
    deadline: {relax: true, cut_mode: root, cuts: [deadline]}
    precedence: {relax: true, cut_mode: root, cuts: [precedence]}
    subset: {relax: true, cut_mode: root, cuts: [subset]}
    triangle: {relax: true, cut_mode: root, cuts: [triangle]}
    tighten: {relax: true, cut_mode: root, cuts: [tighten]}
    fix: {relax: true, cut_mode: root, cuts: [fix]}
    energy: {relax: true, cut_mode: root, cuts: [energy]}
    load: {relax: true, cut_mode: root, cuts: [load]}
    no-release:
      relax: true
      cut_mode: root
      cuts: [deadline, precedence, subset, triangle, tighten, fix, energy, load]
    no-deadline:
      relax: true
      cut_mode: root
      cuts: [release, precedence, subset, triangle, tighten, fix, energy, load]
    no-precedence:
      relax: true
      cut_mode: root
      cuts: [release, deadline, subset, triangle, tighten, fix, energy, load]
    no-subset:
      relax: true
      cut_mode: root
      cuts: [release, deadline, precedence, triangle, tighten, fix, energy, load]
    no-triangle:
      relax: true
      cut_mode: root
      cuts: [release, deadline, precedence, subset, tighten, fix, energy, load]
    no-tighten:
      relax: true
      cut_mode: root
      cuts: [release, deadline, precedence, subset, triangle, fix, energy, load]
    no-fix:
      relax: true
      cut_mode: root
      cuts: [release, deadline, precedence, subset, triangle, tighten, energy, load]
    no-energy:
      relax: true
      cut_mode: root
      cuts: [release, deadline, precedence, subset, triangle, tighten, fix, load]
    no-load:
      relax: true
      cut_mode: root
      cuts: [release, deadline, precedence, subset, triangle, tighten, fix, energy]
