"""One pass over the layers of labels, from the empty schedule to the full ones."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.search import Clock
from smsbench.sequencing import labels
from smsbench.sequencing.job_set import (
    COST,
    FROM,
    NO_OUTLOOK,
    UNTIL,
    JobSet,
    Outlook,
    Solution,
    weighted_jobs,
)
from smsbench.sequencing.labels import (
    AT_LABEL,
    BOUND,
    FILLED,
    HASHED,
    LAST,
    MACHINE,
    PARENT,
    PEAK,
    READY,
    Layer,
    Sieve,
)

_FIRST_WIDTH, _FIRST_NODES, _WIDENING = 16, 400, 4
_OVERFILL = 3  # a layer grows to this many times the width before it is thinned out
_WORK_PER_CALL = 2_000_000  # in jobs looked at; the clock is read between calls


def widths(jobs: JobSet, most_bytes: float) -> Iterator[int]:
    """Ever wider beams, as far as they fit into the memory."""
    root = _root(jobs)
    per_label = (_OVERFILL + 2) * (root.reals.nbytes + root.wholes.nbytes + 16)
    widest = int(most_bytes / (per_label + 24 * sum(jobs.length.shape)))
    width = min(_FIRST_WIDTH, _FIRST_NODES // len(jobs.skip) + 1)
    while width < widest:
        yield width
        width *= _WIDENING
    yield max(widest, 1)


@dataclass
class Sweep:
    """A beam search: each layer keeps the `width` labels with the least bounds.

    It finds a best solution among those up to `cutoff`, unless a label had to be left behind.
    `bound` is the least bound of such a label. With a `margin` it also finds all solutions that
    cost less than the best plus the margin.
    """

    jobs: JobSet
    outlook: Outlook
    width: int
    cutoff: float
    margin: float = 0.0

    bound: float = math.inf
    nodes: int = 0
    _history: list[tuple[Ints, Ints, Floats]] = field(default_factory=list)
    _finals: list[tuple[float, int, int, float]] = field(default_factory=list)

    @property
    def least_cost(self) -> float:
        """No solution up to the cutoff costs less."""
        return min([self.bound, *(final[0] for final in self._finals)])

    def run(self, clock: Clock, most_nodes: float = math.inf) -> bool:
        """Whether it reached the last layer. A node is a label that was extended."""
        layer = _root(self.jobs)
        while len(layer.reals):
            kept = (layer.wholes[:, LAST], layer.wholes[:, PARENT], layer.reals[:, UNTIL])
            self._history.append((kept[0].copy(), kept[1].copy(), kept[2].copy()))
            new = None if self.nodes >= most_nodes else self._extended(layer, clock)
            if new is None:
                self.bound = min(self.bound, float(layer.reals[:, BOUND].min()))
                return False
            self.nodes += len(layer.reals)
            layer = new
        return True

    def solutions(self) -> Iterator[Solution]:
        """The cheapest first."""
        return (self._traced(*final) for final in sorted(self._finals))

    def _extended(self, old: Layer, clock: Clock) -> Layer | None:
        jobs, n = self.jobs, len(self.jobs.skip)
        per_job = 2 * int(np.diff(jobs.first_piece).max()) + 1
        room = min(_OVERFILL * self.width, len(old.reals) * (n + 1) * per_job) + 2 * per_job
        new = Layer(
            np.empty((room, old.reals.shape[1])), np.empty((room, old.wholes.shape[1]), np.int64)
        )
        buckets, cursor = np.full(1 << room.bit_length(), -1), np.zeros(4, dtype=np.int64)
        releases = _releases(jobs) if jobs.fills_gaps else np.zeros(0)
        sieve = Sieve(float(self.cutoff), self.margin, buckets, np.zeros(n, dtype=bool), releases)
        while cursor[AT_LABEL] < len(old.reals):
            if clock.is_out:
                return None
            labels.extend(jobs, self.outlook, old, new, sieve, cursor, _WORK_PER_CALL // n + 1)
            if cursor[FILLED] + per_job > room:
                kept = self._thinned(new, int(cursor[FILLED]))
                for table in new:
                    table[: len(kept)] = table[kept]
                cursor[FILLED], cursor[HASHED], buckets[:] = len(kept), 0, -1
        kept = self._thinned(new, int(cursor[FILLED]))
        return Layer(new.reals[kept], new.wholes[kept])

    def _thinned(self, new: Layer, count: int) -> Ints:
        """The rows to go on with, in their order. Full schedules are set aside."""
        bounds = new.reals[:count, BOUND]
        is_final = new.wholes[:count, MACHINE] == len(self.jobs.length)
        for row in np.flatnonzero(is_final & (bounds < np.inf)).tolist():
            parent, peak = int(new.wholes[row, PARENT]), float(new.reals[row, PEAK])
            self._finals.append((float(bounds[row]), len(self._history) - 1, parent, peak))
            if self.margin == 0:
                self.cutoff = min(self.cutoff, float(bounds[row]))
        rows = np.flatnonzero(~is_final & (bounds <= self.cutoff) & (bounds < np.inf))
        if len(rows) <= self.width:
            return rows
        edge = np.partition(bounds[rows], self.width)[self.width]
        self.bound = min(self.bound, float(edge))
        below, tied = rows[bounds[rows] < edge], rows[bounds[rows] == edge]
        tied = tied[np.lexsort((new.reals[tied, FROM], new.wholes[tied, MACHINE]))]
        return np.sort(np.append(below, tied[: self.width - len(below)]))

    def _traced(self, cost: float, depth: int, row: int, peak: float) -> Solution:
        """Backwards, each job ends as late as pays and as the next one allows."""
        jobs, n = self.jobs, len(self.jobs.skip)
        orders: list[list[int]] = [[] for _ in jobs.length]
        ends, machine, following = np.full(n, np.nan), len(orders) - 1, n
        for last, parent, until in self._history[depth:0:-1]:
            j, end, row = int(last[row]), float(until[row]), parent[row]
            if j == n:
                machine -= 1
            else:
                setup = jobs.setup[machine, j, following] if jobs.setup.size else 0.0
                if following < n:
                    end = min(end, ends[following] - jobs.length[machine, following] - setup)
                elif jobs.setup.size:
                    end = min(end, setup)
                if jobs.peak_weight and machine == len(orders) - 1:
                    end = min(
                        end, peak - (jobs.tail if following < n else jobs.last_tail)[machine, j]
                    )
                ends[j] = end
                orders[machine].append(j)
            following = j
        return Solution(cost, tuple(np.array(o[::-1], dtype=np.int64) for o in orders), ends)


def load_sweep() -> None:
    """Compile or load the recursion, by running it on one job."""
    Sweep(weighted_jobs(*np.ones((3, 1))), NO_OUTLOOK, 1, math.inf).run(Clock())


def _releases(jobs: JobSet) -> Floats:
    return np.asarray(jobs.pieces[jobs.first_piece[:-1], FROM] - jobs.length[0])


def _root(jobs: JobSet) -> Layer:
    n = len(jobs.skip)
    reals = np.zeros((1, READY + n * jobs.setups_reach_far))
    reals[0, [FROM, UNTIL, COST, PEAK, BOUND]] = *[jobs.origin] * 2, 0, jobs.peak_floor, -np.inf
    if jobs.setups_reach_far:
        reals[0, READY:] = jobs.origin + jobs.setup[0, n, :n]
    wholes = np.zeros((1, labels.DONE + n // labels.BITS + 1), dtype=np.int64)
    wholes[0, LAST] = n
    return Layer(reals, wholes)
