"""More ways in which papers and tutorials write the forms of `tests.support.forms`."""

import itertools

from tests.support.forms import _assignment


def _three_machines(m):
    a, p = [m.one_of(3) for _ in range(m.jobs)], m.amount(1, 7, (m.jobs, 3))
    s = [m.time() for _ in a]
    m.ends = [s[j] + sum(a[j][k] * p[j, k] for k in range(3)) for j in range(m.jobs)]
    return a, p, s


def assignment_in_a_clause(m):
    a, _, s = _three_machines(m)
    for i, j in m.pairs:
        y, z = m.binary(), m.binary()
        m.at_least(s[j], m.ends[i] - m.big * (1 - y))
        m.at_least(s[i], m.ends[j] - m.big * (1 - z))
        for k in range(3):
            m.at_least(y + z, a[i][k] + a[j][k] - 1)


def orders_per_machine(m):
    a, p, s = _three_machines(m)
    is_tied = m.rng.random() < 0.5
    for (i, j), k in itertools.product(m.pairs, range(3)):
        y, z = m.binary(), m.binary()
        m.at_least(s[j] - s[i], p[i, k] - m.big * (1 - y))
        m.at_least(s[i] - s[j], p[j, k] - m.big * (1 - z))
        m.at_least(y + z, a[i][k] + a[j][k] - 1)
        for job in (i, j) if is_tied else ():
            m.at_least(a[job][k], y + z)


def different_machine_column(m):
    a, _, s = _three_machines(m)
    for i, j in m.pairs:
        y, z, apart = m.one_of(3)
        m.at_least(s[j], m.ends[i] - m.big * (1 - y))
        m.at_least(s[i], m.ends[j] - m.big * (1 - z))
        for k in range(3):
            m.at_least(2, apart + a[i][k] + a[j][k])


def length_column(m):
    a, _, s = _three_machines(m)
    lengths = [m.column() for _ in a]
    for j, length in enumerate(lengths):
        m.equal(length, m.ends[j] - s[j])
    m.ends = [start + length for start, length in zip(s, lengths, strict=True)]
    for (i, j), k in itertools.product(m.pairs, range(3)):
        m.apart(s[i], s[j], lengths[i], lengths[j], off=2 - a[i][k] - a[j][k])


def copies_of_a_start(m):
    """A start per machine, and a column for their sum."""
    a, p, s = _three_machines(m)
    copies = [[m.column() for _ in range(3)] for _ in a]
    for j, own in enumerate(copies):
        m.equal(s[j], sum(own))
        for k in range(3):
            m.at_least(m.span * a[j][k], own[k])
    for (i, j), k in itertools.product(m.pairs, range(3)):
        m.apart(copies[i][k], copies[j][k], p[i, k], p[j, k], off=2 - a[i][k] - a[j][k])


def start_and_end_per_machine(m):
    """An absent task starts and ends at zero."""
    a, p, _ = _assignment(m)
    s, e = ([[m.column(), m.column()] for _ in a] for _ in range(2))
    for j, k in itertools.product(range(m.jobs), range(2)):
        m.at_least(m.big * a[j][k], s[j][k] + e[j][k])
        m.at_least(e[j][k], s[j][k] + p[j, k] - m.big * (1 - a[j][k]))
    m.ends = [sum(ends) for ends in e]
    m.at_least(sum(s[1]), m.ends[0])
    for (i, j), k in itertools.product(m.pairs, range(2)):
        y = m.binary()
        m.at_least(s[j][k], e[i][k] - m.big * y)
        m.at_least(s[i][k], e[j][k] - m.big * (1 - y))


def one_machine_with_modes(m):
    _, _, s = _three_machines(m)
    for i, j in m.pairs:
        m.apart(s[i], s[j], m.ends[i] - s[i], m.ends[j] - s[j])


def controllable_lengths(m):
    """A job may be shortened at a price, or has a column for its length."""
    s, gap = m.machine()
    changes = [m.column(upper=m.amount(1, 2)) * m.rng.choice([-1, 1]) for _ in s]
    m.cost += sum(changes) * -1
    for i, j in m.pairs:
        m.apart(
            s[i],
            s[j],
            changes[i] + gap[i, j] + m.amount(2, 2),
            changes[j] + gap[j, i] + m.amount(2, 2),
        )


