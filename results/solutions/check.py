"""Check a solution with highspy alone: python check.py MODEL SOLUTION"""

import sys
from pathlib import Path

import highspy
import numpy as np
from scipy import sparse

highs = highspy.Highs()
highs.silent()
if highs.readModel(sys.argv[1]) == highspy.HighsStatus.kError:
    sys.exit(f"cannot read {sys.argv[1]}")
model = highs.getLp()
values = dict(line.split() for line in Path(sys.argv[2]).read_text().splitlines())
x = np.array([float(values.get(name, 0)) for name in model.col_names_])

entries = model.a_matrix_
shape = (model.num_row_, model.num_col_)
rows = sparse.csc_array((entries.value_, entries.index_, entries.start_), shape) @ x
is_integer = np.array([kind == highspy.HighsVarType.kInteger for kind in model.integrality_])
violations = [model.row_lower_ - rows, rows - model.row_upper_, abs(x - x.round())[is_integer]]
violations += [model.col_lower_ - x, x - model.col_upper_]
worst = np.concatenate(violations).max()
print(f"value {model.col_cost_ @ x + model.offset_:.9f}, largest violation {worst:.1e}")
sys.exit(bool(worst > 1e-6))
