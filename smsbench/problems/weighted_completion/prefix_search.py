"""Best-first search over the beginnings of a schedule. It needs no LP and no grid of times.

Of the optimal orders, take the one that comes first in a dictionary, with the jobs numbered in
Smith's order. No rule here or in `branch_and_cut.paths` drops that one, so they go together.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.problems.contract import Search
from smsbench.problems.weighted_completion import rules
from smsbench.problems.weighted_completion.block import Block
from smsbench.problems.weighted_completion.decomposition import Decomposition
from smsbench.problems.weighted_completion.instance import Instance
from smsbench.solvers import Status

_MOST_BYTES = 1.5e9
_BYTES_PER_PREFIX = 600  # and a bit per job
_REPORT_EVERY_NODES = 1000


@dataclass(frozen=True)
class Outlook:
    """If job j starts at t, the jobs after it cost at least `after[j, t]` plus their `prizes`."""

    after: Floats
    prizes: Floats


class _Prefix(NamedTuple):
    """The jobs in the bit set `done` end at `end` and cost `cost`; `last` is the last of them."""

    bound: float
    number: int  # breaks ties in the queue
    done: int
    end: float
    cost: float
    last: int
    before: "_Prefix | None"

    def order(self) -> list[int]:
        jobs, prefix = [], self
        while prefix.before is not None:
            jobs.append(prefix.last)
            prefix = prefix.before
        return jobs[::-1]


def solve(instance: Instance, search: Search) -> Status:
    return Decomposition(instance, search).solve(lambda block: PrefixSearch(block).explore())


class PrefixSearch:
    def __init__(self, block: Block, outlook: Outlook | None = None) -> None:
        self._block, self._outlook, jobs = block, outlook, block.jobs
        self._data = (jobs.processing, jobs.weights, jobs.releases, np.argsort(jobs.releases))
        self._p, self._w, self._r = (each.tolist() for each in self._data[:3])
        self._queue = [_Prefix(block.search.bound, 0, 0, 0.0, 0.0, -1, None)]
        self._seen: dict[int, list[_Prefix]] = {}
        self._made = 0

    def explore(self, most_nodes: float = math.inf) -> Status:
        block, search, queue = self._block, self._block.search, self._queue
        room = _MOST_BYTES / (_BYTES_PER_PREFIX + block.jobs.count / 8)
        last_node = search.nodes + most_nodes
        if search.root_bound is None:
            search.root_bound = search.bound
        while queue and queue[0].bound <= block.cutoff:
            prefix = heapq.heappop(queue)
            if self._made > room:
                stop = Status.MEMORY_LIMIT
            elif search.nodes >= last_node:
                stop = Status.NODE_LIMIT
            elif self._expand(prefix):
                continue
            else:
                stop = Status.TIME_LIMIT
            block.raise_bound(prefix.bound)
            return stop
        block.settle()
        return Status.OPTIMAL

    def _expand(self, prefix: _Prefix) -> bool:
        """False if the time ran out on the way."""
        block, search, count = self._block, self._block.search, len(self._p)
        packed = np.frombuffer(prefix.done.to_bytes(count // 8 + 1, "little"), np.uint8)
        is_done = np.unpackbits(packed, count=count, bitorder="little").view(bool)
        left = np.flatnonzero(~is_done)
        weight = float(block.jobs.weights[left].sum())
        if self._is_beaten(prefix, weight):
            return True
        search.nodes += 1
        if search.nodes % _REPORT_EVERY_NODES == 0:
            block.raise_bound(prefix.bound)
            block.offer_improved(self._completed(prefix, is_done))
        prizes = 0.0 if self._outlook is None else float(self._outlook.prizes[left].sum())
        for j in self._successors(prefix, left.tolist()):
            if search.is_out_of_time:
                return False
            is_done[j] = True
            self._append(prefix, j, is_done, weight, prizes)
            is_done[j] = False
        return True

    def _successors(self, prefix: _Prefix, left: list[int]) -> Iterator[int]:
        """Job j is not next if another fits in before it, if it gains by passing the last one,
        or if the first job in Smith's order can start as early."""
        p, r, now, i = self._p, self._r, prefix.end, prefix.last
        starts = [now if now > r[j] else r[j] for j in left]
        first_end = min([start + p[j] for j, start in zip(left, starts, strict=True)])
        last_start = -math.inf if prefix.before is None else max(prefix.before.end, r[i])
        for j, start in zip(left, starts, strict=True):
            # A job of length 0 ends as it starts, and is not in its own way.
            is_active = start < first_end or (start == first_end and p[j] == 0)
            if is_active and (j > i or r[j] > last_start) and (j == left[0] or start < starts[0]):
                yield j

    def _append(
        self, prefix: _Prefix, j: int, is_done: Bools, weight: float, prizes: float
    ) -> None:
        """`weight` and `prizes` are the sums over the jobs that `prefix` has not done."""
        start = max(prefix.end, self._r[j])
        end = start + self._p[j]
        cost, bound, cutoff = prefix.cost + self._w[j] * end, prefix.bound, self._block.cutoff
        if (outlook := self._outlook) is not None:
            bound = max(
                bound, cost + float(outlook.after[j, int(start)] - outlook.prizes[j]) + prizes
            )
            if bound > cutoff:
                return
        longer = _Prefix(bound, -self._made - 1, prefix.done | 1 << j, end, cost, j, prefix)
        if self._is_beaten(longer, weight - self._w[j]):
            return
        rest, is_attained = rules.preemptive_bound(*self._data, is_done, end)
        bound = max(bound, cost + rest)
        self._made += 1
        self._seen.setdefault(longer.done, []).append(longer)
        if bound > cutoff:
            return
        if is_attained:
            self._block.offer(self._completed(longer, is_done))
        else:
            heapq.heappush(self._queue, _Prefix(bound, *longer[1:]))

    def _is_beaten(self, prefix: _Prefix, weight: float) -> bool:
        """By an order of the same jobs. If that ends later, it delays `weight` by no more."""
        for other in self._seen.get(prefix.done, ()):
            if other.number != prefix.number:
                cost = other.cost + weight * max(other.end - prefix.end, 0.0)
                if cost < prefix.cost or (cost == prefix.cost and other.order() < prefix.order()):
                    return True
        return False

    def _completed(self, prefix: _Prefix, is_done: Bools) -> Ints:
        """By the ratio rule."""
        left = np.flatnonzero(~is_done)
        p, w, r = (each[left] for each in self._data[:3])
        rest = left[rules.ratio_rule(Instance(p, w, np.maximum(r, prefix.end)))]
        return np.append(np.array(prefix.order(), dtype=np.int64), rest)
