"""Compiled: extend the labels of one layer by a job, and keep those that no other beats.

A *label* is the beginning of a schedule: the jobs done, the machine in use and its last job. The
machines are filled one after the other. If the last job ends at FROM, the label costs COST. Where
waiting pays, the cost falls at the rate SLOPE up to UNTIL, and stays level from there on.

In Smith's order, labels stay sorted like words in a dictionary, and of two equal ones the first
survives. So the first optimal order is never dropped, and rules that rely on it go together.
"""

from typing import NamedTuple

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.compiled import compiled, inlined
from smsbench.sequencing.bounds import TOLERANCE, cheapest_end, preemptive_bound
from smsbench.sequencing.job_set import COST, FROM, SLOPE, UNTIL, JobSet, Outlook

# Further columns of `reals`. If setups reach far, each job's earliest start follows from READY on.
PEAK, BOUND, READY = 4, 5, 6
# The columns of `wholes`. The set of jobs follows from DONE on, as bits.
LAST, MACHINE, PARENT, CHAIN, DONE = range(5)
BITS = 62
# The entries of a cursor.
AT_LABEL, AT_JOB, FILLED, HASHED = range(4)


class Layer(NamedTuple):
    """A row for each label; one that has been beaten has an infinite BOUND."""

    reals: Floats
    wholes: Ints


class Sieve(NamedTuple):
    """A label is dropped if its bound is above `cutoff`, or if another is better by `margin`."""

    cutoff: float
    margin: float
    buckets: Ints  # a hash table of the new labels, which CHAIN links up
    is_done: Bools  # room for one label's set
    releases: Floats


