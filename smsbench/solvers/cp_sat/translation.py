"""A CP-SAT model over a lattice: columns, rows, cost and hint."""

import numpy as np
from ortools.sat.python import cp_model

from smsbench.arrays import Bools, Floats, Ints
from smsbench.mip import Mip
from smsbench.mip.model import Matrix
from smsbench.solvers.cp_sat.lattice import Lattice, Rounding

ALWAYS = np.iinfo(np.int64).max  # in place of a guard


class Translation:
    """A column gets its variable when it is first used. The model must minimise."""

    def __init__(self, mip: Mip, lattice: Lattice) -> None:
        self.mip = mip
        self.lattice = lattice
        self.model = cp_model.CpModel()
        self._index = np.full(mip.cols, -1)

    def emptied(self) -> "Translation":
        return Translation(self.mip, self.lattice)

    def variable(self, column: int) -> cp_model.IntVar:
        return self.model.get_int_var_from_proto_index(int(self.indices(np.array([column]))[0]))

    def indices(self, columns: Ints) -> Ints:
        """The columns' places among CP-SAT's variables."""
        new = np.unique(columns[self._index[columns] < 0])
        variables = self.model.proto.variables
        self._index[new] = len(variables) + np.arange(len(new))
        for lower, upper in zip(self.lattice.lower[new], self.lattice.upper[new], strict=True):
            variables.add().domain.extend((int(lower), int(max(lower, upper))))
            if lower > upper:
                self.model.add_bool_or([])
        return self._index[columns]

    def add_model_rows(self, kept: Bools | None = None) -> None:
        """The rows and indicator rows of the model, in that order, or those that are `kept`."""
        mip = self.mip
        if kept is None:
            kept = np.ones(mip.rows + len(mip.indicators or ()), dtype=bool)
        rows = np.flatnonzero(kept[: mip.rows])
        self.add_rows(mip.matrix[rows], mip.row_lower[rows], mip.row_upper[rows])
        if (switched := mip.indicators) is not None:
            rows = np.flatnonzero(kept[mip.rows :])
            index = self.indices(switched.column[rows])
            guards = np.where(switched.value[rows], index, ~index)[:, None]
            self.add_rows(switched.matrix[rows], switched.lower[rows], switched.upper[rows], guards)

    def add_rows(
        self, matrix: Matrix, lower: Floats, upper: Floats, guards: Ints | None = None
    ) -> None:
        """Rows in the model's own units. Each holds under its line of guards, CP-SAT's literals."""
        rows = self.lattice.rows(matrix, lower, upper)
        variables = self.indices(rows.matrix.indices.astype(np.int64)).tolist()
        coefficients = rows.matrix.data.astype(np.int64).tolist()
        starts = rows.matrix.indptr.tolist()
        least, most = (_integers(side) for side in (rows.lower, rows.upper))
        constraints = self.model.proto.constraints
        for k in np.flatnonzero(np.isfinite(rows.lower) | np.isfinite(rows.upper)).tolist():
            constraint = constraints.add()
            if guards is not None:
                constraint.enforcement_literal.extend(guards[k][guards[k] != ALWAYS].tolist())
            linear = constraint.linear
            if least[k] > most[k]:
                linear.domain.extend((1, 1))  # of an empty sum
                continue
            linear.vars.extend(variables[starts[k] : starts[k + 1]])
            linear.coeffs.extend(coefficients[starts[k] : starts[k + 1]])
            linear.domain.extend((least[k], most[k]))

    def minimize(self, cutoff: float) -> None:
        """CP-SAT's values and bounds are then in the model's units, and never too high."""
        whole, factor, loss = self.lattice.objective(self.mip.cost)
        columns = np.flatnonzero(whole)
        if not len(columns):
            return
        objective = self.model.proto.objective
        objective.vars.extend(self.indices(columns).tolist())
        objective.coeffs.extend(whole[columns].astype(np.int64).tolist())
        objective.scaling_factor = 1 / factor
        objective.offset = (self.mip.offset - loss) * factor
        if np.isfinite(cutoff):
            most = cutoff * factor - objective.offset
            objective.domain.extend(_integers(np.array([-np.inf, most + 1e-3 + 1e-12 * abs(most)])))

    def hint(self, values: Floats) -> None:
        """Suggest values for the columns in use; NaN is none."""
        columns = np.flatnonzero((self._index >= 0) & ~np.isnan(values))
        lattice = self.lattice
        steps = values[columns] / lattice.step[columns]
        rounds_down = lattice.timed[columns] & (lattice.rounding is Rounding.OUTWARDS)
        steps = np.floor(steps + np.where(rounds_down, 1e-4, 0.5))
        hint = self.model.proto.solution_hint
        hint.vars.extend(self._index[columns].tolist())
        hint.values.extend(_integers(steps.clip(lattice.lower[columns], lattice.upper[columns])))

    def values(self, solution: Ints) -> Floats:
        """A solution in the model's units, with NaN in the columns that are not in use."""
        values = np.full(self.mip.cols, np.nan)
        used = self._index >= 0
        step = self.lattice.step[used]
        # Dividing by ten gives the float nearest 0.3; multiplying by a tenth does not.
        values[used] = solution[self._index[used]] * np.maximum(step, 1) / np.maximum(1 / step, 1)
        return values


def _integers(values: Floats) -> list[int]:
    endless = 2.0**60
    return np.floor(values).clip(-endless, endless).astype(np.int64).tolist()  # type: ignore[no-any-return]