def no_wait_shop(m):
    """One time for each job. Its operations lie at fixed distances from it."""
    s, p = [m.time() for _ in range(m.jobs)], m.amount(1, 4, (m.jobs, 3))
    lead = p.copy()
    for j in range(m.jobs):
        route = m.rng.permutation(3)
        lead[j, route] = p[j, route].cumsum() - p[j, route]
    m.ends = [start + total for start, total in zip(s, p.sum(axis=1), strict=True)]
    for (i, j), k in itertools.product(m.pairs, range(3)):
        m.apart(s[i] + lead[i, k], s[j] + lead[j, k], p[i, k], p[j, k])


def hull_of_rectangles(m):
    times = [[m.time(bounded=True) for _ in range(m.jobs)] for _ in range(2)]
    size = m.amount(1, 7, (2, m.jobs))
    m.ends = [start + length for start, length in zip(times[0], size[0], strict=True)]
    for pair in m.pairs:
        copies = []
        ways = itertools.product(range(2), (pair, pair[::-1]))
        for y, (axis, (a, b)) in zip(m.one_of(4), ways, strict=True):
            copies.append(copy := {key: m.column() for key in itertools.product(range(2), pair)})
            m.at_least(copy[axis, b] - copy[axis, a], size[axis, a] * y)
            for each in copy.values():
                m.at_least(m.span * y, each)
        for axis, job in copies[0]:
            m.equal(times[axis][job], sum(copy[axis, job] for copy in copies))


def rectangles_by_two_binaries(m):
    x, _ = m.machine()
    y, heights = [m.time() for _ in x], m.amount(1, 7, m.jobs)
    for i, j in m.pairs:
        u, v = m.binary(), m.binary()
        m.at_least(x[j], m.ends[i] - m.big * (u + v))
        m.at_least(x[i], m.ends[j] - m.big * (1 - u + v))
        m.at_least(y[j], y[i] + heights[i] - m.big * (1 + u - v))
        m.at_least(y[i], y[j] + heights[j] - m.big * (2 - u - v))


def vehicles(m):
    """Successors per machine, with flow rows or a column for the assignment. A machine may idle."""
    s, gap = m.machine()
    nodes, style = [*range(m.jobs), None], m.rng.integers(3)
    x = [{pair: m.binary() for pair in itertools.permutations(nodes, 2)} for _ in range(2)]

    def degree(k, end, node):
        return sum(arc for pair, arc in x[k].items() if pair[end] == node)

    for j in range(m.jobs):
        if style == 0:
            for (k, chosen), end in itertools.product(enumerate(m.one_of(2)), range(2)):
                m.equal(chosen, degree(k, end, j))
        else:
            m.equal(degree(0, 1, j) + degree(1, 1, j), 1)
            for k in range(2):
                m.equal(degree(k, 0, j), degree(k, 1, j))
    for k in range(2):
        if style == 2:
            m.equal(degree(k, 0, None) + m.binary(), 1)
        else:
            m.at_least(1, degree(k, 0, None))
        for i, j in itertools.permutations(range(m.jobs), 2):
            m.at_least(s[j] - s[i], gap[i, j] * (k + 1) - m.big * (1 - x[k][i, j]))


def tour_from_a_timed_depot(m):
    """The depot has a time of its own, and every node an arc to itself."""
    s, gap = m.machine()
    times, nodes = [*s, m.column()], range(m.jobs + 1)
    x = [[m.binary() for _ in nodes] for _ in nodes]
    for i in nodes:
        m.equal(sum(x[i]), 1)
        m.equal(sum(line[i] for line in x), 1)
        for j in range(m.jobs):
            needed = gap[i, j] if i < m.jobs else m.amount(1, 3)
            m.at_least(times[j] - times[i], needed - m.big * (1 - x[i][j]))


TEXTBOOK_FORMS = {
    form.__name__: form
    for form in (
        *(assignment_in_a_clause, orders_per_machine, different_machine_column, length_column),
        *(copies_of_a_start, start_and_end_per_machine, one_machine_with_modes, no_wait_shop),
        *(hull_of_rectangles, rectangles_by_two_binaries, vehicles, tour_from_a_timed_depot),
        controllable_lengths,
    )
}
