"""Gurobi with smsbench's cuts and start. Usage: python examples/with_gurobipy.py"""

import itertools
import random

import gurobipy as gp

from smsbench.plugins.gurobipy import strengthen

rng = random.Random(1)
jobs = range(12)
length = [rng.randint(2, 20) for _ in jobs]
weight = [rng.randint(1, 5) for _ in jobs]
release = [rng.randint(0, 40) for _ in jobs]
M = max(release) + sum(length)

model = gp.Model("completion")
model.Params.OutputFlag = 0
start = model.addVars(jobs, lb=release, ub=M, name="start")
for i, j in itertools.combinations(jobs, 2):
    before = model.addVar(vtype=gp.GRB.BINARY, name=f"before[{i},{j}]")
    model.addConstr(start[i] + length[i] <= start[j] + M * (1 - before))
    model.addConstr(start[j] + length[j] <= start[i] + M * before)
model.setObjective(gp.quicksum(weight[j] * (start[j] + length[j]) for j in jobs))

print(strengthen(model))  # the one new line
model.optimize()

print(f"optimum {model.ObjVal:g} after {model.NodeCount:g} nodes")
