"""Turn a clique's gaps into intervals.

Job j gets the interval from x_j - b_j to x_j + a_j. The intervals are disjoint if
a_i + b_j <= w_ij for every possible order i before j. Start times have b = 0 and completion times
a = 0; midpoints, setups and shifted columns lie in between. Longer intervals give stronger cuts.
"""

from typing import NamedTuple

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.structure.machine import MIN_LENGTH

_TOLERANCE = 1e-9
_MOST_JOBS_FOR_LP = 60


class Offsets(NamedTuple):
    a: Floats
    b: Floats

    @property
    def lengths(self) -> Floats:
        return self.a + self.b

    @property
    def positive_jobs(self) -> int:
        return int(np.count_nonzero(self.lengths >= MIN_LENGTH))


def fit_offsets(w: Floats, disjunctive: Bools) -> Offsets:
    """Offsets with many positive lengths, then a large sum of lengths.

    `w[i, j]` is infinite where i never runs before j, and on the diagonal. Every job needs a
    disjunction with another, which gives it a finite gap in both directions.
    """
    starts, ends = _as_start_times(w), _as_completion_times(w)
    quick = _best([ends, starts] if starts.b.any() and not ends.a.any() else [starts, ends])
    slack = (w - quick.a[:, None] - quick.b)[disjunctive]
    if slack.max() <= _TOLERANCE and quick.lengths.min() >= MIN_LENGTH:
        return quick
    longest = _longest_in_sum(w, disjunctive, quick)
    choices = [quick, longest, _halfway(w, quick, longest)]
    if longest.positive_jobs < len(w) <= _MOST_JOBS_FOR_LP:
        choices += _longest_and_even(w)
    return _best(choices)


def _best(choices: list[Offsets]) -> Offsets:
    """The earliest wins a tie, so that plain start and completion times stay what they are."""
    best = choices[0]
    for choice in choices[1:]:
        more_jobs = choice.positive_jobs - best.positive_jobs
        gain = choice.lengths.sum() - best.lengths.sum()
        if more_jobs > 0 or (more_jobs == 0 and gain > _TOLERANCE * abs(best.lengths).sum()):
            best = choice
    return best


def _with_largest_b(w: Floats, a: Floats) -> Offsets:
    """Feasible by construction, whatever `a` is. Every result passes through here or its mirror."""
    return Offsets(a, (w - a[:, None]).min(axis=0))


def _as_start_times(w: Floats) -> Offsets:
    return _with_largest_b(w, w.min(axis=1))


def _as_completion_times(w: Floats) -> Offsets:
    b, a = _as_start_times(w.T)
    return Offsets(a, b)


def _halfway(w: Floats, one: Offsets, other: Offsets) -> Offsets:
    return _with_largest_b(w, (one.a + other.a) / 2)


def _longest_in_sum(w: Floats, disjunctive: Bools, near: Offsets) -> Offsets:
    """Maximise the sum of lengths. This LP is the dual of an assignment problem on w.

    The diagonal caps a length at what the job's tightest disjunction leaves for both jobs.
    """
    from scipy.optimize import linear_sum_assignment

    capped = w.copy()
    np.fill_diagonal(capped, np.where(disjunctive, w + w.T, np.inf).min(axis=1))
    # Subtracting near-optimal offsets leaves the optimum alone and shortens the search.
    successor = linear_sum_assignment(capped - near.a[:, None] - near.b)[1]
    from_b = _tight_on_assignment(capped, successor, near.b)
    b, a = _tight_on_assignment(capped.T, np.argsort(successor), near.a)
    # The two are extremes of the optimal face; between them no job is starved needlessly.
    return _halfway(w, from_b, Offsets(a, b))


def _longest_and_even(w: Floats) -> list[Offsets]:
    """The same LP in full, if it has a solution without negative lengths.

    Fixed orders leave it many optima; a small reward for the least length t picks an even one.
    """
    from scipy.optimize import linprog

    n = len(w)
    i, j = np.nonzero(np.isfinite(w))
    job = np.eye(n)
    rows = np.block([[job[i], job[j], np.zeros((len(i), 1))], [-job, -job, np.ones((n, 1))]])
    cost = np.append(-np.ones(2 * n), -1e-3)
    bounds = [(None, None)] * (2 * n) + [(0, None)]
    found = linprog(cost, rows, np.append(w[i, j], np.zeros(n)), bounds=bounds)
    return [] if found.x is None else [_with_largest_b(w, found.x[:n])]


def _tight_on_assignment(w: Floats, successor: Ints, b: Floats) -> Offsets:
    """Lower b as little as needed for a_i + b_j = w_ij on the assignment (Bellman and Ford)."""
    assigned = w[np.arange(len(w)), successor]
    changed = np.ones(len(w), dtype=bool)
    for _ in range(len(w) + 1):
        a = assigned - b[successor]
        lowered = np.minimum(b, (w[changed] - a[changed, None]).min(axis=0))
        changed = (lowered < b - _TOLERANCE)[successor]
        b = lowered
        if not changed.any():
            break
    return Offsets(assigned - b[successor], b)
