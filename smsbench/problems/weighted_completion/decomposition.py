"""What all methods share: split the jobs into blocks, start each, and add up the results."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from smsbench.arrays import Ints
from smsbench.errors import SolverError
from smsbench.problems.contract import Schedule, Search
from smsbench.problems.weighted_completion import rules
from smsbench.problems.weighted_completion.block import ROUNDING, Block
from smsbench.problems.weighted_completion.instance import Instance
from smsbench.sequencing.bounds import preemptive_bound
from smsbench.solvers import Progress, Status

_FIRST_SEARCH_SHARE = 0.3
_FEW_BLOCKS = 20
_REPORT_EVERY_SECONDS = 0.5


class Decomposition:
    """Jobs without weight go last. The rest split wherever all earlier jobs are sure to be done.

    Making one already reports a schedule and a bound. `blocks` are those of two jobs or more,
    the smallest first.
    """

    def __init__(self, instance: Instance, search: Search) -> None:
        data = (instance.processing, instance.weights, instance.releases)
        p, w, r = (np.array(each, dtype=float) for each in data)
        self._instance = instance = Instance(p, w, r)
        self._search = search
        by_release = np.lexsort((instance.processing, instance.releases))
        has_weight = instance.weights[by_release] > 0
        weighted = by_release[has_weight]
        self._order = np.append(weighted, by_release[~has_weight])
        # Each job at its release date: the bound for whatever has no block.
        self._alone = instance.weights * (instance.releases + instance.processing)
        self._places: dict[Block, slice] = {}
        self._changed: set[Block] = set()
        self._bounds: dict[Block, float] = {}
        self._reported_at = -math.inf

        spans = sorted(_spans(instance, weighted), key=lambda span: span.start - span.stop)
        self._count = len(spans)
        self._report()
        for span in spans:
            if self._places and search.is_out_of_time:
                break
            block = Block(instance, weighted[span], search, self._note)
            self._places[block] = span
            self._alone[block.members] = 0.0
            self._changed.add(block)
            if not search.relax:
                _start(block)
        self.blocks = list(self._places)[::-1]
        self._report()

    def open_blocks(self) -> list[Block]:
        return [block for block in self.blocks if not block.is_proved]

    def solve(self, solve_block: Callable[[Block], Status]) -> Status:
        search = self._search
        ended = Status.OPTIMAL if len(self.blocks) == self._count else Status.TIME_LIMIT
        for block in self.open_blocks():
            status = Status.TIME_LIMIT if search.is_out_of_time else solve_block(block)
            if status in (Status.INFEASIBLE, Status.UNBOUNDED):
                raise SolverError(f"the solver calls the model {status}; use branch-and-bound")
            ended = status if ended is Status.OPTIMAL else ended
            self._note(block)
            if self._count <= _FEW_BLOCKS:
                self._copy_progress(block)
        search.nodes += sum(block.search.nodes for block in self.blocks)
        search.lp_iterations += sum(block.search.lp_iterations for block in self.blocks)
        self._changed.update(self.blocks)
        self._report()
        self._add_up_stages()
        if ended is Status.OPTIMAL and not search.relax and not search.is_proved:
            search.remarks.append(
                "The solver's tolerances leave this gap; --method branch-and-bound has none."
            )
        return ended

    def _note(self, block: Block) -> None:
        self._changed.add(block)
        is_due = self._search.seconds > self._reported_at + _REPORT_EVERY_SECONDS
        if is_due or self._count <= _FEW_BLOCKS:
            self._report()

    def _report(self) -> None:
        search = self._search
        for block in self._changed:
            self._bounds[block] = block.bound()
            if block.search.best is not None:
                self._order[self._places[block]] = block.members[block.best_order()]
        self._changed.clear()
        if not search.relax:
            search.offer(Schedule.of(rules.earliest_starts(self._instance, self._order)))
        search.raise_bound(float(self._alone.sum()) + math.fsum(self._bounds.values()))
        self._reported_at = search.seconds

    def _copy_progress(self, block: Block) -> None:
        """The course of a solver's bounds, which is known only once it has returned."""
        search, inner, unit = self._search, block.search, block.units.cost_unit
        for seconds, primal, dual in inner.progress if not search.relax else ():
            above = None if primal is None else search.cost + unit * max(primal - inner.cost, 0)
            below = None if dual is None else search.bound + unit * min(dual - inner.bound, 0)
            search.progress.append(Progress(seconds, above, below))

    def _add_up_stages(self) -> None:
        search, blocks, alone = self._search, self.blocks, float(self._alone.sum())
        if not blocks and search.relax:
            search.reach_stage("LP", alone)
        for stage in blocks[0].search.stages if blocks else ():
            if all(stage in block.search.stages for block in blocks):
                parts = (block.units.cost(block.search.stages[stage]) for block in blocks)
                search.stages[stage] = alone + math.fsum(parts)
        roots = [_root_bound(block) for block in blocks]
        if not search.relax and None not in roots:
            search.root_bound = alone + math.fsum(root or 0.0 for root in roots)


def _spans(instance: Instance, by_release: Ints) -> Iterator[slice]:
    """Jobs without needless idle time are done by their last release date plus their workload."""
    p, r = instance.processing[by_release].tolist(), instance.releases[by_release].tolist()
    first, workload = 0, 0.0
    for k, next_release in enumerate([*r[1:], math.inf] if r else []):
        workload += p[k]
        if r[k] + workload <= next_release:
            if k > first:
                yield slice(first, k + 1)
            first, workload = k + 1, 0.0


def _start(block: Block) -> None:
    jobs, search = block.jobs, block.search
    with search.timed("heuristic"):
        order = rules.ratio_rule(jobs)
    block.offer(order)
    if search.uses("preemptive-bound"):
        by_release, none = np.argsort(jobs.releases), np.zeros(jobs.count, dtype=bool)
        data = (jobs.processing, jobs.weights, jobs.releases)
        bound, is_attained = preemptive_bound(*data, by_release, none, 0.0)
        if is_attained:
            block.settle()
            return
        search.raise_bound(bound * (1 - ROUNDING))
    block.offer_improved(order, kicks=jobs.count, share=_FIRST_SEARCH_SHARE)


def _root_bound(block: Block) -> float | None:
    if block.search.root_bound is not None:
        return block.units.cost(block.search.root_bound)
    return block.bound() if block.is_proved else None
