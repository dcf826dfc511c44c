"""The `fix` family: orders that are settled already, and binaries that say the same."""

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.cuts import timeline
from smsbench.cuts.family import MIN_VIOLATION, Candidates, OnSureJobs
from smsbench.cuts.inequalities import ROUNDING, Inequalities, Rows
from smsbench.cuts.timeline import Timeline
from smsbench.structure import Machine
from smsbench.structure.literals import FALSE, evaluate, is_constant
from smsbench.structure.machine import MIN_LENGTH


class Fix(OnSureJobs):
    """Implications between literals, each as `conclusion - premise >= 0`.

    If r_i + p_i + s_ij + p_j > d_j, then j cannot follow i, so y_ij implies FALSE. Two literals
    that order the same pair imply each other. A solver's presolve turns these rows into fewer
    columns, which pays whether or not the LP violates them.
    """

    exact = True
    upfront = True

    def timelines(self, machine: Machine) -> list[Timeline]:
        return [timeline.plain(machine)]

    def candidates(self, line: Timeline, most: int) -> Candidates:
        machine, p = line.machine, line.lengths
        r, d = line.releases[:, None], machine.deadlines
        overrun = (r - d) + p[:, None] + machine.setups + p
        too_late = overrun > MIN_LENGTH + ROUNDING * np.maximum(abs(r), abs(d))
        impossible = line.order[too_late & ~is_constant(line.order)]
        ruled_out = np.column_stack([impossible, np.full(len(impossible), FALSE)])
        equal = machine.equal_literals
        keys = np.vstack([ruled_out, np.hstack([equal, equal[:, ::-1]]).reshape(-1, 2)])
        return Candidates(keys, len(keys))

    def rows(self, line: Timeline, keys: Ints) -> Rows:
        left = Inequalities(len(keys), line)
        left.add_literals([-1, 1], keys)
        return left.at_least(0)

    def separate(self, line: Timeline, point: Floats) -> Rows | None:
        keys = self.candidates(line, most=0).keys
        premise, conclusion = evaluate(keys, point).T
        violated = premise - conclusion > MIN_VIOLATION
        return self.rows(line, keys[violated]) if violated.any() else None
