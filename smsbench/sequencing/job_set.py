"""What the search is told about the jobs."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from smsbench.arrays import Floats, Ints

# The columns of a piece: a job that ends at t, from FROM until UNTIL, pays COST + SLOPE (t - FROM).
FROM, UNTIL, COST, SLOPE = range(4)


class JobSet(NamedTuple):
    """Each job runs on one machine, or is left out at the price `skip`. All times are job ends.

    Tables are indexed by machine and job. Job j may end on machine m within any of the pieces from
    `first_piece[m * n + j]` on. The *peak* is the largest of `peak_floor` and of each job's end
    plus its `tail`; a unit of it costs `peak_weight`.

    `setup` and `price` apply where one job directly follows another, and are empty if there are
    none. Their index n is the depot, where each machine begins at `origin`. `setup[m, j, n]` is the
    latest end of a last job j. An infinite price forbids the arc.
    """

    length: Floats
    first_piece: Ints
    pieces: Floats
    skip: Floats
    origin: float
    setup: Floats
    price: Floats
    tail: Floats
    last_tail: Floats  # the same or more, for the last job of a machine
    peak_weight: float
    peak_floor: float
    first_need: Ints  # job j follows the jobs from `need[first_need[j]]` on, which are all below j
    need: Ints

    # What follows from the above, for bounds and dominance.
    soonest: Floats  # like `setup`: the least time between two jobs, with any others between
    entry: Floats  # the least price of an arc into the job
    elsewhere: Floats  # the least that the job costs on a later machine, or left out
    rate: Floats  # by job: the most that a unit of delay costs; infinite if it has a deadline
    work: Floats  # the least length with setup, on this machine or a later one; 0 if optional
    least_tail: float
    by_release: Ints

    setups_reach_far: bool  # setups bind all later jobs; then no slope may be negative
    fills_gaps: bool  # no job waits while another would fit in before it
    is_in_smiths_order: bool  # costs are weights times ends, and jobs come by length per weight


class Outlook(NamedTuple):
    """If job j ends on machine m in period b, all that follows costs at least `after[m, j, b]`
    plus the `prizes` of the jobs that are left. Row n is for a machine that has no job yet.

    Period b begins at `zero[j] + b * step`. Ends more than `reach` into a period need not be tried.
    `after` counts the peak for the share of the machines from m on. It is empty if unknown.
    """

    after: Floats
    prizes: Floats
    zero: Floats
    step: float
    reach: float


NO_OUTLOOK = Outlook(np.zeros((0, 0, 0)), np.zeros(0), np.zeros(0), 1.0, 0.0)


@dataclass(frozen=True)
class Solution:
    """The jobs of each machine in running order, and by job its end (NaN if it is left out)."""

    cost: float
    orders: tuple[Ints, ...]
    ends: Floats


def weighted_jobs(lengths: Floats, weights: Floats, releases: Floats) -> JobSet:
    """One machine and the weighted sum of ends. The jobs must come by rising length per weight."""
    n, ends = len(lengths), releases + lengths
    no_table, nothing = np.zeros((1, 0, 0)), np.zeros((1, n))
    return JobSet(
        length=lengths.reshape(1, n).copy(),
        first_piece=np.arange(n + 1),
        pieces=np.column_stack([ends, np.full(n, np.inf), weights * ends, weights]),
        skip=np.full(n, np.inf),
        origin=0.0,
        setup=no_table,
        price=no_table,
        tail=nothing - np.inf,
        last_tail=nothing - np.inf,
        peak_weight=0.0,
        peak_floor=0.0,
        first_need=np.zeros(n + 1, dtype=np.int64),
        need=np.zeros(0, dtype=np.int64),
        soonest=no_table,
        entry=nothing,
        elsewhere=nothing + np.inf,
        rate=weights.copy(),
        work=nothing,
        least_tail=-np.inf,
        by_release=np.argsort(releases),
        setups_reach_far=False,
        fills_gaps=True,
        is_in_smiths_order=True,
    )
