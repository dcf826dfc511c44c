"""The `energy` family (Baptiste, Le Pape and Nuijten 1999)."""

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.cuts import timeline
from smsbench.cuts.family import MIN_VIOLATION, Candidates, most_violated, optional_machines
from smsbench.cuts.inequalities import ROUNDING, Inequalities, Rows
from smsbench.cuts.timeline import Timeline
from smsbench.structure import Machine, Structure
from smsbench.structure.literals import evaluate


class Energy:
    """The work that present tasks must do between the times u and v fits between them.

        sum_j e_j a_j <= v - u,   e_j = max(0, min(p_j, v - u, r_j + p_j - u, v - d_j + p_j))

    e_j is the least overlap of task j with that window, wherever it runs; a_j is its presence.
    """

    exact = True
    upfront = False

    def views(self, structure: Structure) -> list[Timeline]:
        bounded = (
            machine.restricted_to(np.isfinite(machine.deadlines - machine.releases))
            for machine in optional_machines(structure)
        )
        return [timeline.plain(machine) for machine in bounded if len(machine) > 1]

    def candidates(self, line: Timeline, most: int) -> Candidates:
        """From each release date to each later deadline, the shortest windows first."""
        r, d = line.releases, line.machine.deadlines
        first, last = (np.unique(times, return_index=True)[1] for times in (r, d))
        keys = np.column_stack([a.ravel() for a in np.meshgrid(first, last)])
        width = d[keys[:, 1]] - r[keys[:, 0]]
        keys = keys[np.argsort(width, kind="stable")[(width <= 0).sum() :]]
        return Candidates(keys, len(keys))

    def rows(self, line: Timeline, keys: Ints) -> Rows:
        return _rows(line.machine, line.releases[keys[:, :1]], line.machine.deadlines[keys[:, 1:]])

    def separate(self, line: Timeline, point: Floats) -> Rows | None:
        """For a fixed u, each e_j is a ramp in v. Their sum is followed from bend to bend."""
        machine = line.machine
        a, p, r, d = (
            evaluate(machine.presence, point),
            line.lengths,
            line.releases,
            machine.deadlines,
        )
        u = np.unique(np.append(r, d - p)[np.tile(a > 0, 2)])[:, None]
        begins = np.maximum(u, d - p)
        bends = np.hstack([u, begins, begins + np.clip(r + p - u, 0, p)])
        order = np.argsort(bends, axis=1, kind="stable")
        v, slope = np.take_along_axis(bends, order, 1), np.concatenate([[-1], a, -a])[order]
        excess = np.cumsum(np.cumsum(slope, axis=1)[:, :-1] * np.diff(v), axis=1)
        worst = excess.max(axis=1)
        lines = most_violated(worst, MIN_VIOLATION * p.mean(), len(line))[:, 0]
        if len(lines) == 0:
            return None
        return _rows(machine, u[lines], v[lines, excess[lines].argmax(axis=1) + 1][:, None])


def _rows(machine: Machine, u: Floats, v: Floats) -> Rows:
    p, r, d = machine.lengths, machine.releases, machine.deadlines
    energy = np.minimum(np.minimum(p, v - u), np.minimum(r - u, v - d) + p).clip(0)
    left = Inequalities(len(u))
    left.add_literals(-energy, machine.presence)
    # Each term may be off by the rounding of a date.
    noise = ROUNDING * np.maximum(abs(u), abs(v)) * len(machine)
    return left.at_least(u - v - noise * (noise > 1e-9))
