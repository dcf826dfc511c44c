"""A job shop in Pyomo, solved by smsbench. Usage: python examples/with_pyomo.py [CHART.png]"""

import itertools
import random
import sys

import pyomo.environ as pyo

import smsbench.plugins.pyomo  # noqa: F401 (registers the solver)

rng = random.Random(1)
jobs, machines = "ABCDEFGH", range(5)
route = {j: rng.sample(machines, len(machines)) for j in jobs}
length = {(j, k): rng.randint(4, 20) for j in jobs for k in machines}
pairs = [(i, j, k) for i, j in itertools.combinations(jobs, 2) for k in machines]
M = sum(length.values())

m = pyo.ConcreteModel("job shop")
m.start = pyo.Var(list(length), bounds=(0, M))
m.before = pyo.Var(pairs, domain=pyo.Binary)
m.makespan = pyo.Var()
m.rules = pyo.ConstraintList()
for j in jobs:
    for k, later in itertools.pairwise(route[j]):
        m.rules.add(m.start[j, k] + length[j, k] <= m.start[j, later])
    m.rules.add(m.start[j, route[j][-1]] + length[j, route[j][-1]] <= m.makespan)
for i, j, k in pairs:
    m.rules.add(m.start[i, k] + length[i, k] <= m.start[j, k] + M * (1 - m.before[i, j, k]))
    m.rules.add(m.start[j, k] + length[j, k] <= m.start[i, k] + M * m.before[i, j, k])
m.goal = pyo.Objective(expr=m.makespan)

solver = pyo.SolverFactory("smsbench")  # in place of SolverFactory("highs")
pyo.assert_optimal_termination(solver.solve(m, timelimit=60))

print("makespan", pyo.value(m.makespan))
print(solver.result.schedule_frame().head())
for path in sys.argv[1:]:
    solver.result.write_gantt(path)
