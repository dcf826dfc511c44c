"""Small sets of chosen tasks that do not fit on their machine together."""

import numpy as np
from ortools.sat.python import cp_model

from smsbench.arrays import Floats, Ints
from smsbench.cuts.inequalities import Inequalities, Rows
from smsbench.mip.bounds import Box
from smsbench.search import Clock, Status
from smsbench.solvers.cp_sat.run import Listener, run
from smsbench.structure import Machine, Structure
from smsbench.structure.literals import TRUE, evaluate

_STEPS = 2**24  # in a machine's whole window, where times are not whole
_NOISE = 1e-6
_SECONDS_A_CHECK = 2.0
_DEAF = Listener(on_solution=lambda _: None, on_bound=lambda _: None, is_satisfied=lambda: False)


def conflict_rows(structure: Structure, box: Box, choice: Floats, clock: Clock) -> Rows:
    """For each machine whose chosen tasks do not fit into the box, a row against some of them."""
    parts = []
    for machine in (each.schedulable() for each in structure.machines if each.has_optional_tasks):
        chosen = machine.restricted_to(evaluate(machine.presence, choice) > 0.5)
        windows = _Windows(chosen, box)
        if (core := windows.small_conflict(clock)) is not None:
            literals = np.setdiff1d(chosen.presence[core], [TRUE])
            left = Inequalities(1)
            left.add_literals(-1.0, literals)
            parts.append(left.at_least(1 - len(literals)))
    return Rows.stack(parts, len(choice))


class _Windows:
    """One machine alone, in whole steps. Rounding only ever gives its tasks more room."""

    def __init__(self, machine: Machine, box: Box) -> None:
        r = np.maximum(machine.releases, box.lower[machine.columns] - machine.offsets)
        d = box.upper[machine.columns] - machine.offsets + machine.lengths
        d = np.minimum(machine.deadlines, d)
        for anchor in machine.successors:
            follows = np.isfinite(anchor.lags)
            d[follows] = np.minimum(d[follows], box.upper[anchor.column] - anchor.lags[follows])
        bounded = np.flatnonzero(np.isfinite(r) & np.isfinite(d))
        self._tasks = bounded[np.argsort(r[bounded], kind="stable")]
        r, d = (np.where(np.isin(np.arange(len(r)), bounded), times, 0.0) for times in (r, d))
        origin = r[self._tasks[0]] if len(bounded) else 0.0
        gaps = machine.lengths[:, None] + machine.setups
        span = d[bounded].max(initial=origin + 1) - origin
        step = 1.0 if (gaps == gaps.round()).all() and span < _STEPS else span / _STEPS

        def steps(times: Floats) -> Ints:
            return np.floor(times / step).astype(np.int64)

        # Rounded down, the starts of any schedule keep these limits.
        self._first, self._last = steps(r - origin), steps(d - machine.lengths - origin + _NOISE)
        self._lengths, self._gaps = steps(machine.lengths), steps(gaps)

    def small_conflict(self, clock: Clock) -> Ints | None:
        """Leave out ever shorter runs of tasks, as long as the others still do not fit."""
        core = self._tasks
        if not self._is_impossible(core, clock):
            return None
        run_length = len(core)
        while run_length > 1:
            run_length, at = (run_length + 1) // 2, 0
            while at < len(core) and not clock.is_out:
                rest = np.append(core[:at], core[at + run_length :])
                if self._is_impossible(rest, clock):
                    core = rest
                else:
                    at += run_length
        return core

    def _is_impossible(self, tasks: Ints, clock: Clock) -> bool:
        if (self._first[tasks] > self._last[tasks]).any():
            return True
        if self._fits_greedily(tasks):
            return False
        model, lengths = cp_model.CpModel(), self._lengths[tasks].tolist()
        starts = [model.new_int_var(int(self._first[j]), int(self._last[j]), "") for j in tasks]
        model.add_no_overlap(
            model.new_fixed_size_interval_var(start, length, "")
            for start, length in zip(starts, lengths, strict=True)
        )
        gaps = self._gaps[np.ix_(tasks, tasks)]
        has_setup = gaps > self._lengths[tasks, None]
        for i, j in np.argwhere(np.triu(has_setup | has_setup.T, 1)):
            before = model.new_bool_var("")
            model.add(starts[j] >= starts[i] + int(gaps[i, j])).only_enforce_if(before)
            model.add(starts[i] >= starts[j] + int(gaps[j, i])).only_enforce_if(~before)
        options = {"num_workers": 1, "linearization_level": 0}
        return (
            run(model, options, clock.within(_SECONDS_A_CHECK), _DEAF).status is Status.INFEASIBLE
        )

    def _fits_greedily(self, tasks: Ints) -> bool:
        """Of the tasks that could start first, the most urgent one does."""
        ready = self._first[tasks]
        while len(tasks):
            urgency = np.where(
                ready == ready.min(), self._last[tasks] + self._lengths[tasks], np.inf
            )
            at = int(urgency.argmin())
            if ready[at] > self._last[tasks[at]]:
                return False
            ready = np.delete(np.maximum(ready, ready[at] + self._gaps[tasks[at], tasks]), at)
            tasks = np.delete(tasks, at)
        return True
