"""The Python calls on a sample model. Run from anywhere: python examples/quickstart.py"""

import tempfile
from pathlib import Path

import smsbench

samples = Path(__file__).parents[1] / "instances" / "samples"
model = smsbench.read(samples / "weighted_completion_12.mps.gz")

for machine in smsbench.recognize(model).machines:
    print(machine)
    for column, length, release in zip(
        machine.columns, machine.lengths, machine.releases, strict=True
    ):
        print(f"  {model.col_names[column]:<5} length {length:<3g} release {release:g}")

stronger = smsbench.strengthen(model)
for name, mip in (("without", model), ("with", stronger)):
    print(f"LP bound {name} cuts: {smsbench.solve(mip, relax=True).dual_bound:.1f}")

with tempfile.TemporaryDirectory() as folder:
    smsbench.write(stronger, Path(folder) / "stronger.lp")  # for any other solver

result = smsbench.solve(model, with_cuts=True, solver="scip", time_limit=60)
print(f"{result.status}: {result.primal_bound:g} in {result.total_s:.2f} s, check {result.verdict}")

plan = smsbench.schedule("weighted-completion", jobs=12, index=1)  # or a job table's path
print(f"{plan.status}: {plan.primal_bound:g}, in the order", *(slot.job for slot in plan.slots))
