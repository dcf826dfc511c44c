"""One machine with due dates in PuLP, solved by smsbench. Usage: python examples/with_pulp.py"""

import itertools
import random

import pulp

from smsbench.plugins.pulp import SMSBENCH

rng = random.Random(1)
jobs = range(12)
length = [rng.randint(2, 20) for _ in jobs]
weight = [rng.randint(1, 5) for _ in jobs]
M = sum(length)
due = [rng.randint(M // 4, M // 2) for _ in jobs]

problem = pulp.LpProblem("tardiness")
start = [problem.add_variable(f"start_{j}", 0, M) for j in jobs]
late = [problem.add_variable(f"late_{j}", 0) for j in jobs]
problem += pulp.lpDot(weight, late)
for j in jobs:
    problem += late[j] >= start[j] + length[j] - due[j]
for i, j in itertools.combinations(jobs, 2):
    before = problem.add_variable(f"before_{i}_{j}", cat="Binary")
    problem += start[i] + length[i] <= start[j] + 2 * M * (1 - before)
    problem += start[j] + length[j] <= start[i] + 2 * M * before

problem.solve(SMSBENCH(msg=False, timeLimit=60))  # in place of problem.solve()

print(pulp.LpSolution[problem.sol_status], pulp.value(problem.objective))
print("order:", *sorted(jobs, key=lambda j: start[j].value()))