@compiled(allocates=False)
def extend(
    jobs: JobSet, outlook: Outlook, old: Layer, new: Layer, sieve: Sieve, cursor: Ints, work: int
) -> None:
    """From the cursor on, until `old` is done, `new` is full, or `work` jobs have been tried."""
    n, is_done, has_tables = len(jobs.skip), sieve.is_done, jobs.setup.shape[1] > 0
    for row in range(cursor[HASHED], cursor[FILLED]):
        _link(new, row, sieve.buckets, _bucket(jobs, new, row, sieve.buckets))
    cursor[HASHED] = cursor[FILLED]
    while cursor[AT_LABEL] < len(old.reals):
        parent = cursor[AT_LABEL]
        machine, last = old.wholes[parent, MACHINE], old.wholes[parent, LAST]
        now, prizes, rate = old.reals[parent, FROM], 0.0, jobs.peak_weight
        first, first_end = -1, np.inf
        for j in range(n):
            is_done[j] = (old.wholes[parent, DONE + j // BITS] >> (j % BITS)) & 1
            if not is_done[j]:
                prizes += outlook.prizes[j] if len(outlook.prizes) else 0.0
                first = j if first < 0 else first
                if jobs.fills_gaps and _is_free(jobs, is_done, j):
                    first_end = min(first_end, max(now, sieve.releases[j]) + jobs.length[0, j])
                rate += jobs.rate[j]
        for j in range(cursor[AT_JOB], n + 1):
            if j < n and (is_done[j] or not _is_free(jobs, is_done, j)):
                continue
            if j < n and jobs.fills_gaps and sieve.margin == 0:
                start = max(now, sieve.releases[j])
                if start > first_end or (start == first_end and jobs.length[0, j] > 0):
                    continue
                if jobs.is_in_smiths_order and _breaks_smith(jobs, sieve, now, last, first, j):
                    continue
            task = machine * n + min(j, n - 1)
            pieces = jobs.first_piece[task + 1] - jobs.first_piece[task] if j < n else 0
            work -= 1
            if work < 0 or cursor[FILLED] + 2 * pieces + 1 > len(new.reals):
                cursor[AT_JOB] = j
                return
            price = jobs.price[machine, last, j] if has_tables else 0.0
            if price == np.inf:
                continue
            prizes_left, rate_left, cheapest, by = prizes, rate, np.inf, np.inf
            if j < n:
                is_done[j] = True
                prizes_left -= outlook.prizes[j] if len(outlook.prizes) else 0.0
                rate_left -= jobs.rate[j] if rate < np.inf else 0.0
            for part in range(2 * pieces if j < n else 1):
                row = cursor[FILLED]
                if j == n:
                    if not _close(jobs, old, parent, new, row, is_done):
                        continue
                elif not _append(jobs, old, parent, new, row, j, jobs.first_piece[task], part):
                    continue
                new.reals[row, COST] += price
                least = _cost_at(new.reals, row, np.inf)
                if least >= cheapest and new.reals[row, FROM] >= by:
                    continue
                cheapest, by = least, new.reals[row, UNTIL]
                _inherit(jobs, old, parent, new, row, j)
                if _admit(jobs, outlook, new, row, sieve, prizes_left, rate_left):
                    cursor[FILLED] = cursor[HASHED] = row + 1
            if j < n:
                is_done[j] = False
        cursor[AT_LABEL], cursor[AT_JOB] = parent + 1, 0


@inlined
def _is_free(jobs: JobSet, is_done: Bools, j: int) -> bool:
    is_free = True
    for k in range(jobs.first_need[j], jobs.first_need[j + 1]):
        is_free &= is_done[jobs.need[k]]
    return is_free


@inlined
def _breaks_smith(jobs: JobSet, sieve: Sieve, now: float, last: int, first: int, j: int) -> bool:
    """Job j gains by passing the last one, or the first job that is left can start as early."""
    r = sieve.releases
    if j < last < len(r) and r[j] + jobs.length[0, last] <= now:
        return True
    return bool(j != first and max(now, r[j]) >= max(now, r[first]))


@inlined
def _cost_at(reals: Floats, row: int, end: float) -> float:
    wait = min(end, reals[row, UNTIL]) - reals[row, FROM]
    return float(reals[row, COST] + reals[row, SLOPE] * wait)


@inlined
def _append(
    jobs: JobSet, old: Layer, parent: int, new: Layer, row: int, j: int, pieces: int, part: int
) -> bool:
    """Job j ends in one of its pieces, while the parent's cost falls (an even part) or is level."""
    machine, last = old.wholes[parent, MACHINE], old.wholes[parent, LAST]
    piece, gap = pieces + part // 2, jobs.length[machine, j]
    if jobs.setups_reach_far:
        gap += old.reals[parent, READY + j] - old.reals[parent, FROM]
    elif jobs.setup.shape[1]:
        gap += jobs.setup[machine, last, j]
    low, high, slope = old.reals[parent, UNTIL] + gap, np.inf, 0.0
    if part % 2 == 0:
        low, high, slope = old.reals[parent, FROM] + gap, low, old.reals[parent, SLOPE]
        if slope == 0:
            return False
    low, high = max(low, jobs.pieces[piece, FROM]), min(high, jobs.pieces[piece, UNTIL])
    if low > high + TOLERANCE:
        return False
    slope += jobs.pieces[piece, SLOPE]
    own = jobs.pieces[piece, COST] + jobs.pieces[piece, SLOPE] * (low - jobs.pieces[piece, FROM])
    falls, reals = slope < 0 and high > low, new.reals
    reals[row, FROM], reals[row, UNTIL] = low, high if falls else low
    reals[row, COST] = _cost_at(old.reals, parent, low - gap) + own
    reals[row, SLOPE] = slope if falls else 0.0
    reals[row, PEAK] = max(old.reals[parent, PEAK], low + jobs.tail[machine, j])
    return True


@inlined
def _close(jobs: JobSet, old: Layer, parent: int, new: Layer, row: int, is_done: Bools) -> bool:
    """The machine takes no further job. After the last machine, the jobs that are left pay.

    UNTIL is the end that the machine's last job then takes.
    """
    n, reals, peak = len(is_done), old.reals, old.reals[parent, PEAK]
    machine, last = old.wholes[parent, MACHINE], old.wholes[parent, LAST]
    end, skipped = reals[parent, UNTIL], 0.0
    if last < n and jobs.setup.shape[1]:
        if reals[parent, FROM] > jobs.setup[machine, last, n] + TOLERANCE:
            return False
        end = max(min(end, jobs.setup[machine, last, n]), reals[parent, FROM])
    if last < n:
        peak = max(peak, reals[parent, FROM] + jobs.last_tail[machine, last])
    if machine + 1 == len(jobs.length):
        for j in range(n):
            skipped += 0.0 if is_done[j] else jobs.skip[j]
        if last < n:
            tail = jobs.last_tail[machine, last]
            if reals[parent, SLOPE] + jobs.peak_weight > 0:
                end = max(min(end, peak - tail), reals[parent, FROM])
            peak = max(peak, end + tail)
    new.reals[row, FROM] = new.reals[row, UNTIL] = jobs.origin
    new.reals[row, COST], new.reals[row, SLOPE] = _cost_at(reals, parent, end) + skipped, 0.0
    new.reals[row, PEAK] = peak
    return bool(skipped < np.inf)


@inlined
def _inherit(jobs: JobSet, old: Layer, parent: int, new: Layer, row: int, j: int) -> None:
    n, wholes, reals = len(jobs.skip), new.wholes, new.reals
    machine = old.wholes[parent, MACHINE] + (j == n)
    wholes[row, LAST], wholes[row, MACHINE], wholes[row, PARENT] = j, machine, parent
    for word in range(DONE, wholes.shape[1]):
        wholes[row, word] = old.wholes[parent, word] if machine < len(jobs.length) else -1
    if j < n:
        wholes[row, DONE + j // BITS] |= 1 << (j % BITS)
    reals[row, BOUND] = old.reals[parent, BOUND]
    if not jobs.setups_reach_far:
        return
    for k in range(n):
        ready = -np.inf
        if not (wholes[row, DONE + k // BITS] >> (k % BITS)) & 1:
            ready = reals[row, FROM] + jobs.setup[machine, j, k]
            ready = max(ready, old.reals[parent, READY + k]) if j < n else ready
            for need in range(jobs.first_need[k], jobs.first_need[k + 1]):
                i = jobs.need[need]
                gap = jobs.length[machine, i] + jobs.setup[machine, i, k]
                ready = max(ready, reals[row, READY + i] + gap)
        reals[row, READY + k] = ready


@inlined
def _admit(
    jobs: JobSet, outlook: Outlook, new: Layer, row: int, sieve: Sieve, prizes: float, rate: float
) -> bool:
    """The cheap tests come first. `prizes` and `rate` are sums over the jobs that are left."""
    reals, wholes = new
    is_final = wholes[row, MACHINE] == len(jobs.length)
    bound = reals[row, BOUND]
    if len(outlook.prizes) and not is_final:
        bound = max(bound, _trim(jobs, outlook, new, row, prizes, sieve.cutoff))
    if bound > sieve.cutoff or bound == np.inf:
        return False
    bucket = _bucket(jobs, new, row, sieve.buckets)
    other = sieve.buckets[bucket]
    while other >= 0:
        if _beats(jobs, new, other, row, rate, sieve.margin):
            return False
        other = wholes[other, CHAIN]
    own = _cost_at(reals, row, np.inf) + jobs.peak_weight * reals[row, PEAK]
    bound = own if is_final else max(bound, own + _rest(jobs, new, row, sieve))
    if bound > sieve.cutoff or bound == np.inf:
        return False
    reals[row, BOUND], other, sieve.buckets[bucket] = bound, sieve.buckets[bucket], -1
    while other >= 0:
        following = wholes[other, CHAIN]
        if _beats(jobs, new, row, other, rate, sieve.margin):
            reals[other, BOUND] = np.inf
        else:
            _link(new, other, sieve.buckets, bucket)
        other = following
    _link(new, row, sieve.buckets, bucket)
    return True


@inlined
def _trim(
    jobs: JobSet, outlook: Outlook, new: Layer, row: int, prizes: float, cutoff: float
) -> float:
    """The outlook's bound. The label gives up the ends at which that is above the cutoff."""
    reals, machine, j = new.reals, new.wholes[row, MACHINE], new.wholes[row, LAST]
    zero, step, periods = outlook.zero[j], outlook.step, outlook.after.shape[2]
    prizes += jobs.peak_weight * reals[row, PEAK] * machine / len(jobs.length)
    bound, low, high = np.inf, np.inf, -np.inf
    first = int((reals[row, FROM] - zero) / step + 1e-9)
    for period in range(first, min(int((reals[row, UNTIL] - zero) / step + 1e-9) + 1, periods)):
        begin = zero + period * step
        cost = _cost_at(reals, row, max(begin + outlook.reach, reals[row, FROM]))
        cost += outlook.after[machine, j, period] + prizes
        if cost <= cutoff and cost < np.inf:
            bound, low, high = min(bound, cost), min(low, begin), begin + outlook.reach
    if bound < np.inf:
        low = min(max(low, reals[row, FROM]), reals[row, UNTIL])
        reals[row, COST], reals[row, FROM] = _cost_at(reals, row, low), low
        reals[row, UNTIL] = max(min(high, reals[row, UNTIL]), low)
    return bound


@inlined
def _rest(jobs: JobSet, new: Layer, row: int, sieve: Sieve) -> float:
    """Each job that is left at its cheapest, and their work spread evenly over the machines.

    In Smith's order, the cost of all of them with preemption.
    """
    machine, last, now = new.wholes[row, MACHINE], new.wholes[row, LAST], new.reals[row, FROM]
    if jobs.is_in_smiths_order:
        p, w = jobs.length[0], jobs.rate
        return preemptive_bound(p, w, sieve.releases, jobs.by_release, sieve.is_done, now)[0]
    total, work = 0.0, 0.0
    for j in range(len(jobs.skip)):
        if not sieve.is_done[j]:
            work += jobs.work[machine, j]
            start = now + (jobs.soonest[machine, last, j] if jobs.setup.shape[1] else 0.0)
            start = max(start, new.reals[row, READY + j]) if jobs.setups_reach_far else start
            here = cheapest_end(jobs, machine, j, start + jobs.length[machine, j])
            total += min(here + jobs.entry[machine, j], jobs.elsewhere[machine, j])
    if jobs.peak_weight and work > 0:
        mean_end = jobs.origin + (now - jobs.origin + work) / (len(jobs.length) - machine)
        total += jobs.peak_weight * max(mean_end + jobs.least_tail - new.reals[row, PEAK], 0.0)
    return total


@inlined
def _last_matters(jobs: JobSet) -> bool:
    return bool(jobs.setup.shape[1] and not jobs.setups_reach_far)


@inlined
def _bucket(jobs: JobSet, new: Layer, row: int, buckets: Ints) -> int:
    key = new.wholes[row, LAST] if _last_matters(jobs) else 0
    for word in range(DONE, new.wholes.shape[1]):
        key = (key * 1000003 + new.wholes[row, word]) * 0x2545F4914F6CDD1D
        key ^= key >> 32
    return int(key & (len(buckets) - 1))


@inlined
def _link(new: Layer, row: int, buckets: Ints, bucket: int) -> None:
    new.wholes[row, CHAIN], buckets[bucket] = buckets[bucket], row


@inlined
def _beats(jobs: JobSet, new: Layer, a: int, b: int, rate: float, margin: float) -> bool:
    """Whether label a can go on as b does, and costs less by the margin.

    If a ends later, it delays the jobs that are left by no more than that.
    """
    reals, wholes, n = new.reals, new.wholes, len(jobs.skip)
    for word in range(DONE, wholes.shape[1]):
        if wholes[a, word] != wholes[b, word]:
            return False
    last, other_last = wholes[a, LAST], wholes[b, LAST]
    if last != other_last and (_last_matters(jobs) or last == n or other_last == n):
        return False
    delay = reals[a, FROM] - reals[b, FROM]
    if jobs.setups_reach_far:
        delay = 0.0
        for k in range(READY, READY + n):
            if reals[a, k] > reals[b, k]:
                delay = max(delay, reals[a, k] - reals[b, k])
    margin += jobs.peak_weight * max(reals[a, PEAK] - reals[b, PEAK], 0.0)
    if delay > 0 or jobs.setups_reach_far:
        lead = _cost_at(reals, b, np.inf) - reals[a, COST] - (rate * delay if delay > 0 else 0.0)
    else:
        lead = reals[b, COST] - _cost_at(reals, a, reals[b, FROM])
        lead = min(lead, _cost_at(reals, b, np.inf) - _cost_at(reals, a, reals[b, UNTIL]))
    return bool(lead > margin or (lead == margin and (a < b or not jobs.is_in_smiths_order)))
