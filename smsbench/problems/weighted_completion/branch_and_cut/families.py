# ruff: noqa: E741 (l is the paper's name)
"""The facets with right-hand side 1 and 2, and their separation.

Period s is the time from s - 1 to s. X_j(a, b] is the sum of x[j, s] over a < s <= b. A cut gives
each job three intervals of periods L, M and U. A start has the coefficient 2 in both L and U, 1 in
just one of them or else in M, and 0 elsewhere. So each job adds

    X_j(L) + X_j(U) + X_j(the part of M between L and U).

The intervals of the special jobs a, b and c differ from those of the others. The cuts hold for
every schedule, even a partial one, but only under the conditions stated with each family.

Compiled code that calls other compiled code is kept in one file, as numba's cache needs.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from smsbench.arrays import Floats, Ints
from smsbench.compiled import compiled

NAMES = ("R1", "A", "B", "C")
R1, A, B, C = range(4)
NO_JOB = -1
LEAST_VIOLATION = 1e-4

# family, a, b, c, l, l2, ls, us, u2, u
Cut: TypeAlias = tuple[int, int, int, int, int, int, int, int, int, int]
# The ends of L, M and U.
Intervals: TypeAlias = tuple[int, int, int, int, int, int]

_CUT = "UniTuple(i8, 10)"


@compiled(allocates=False)
def _r1(cut: Cut, j: int, p: int) -> Intervals:
    """X_a(l - p_a, u] + sum of X_j(u - p_j, l] <= 1, for l <= u.

    Each other job runs in all of the periods l to u, and a runs in one of them.
    """
    _, a, _, _, l, _, _, _, _, u = cut
    if j == a:
        return l - p, u, 0, 0, 0, 0
    return u - p, l, 0, 0, 0, 0


@compiled(allocates=False)
def _a(cut: Cut, j: int, p: int) -> Intervals:
    """For l < l2 < u2 < u, with ls and us from l2 to u2. Job a is both the first and the last."""
    _, a, b, _, l, l2, ls, us, u2, u = cut
    if j == a:
        return l - p, l2, us - p, ls, u2 - p, u
    if j == b:
        return l2 - p, l, us - p, ls, u - p, u2
    return ls - p, l, u2 - p, l2, u - p, us


@compiled(allocates=False)
def _b(cut: Cut, j: int, p: int) -> Intervals:
    """For l < l2 <= ls <= us <= u2 < u and l2 < u2. As A, but b is second and c last but one."""
    _, a, b, c, l, l2, ls, us, u2, u = cut
    if j == a:
        return l - p, l2, 0, 0, u2 - p, u
    if j == b:
        return l2 - p, l, u2 - p, ls, u - p, us
    if j == c:
        return ls - p, l, us - p, l2, u - p, u2
    return ls - p, l, u2 - p, l2, u - p, us


@compiled(allocates=False)
def _c(cut: Cut, j: int, p: int) -> Intervals:
    """For l < u, l <= l2 <= ls <= u and l <= us <= u2 <= u. Job a is the first and b the last."""
    _, a, b, _, l, l2, ls, us, u2, u = cut
    if j == a:
        return l - p, l2, us - p, min(ls, u2), u - p, u2
    if j == b:
        return l2 - p, l, max(us, l2) - p, ls, u2 - p, u
    return ls - p, l, 0, 0, u - p, us


@compiled(allocates=False)
def _terms(cut: Cut, j: int, p: int) -> Intervals:
    """L, the part of M between L and U, and U, for job j of length p."""
    if cut[0] == R1:
        return _r1(cut, j, p)
    if cut[0] == A:
        l0, l1, m0, m1, u0, u1 = _a(cut, j, p)
    elif cut[0] == B:
        l0, l1, m0, m1, u0, u1 = _b(cut, j, p)
    else:
        l0, l1, m0, m1, u0, u1 = _c(cut, j, p)
    return l0, l1, max(m0, l1), min(m1, u0), u0, u1


@compiled(f"i1[::1]({_CUT}, i8[::1], i8[::1], i8[::1])")
def coefficients(cut: Cut, lengths: Ints, job: Ints, start: Ints) -> NDArray[np.int8]:
    """Of the columns with these jobs and start times."""
    row = np.zeros(len(job), np.int8)
    for k in range(len(job)):
        l0, l1, m0, m1, u0, u1 = _terms(cut, job[k], lengths[job[k]])
        s = start[k] + 1
        row[k] = int(l0 < s <= l1) + int(m0 < s <= m1) + int(u0 < s <= u1)
    return row


@compiled(allocates=False)
def _mass(sums: Floats, j: int, after: int, until: int) -> float:
    """X_j(after, until], from sums[j, t] = X_j(0, t]."""
    after, until = max(after, 0), min(until, sums.shape[1] - 1)
    return sums[j, until] - sums[j, after] if after < until else 0.0


@compiled(allocates=False)
def _keep_if_best(cut: Cut, p: Ints, sums: Floats, near: Ints, best: Floats) -> None:
    """`best` holds a left side, then its cut. Only the jobs in `near` are counted."""
    side = 0.0
    for j in near:
        l0, l1, m0, m1, u0, u1 = _terms(cut, j, p[j])
        side += _mass(sums, j, l0, l1) + _mass(sums, j, m0, m1) + _mass(sums, j, u0, u1)
    if side > best[0] + 1e-9:
        best[0] = side
        for k in range(10):
            best[k + 1] = cut[k]


@compiled()
def _within(low: int, high: int, extra: int, first: Ints, second: Ints, third: Ints) -> Ints:
    """The distinct periods from `low` to `high` among `extra` and three lists."""
    found, count = np.empty(1 + len(first) + len(second) + len(third), np.int64), 1
    found[0] = extra
    for periods in (first, second, third):
        for period in periods:
            is_new = low <= period <= high
            for k in range(count):
                is_new = is_new and found[k] != period
            if is_new:
                found[count] = period
                count += 1
    return found[:count]


# Separation slides each parameter until it meets a fractional start (a list S) or the period in
# which such a start ends (a list F). Job j has the entries at[j] to at[j + 1] of both lists.
_POINT = "i8[::1], f8[:, ::1], i8[::1], i8[::1], i8[::1], i8[::1]"


@compiled()
def _of(j: int, at: Ints, periods: Ints) -> Ints:
    return periods[at[j] : at[j + 1]]


@compiled(f"i8(i8, {_POINT}, f8[:, ::1])")
def separate_r1(
    a: int, p: Ints, sums: Floats, at: Ints, S: Ints, F: Ints, near: Ints, found: Floats
) -> int:
    """Write job a's violated cuts to the lines of `found`, and return their number. Exact."""
    count, longest = 0, 0
    for j in near:
        longest = max(longest, p[j] if j != a else 0)
    for l in _of(a, at, F):
        for u in _of(a, at, S):
            if l < u < l + longest:
                found[count, 0] = 1 + LEAST_VIOLATION
                cut = (R1, a, NO_JOB, NO_JOB, l, 0, 0, 0, 0, u)
                _keep_if_best(cut, p, sums, near, found[count])
                count += found[count, 0] > 1 + LEAST_VIOLATION
    return count


