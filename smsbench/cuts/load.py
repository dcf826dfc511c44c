"""The `load` family: a makespan is no less than the work that a machine is given."""

from dataclasses import replace

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.cuts import timeline
from smsbench.cuts.family import MIN_VIOLATION, Candidates, most_violated, optional_machines
from smsbench.cuts.inequalities import Inequalities, Rows
from smsbench.cuts.timeline import Timeline
from smsbench.structure import Structure
from smsbench.structure.literals import TRUE, evaluate


class Load:
    """For a column z that follows each present task j by its tail q_j, and thresholds r and q:

        z >= min(L, r + q) + sum_U (p_j + s_j) a_j - max_U s_j,   U = {j : r_j >= r, q_j >= q}

    a_j is the presence of j, and s_j its least setup. L is a lower bound of z, for the case that
    no task of U is present; it is left out if one is sure to be.
    """

    exact = True
    upfront = False

    def views(self, structure: Structure) -> list[Timeline]:
        return [
            replace(line, anchor_floor=structure.lower[line.anchor])
            for machine in optional_machines(structure)
            for line in timeline.from_ends(machine)
            if line.anchor is not None and np.isfinite(structure.lower[line.anchor])
        ]

    def candidates(self, line: Timeline, most: int) -> Candidates:
        """Pairs of jobs that set the thresholds, those that admit most jobs first."""
        first, last = _thresholds(line)
        rank = np.add.outer(np.arange(len(first)), np.arange(len(last)))
        at_first, at_last = np.unravel_index(np.argsort(rank, None, kind="stable"), rank.shape)
        return Candidates(np.column_stack([first[at_first], last[at_last]]), rank.size)

    def rows(self, line: Timeline, keys: Ints) -> Rows:
        r, q = line.machine.releases[keys[:, :1]], line.releases[keys[:, 1:]]
        members = (line.machine.releases >= r) & (line.releases >= q)
        setups = _least_setups(line)
        assert line.anchor is not None
        left = Inequalities(len(keys), line)
        left.add_column(line.anchor)
        left.add_literals(-(line.lengths + setups) * members, line.machine.presence)
        is_used = (members & (line.machine.presence == TRUE)).any(axis=1, keepdims=True)
        first_setup = (setups * members).max(axis=1, keepdims=True)
        return left.at_least(_base(line, r + q, is_used) - first_setup)

    def separate(self, line: Timeline, point: Floats) -> Rows | None:
        """For each r, the q with the most violated row."""
        first, last = _thresholds(line)
        if not len(first) or not len(last):
            return None
        heads, tails, setups = line.machine.releases, line.releases, _least_setups(line)
        late, long = heads >= heads[first, None], (tails >= tails[last, None]).T * 1.0
        work = (late * (line.lengths + setups) * evaluate(line.machine.presence, point)) @ long
        is_used = (late & (line.machine.presence == TRUE)) @ long > 0
        base = _base(line, heads[first, None] + tails[last], is_used) - setups.max()
        violation = base + work - point[line.anchor]
        threshold = MIN_VIOLATION * line.lengths.mean()
        lines = most_violated(violation.max(axis=1), threshold, len(line))[:, 0]
        keys = np.column_stack([first[lines], last[violation[lines].argmax(axis=1)]])
        return self.rows(line, keys) if len(keys) else None


def _base(line: Timeline, idle: Floats, is_used: Bools) -> Floats:
    return np.where(is_used, idle, np.minimum(idle, line.anchor_floor))


def _thresholds(line: Timeline) -> tuple[Ints, Ints]:
    """One job for each finite release date, and one for each finite tail, the least first."""
    return timeline.plain(line.machine).thresholds(), line.thresholds()


def _least_setups(line: Timeline) -> Floats:
    setups = np.where(np.eye(len(line), dtype=bool), np.inf, line.machine.setups)
    return np.asarray(setups.min(axis=0).clip(0))