@compiled(f"void(i8, i8, {_POINT}, f8[::1], i8)")
def separate_a(
    a: int, b: int, p: Ints, sums: Floats, at: Ints, S: Ints, F: Ints, near: Ints, best: Floats,
    trials: int,
) -> None:  # fmt: skip
    """Keep the most violated cut of the jobs a and b in `best`; give up after `trials` cuts."""
    Sa, Sb, Fa, Fb = _of(a, at, S), _of(b, at, S), _of(a, at, F), _of(b, at, F)
    for l2 in Fb:
        for u2 in Sb:
            if not Fa[0] < l2 < u2 < Sa[-1]:
                continue
            all_ls, all_us = _within(l2, u2, l2, Sa, Sb, S[:0]), _within(l2, u2, u2, Fa, Fb, F[:0])
            for l in Fa:
                for u in Sa:
                    if l < l2 and u2 < u and trials > 0:
                        trials -= len(all_ls) * len(all_us)
                        for ls in all_ls:
                            for us in all_us:
                                cut = (A, a, b, NO_JOB, l, l2, ls, us, u2, u)
                                _keep_if_best(cut, p, sums, near, best)


@compiled(f"void(i8, i8, {_POINT}, f8[::1], i8)")
def separate_b(
    a: int, b: int, p: Ints, sums: Floats, at: Ints, S: Ints, F: Ints, near: Ints, best: Floats,
    trials: int,
) -> None:  # fmt: skip
    Sa, Sb, Fa, Fb = _of(a, at, S), _of(b, at, S), _of(a, at, F), _of(b, at, F)
    for c in near:
        for l2 in Fb:
            for u2 in _of(c, at, S):
                if c in (a, b) or not Fa[0] < l2 < u2 < Sa[-1] or trials <= 0:
                    continue
                all_ls = _within(l2, u2, l2, Sb, S[:0], S[:0])
                all_us = _within(l2, u2, u2, _of(c, at, F), F[:0], F[:0])
                for l in Fa:
                    for u in Sa:
                        if l < l2 and u2 < u and trials > 0:
                            trials -= len(all_ls) * len(all_us)
                            for ls in all_ls:
                                for us in all_us:
                                    if ls <= us:
                                        cut = (B, a, b, c, l, l2, ls, us, u2, u)
                                        _keep_if_best(cut, p, sums, near, best)


@compiled(f"void(i8, i8, {_POINT}, f8[::1], i8)")
def separate_c(
    a: int, b: int, p: Ints, sums: Floats, at: Ints, S: Ints, F: Ints, near: Ints, best: Floats,
    trials: int,
) -> None:  # fmt: skip
    """Without b's L and a's U, the cut is within R1(a, l, ls) + R1(b, us, u): one must count."""
    Sa, Sb, Fa, Fb = _of(a, at, S), _of(b, at, S), _of(a, at, F), _of(b, at, F)
    for l in Fa:
        for u in Sb:
            if l >= u or trials <= 0:
                continue
            all_us = _within(l, u, u, Fa, Fb, Sa)
            for ls in _within(l, u, l, Sa, Sb, Fb):
                for l2 in _within(l, ls, ls, Fb, F[:0], F[:0]):
                    in_b = _mass(sums, b, l2 - p[b], l)
                    for us in all_us:
                        for k in range(-1, len(Sa) if trials > 0 else -1):
                            u2 = us if k < 0 else Sa[k]
                            trials -= 1
                            if us <= u2 <= u and in_b + _mass(sums, a, u - p[a], u2) > 0:
                                cut = (C, a, b, NO_JOB, l, l2, ls, us, u2, u)
                                _keep_if_best(cut, p, sums, near, best)
