"""Small seeded scheduling models, in each form that people write them in.

`random_model(seed)` draws a form, a cost, a unit of time, side rows and now and then a flaw: a
change that may break the structure which the form suggests. Some models are infeasible.
"""

import itertools
from dataclasses import replace

import numpy as np

from smsbench.mip.builder import MipBuilder
from smsbench.mip.switched_rows import Switch, fold


class Sum:
    """A linear expression. The key None holds its constant."""

    def __init__(self, terms):
        self.terms = terms

    def __add__(self, other):
        other = other.terms if isinstance(other, Sum) else {None: other}
        keys = dict.fromkeys([*self.terms, *other])
        return Sum({key: self.terms.get(key, 0) + other.get(key, 0) for key in keys})

    def __mul__(self, factor):
        return Sum({key: factor * value for key, value in self.terms.items()})

    def __sub__(self, other):
        return self + other * -1

    def __rsub__(self, other):
        return self * -1 + other

    __radd__, __rmul__, __array_ufunc__ = __add__, __mul__, None


class Draft:
    """A model being written. A form fills `ends` with each job's end, and may add to `cost`."""

    def __init__(self, seed, jobs):
        self.rng = rng = np.random.default_rng(seed)
        self.jobs = jobs or int(rng.integers(3, 5))
        self.unit = rng.choice([1, 1, 1, 1, 0.5, 0.01, 1 / 60, 30, np.nan])
        self.whole_times = self.unit == 1 and rng.random() < 0.25
        self.span = 12 * self.jobs * (1 if np.isnan(self.unit) else self.unit)
        self.big = rng.choice([2, 2, 3, 50]) * self.span
        self.is_open = rng.random() < 0.4
        self.columns, self.rows, self.ends, self.cost = [], [], [], Sum({})

    def amount(self, low, high, size=None):
        if np.isnan(self.unit):
            return self.rng.uniform(low, high, size)
        return self.rng.integers(low, high + 1, size) * self.unit

    def column(self, lower=0.0, upper=np.inf, integer=False):
        self.columns.append([lower, upper, integer])
        return Sum({len(self.columns) - 1: 1.0})

    def binary(self):
        return self.column(upper=1, integer=True)

    def time(self, bounded=False):
        """A start with a release date, and perhaps a deadline."""
        release = self.amount(0, 2 * self.jobs) * (self.rng.random() < 0.6)
        latest = np.inf if self.is_open and not bounded else self.span
        if self.rng.random() < 0.2:
            latest = release + self.amount(0, 4 * self.jobs)
        return self.column(release, latest, self.whole_times)

    def at_least(self, left, right, switch=None):
        self.rows.append([left - right, False, switch])

    def equal(self, left, right):
        self.rows.append([left - right, True, None])

    def one_of(self, count):
        chosen = [self.binary() for _ in range(count)]
        self.equal(sum(chosen), 1)
        return chosen

    def apart(self, first, second, first_gap, second_gap, off=0):
        """One start follows the other by its gap, unless `off` is positive."""
        y = self.binary()
        self.at_least(second - first, first_gap - self.big * (1 - y + off))
        self.at_least(first - second, second_gap - self.big * (y + off))

    def machine(self, bounded=False):
        """Starts, and the gap that each job needs before each other one."""
        starts = [self.time(bounded) for _ in range(self.jobs)]
        lengths = self.amount(1, 7, self.jobs)
        setups = self.amount(0, 4, (self.jobs, self.jobs)) * (self.rng.random() < 0.4)
        self.ends = [start + length for start, length in zip(starts, lengths, strict=True)]
        return starts, lengths[:, None] + setups

    @property
    def pairs(self):
        return list(itertools.combinations(range(self.jobs), 2))

    def build(self, name):
        """The rows are shuffled, and some are scaled or turned round."""
        rng, builder, switches = self.rng, MipBuilder(name), {}
        lower, upper, integer = np.array(self.columns, dtype=float).T
        cost = [self.cost.terms.get(j, 0.0) for j in range(len(lower))]
        names = [f"c{j}" for j in range(len(lower))]
        builder.add_columns(names, lower=lower, upper=upper, cost=cost, integer=integer)
        for i, k in enumerate(rng.permutation(len(self.rows))):
            excess, is_equation, switch = self.rows[k]
            factor = rng.choice([1, 1, 1, -1, -1, 2])
            terms = (excess * factor).terms
            side = -terms.pop(None, 0.0)
            builder.add_rows(
                [f"r{i}"],
                [(value, column) for column, value in terms.items()],
                lower=side if is_equation or factor > 0 else -np.inf,
                upper=side if is_equation or factor < 0 else np.inf,
            )
            if switch is not None:
                switches[i] = Switch(next(iter(switch[0].terms)), switch[1])
        mip = fold(builder.build(offset=float(rng.choice([0, 0, -7.5, 1000]))), switches)
        return replace(mip, cost=-mip.cost, maximize=True) if rng.random() < 0.25 else mip


def one_binary(m):
    s, gap = m.machine()
    for i, j in m.pairs:
        m.apart(s[i], s[j], gap[i, j], gap[j, i])


def two_binaries(m):
    s, gap = m.machine()
    for i, j in m.pairs:
        y, z = m.binary(), m.binary()
        (m.equal if m.rng.random() < 0.7 else m.at_least)(y + z, 1)
        m.at_least(s[j] - s[i], gap[i, j] - m.big * (1 - y))
        m.at_least(s[i] - s[j], gap[j, i] - m.big * (1 - z))


def both_binaries_in_a_row(m):
    s, gap = m.machine()
    for i, j in m.pairs:
        y, z = m.one_of(2)
        m.at_least(s[j] - s[i], gap[i, j] * y - m.big * z)
        m.at_least(s[i] - s[j], gap[j, i] * z - m.big * y)


def indicators(m):
    s, gap = m.machine()
    for i, j in m.pairs:
        y = m.binary()
        m.at_least(s[j] - s[i], gap[i, j], switch=(y, True))
        m.at_least(s[i] - s[j], gap[j, i], switch=(y, False))


def convex_hull(m):
    s, gap = m.machine(bounded=True)
    for i, j in m.pairs:
        copies = []
        for y, (a, b) in zip(m.one_of(2), [(i, j), (j, i)], strict=True):
            copies.append(copy := {a: m.column(), b: m.column()})
            m.at_least(copy[b] - copy[a], gap[a, b] * y)
            for each in copy.values():
                m.at_least(m.span * y, each)
        for k in (i, j):
            m.equal(s[k], copies[0][k] + copies[1][k])


def end_columns(m):
    s, _ = m.machine()
    ends = [m.column() for _ in s]
    for column, end in zip(ends, m.ends, strict=True):
        (m.equal if m.rng.random() < 0.5 else m.at_least)(column, end)
    m.ends = ends
    for i, j in m.pairs:
        y = m.binary()
        m.at_least(s[j], ends[i] - m.big * (1 - y))
        m.at_least(s[i], ends[j] - m.big * y)


def shop(m):
    """A job shop on two machines. Some jobs may not wait, and some take them in either order."""
    m.jobs = max(m.jobs - 1, 3)
    s = [[m.time(), m.time()] for _ in range(m.jobs)]
    p = m.amount(1, 7, (m.jobs, 2))
    for j in range(m.jobs):
        a, b = m.rng.permutation(2)
        if (kind := m.rng.integers(5)) == 0:
            m.apart(s[j][a], s[j][b], p[j, a], p[j, b])
            m.ends.append(s[j][a] + p[j, a])
        else:
            (m.equal if kind == 1 else m.at_least)(s[j][b], s[j][a] + p[j, a])
        m.ends.append(s[j][b] + p[j, b])
    for (i, j), k in itertools.product(m.pairs, range(2)):
        m.apart(s[i][k], s[j][k], p[i, k], p[j, k])


def _assignment(m):
    """Presences and lengths on two machines. Presences may cost, and jobs may be left out."""
    p = m.amount(1, 7, (m.jobs, 2))
    if m.rng.random() < 0.3:
        p[:, 1] = p[:, 0]
    may_reject, has_prices = m.rng.random(2) < 0.25
    a = [m.one_of(3 if may_reject else 2)[:2] for _ in range(m.jobs)]
    if may_reject or has_prices:
        m.cost += sum(x * m.amount(-9 if may_reject else 0, 2) for each in a for x in each)
    return a, p, [a[j][0] * p[j, 0] + a[j][1] * p[j, 1] for j in range(m.jobs)]


def assignment_in_the_row(m):
    a, p, length = _assignment(m)
    s = [m.time() for _ in a]
    m.ends = [start + each for start, each in zip(s, length, strict=True)]
    is_shared = m.jobs > 3 or m.rng.random() < 0.5
    for i, j in m.pairs:
        y = None
        for k in range(2):
            y, off = y if is_shared and y else m.binary(), 2 - a[i][k] - a[j][k]
            m.at_least(s[j] - s[i], p[i, k] - m.big * (1 - y + off))
            m.at_least(s[i] - s[j], p[j, k] - m.big * (y + off))


def start_per_machine(m):
    m.jobs = max(m.jobs - 1, 3)
    a, p, length = _assignment(m)
    s = [[m.column(), m.column()] for _ in a]
    for j, k in itertools.product(range(m.jobs), range(2)):
        m.at_least(m.span * a[j][k], s[j][k])
    m.ends = [sum(starts) + each for starts, each in zip(s, length, strict=True)]
    if m.rng.random() < 0.6:
        m.at_least(sum(s[1]), m.ends[0])
    for (i, j), k in itertools.product(m.pairs, range(2)):
        m.apart(s[i][k], s[j][k], p[i, k], p[j, k], off=2 - a[i][k] - a[j][k])


def same_machine_column(m):
    m.jobs = max(m.jobs - 1, 3)
    s, gap = m.machine()
    a, _, _ = _assignment(m)
    is_factor, is_whole = m.rng.random(2) < 0.5
    for i, j in m.pairs:
        same = m.column(upper=1, integer=is_whole)
        for k in range(2):
            m.at_least(same, a[i][k] + a[j][k] - 1)
        if is_factor:
            m.apart(s[i], s[j], gap[i, j] * same, gap[j, i] * same)
        else:
            m.apart(s[i], s[j], gap[i, j], gap[j, i], off=1 - same)


def length_by_mode(m):
    m.jobs = max(m.jobs - 1, 3)
    a, _, length = _assignment(m)
    s, m.ends = [m.time() for _ in a], [m.column() for _ in a]
    for start, end, each in zip(s, m.ends, length, strict=True):
        (m.equal if m.rng.random() < 0.5 else m.at_least)(end, start + each)
    for (i, j), k in itertools.product(m.pairs, range(2)):
        y, off = m.binary(), 2 - a[i][k] - a[j][k]
        m.at_least(s[j], m.ends[i] - m.big * (1 - y + off))
        m.at_least(s[i], m.ends[j] - m.big * (y + off))


def switched_window(m):
    """A job earns its prize only if it ends by its date."""
    one_binary(m)
    for end in m.ends:
        wins = m.binary()
        m.at_least(m.amount(3, 4 * m.jobs) + m.big * (1 - wins), end)
        m.cost -= wins * m.amount(1, 9)


def successors(m):
    """One path or two, with or without arcs from and to a depot."""
    s, gap = m.machine()
    arcs = {pair: m.binary() for pair in itertools.permutations(range(m.jobs), 2)}
    paths, has_depot = m.rng.choice([1, 1, 2]), m.rng.random() < 0.6
    count = m.equal if m.rng.random() < 0.5 else m.at_least
    for (i, j), x in arcs.items():
        m.at_least(s[j] - s[i], gap[i, j] - m.big * (1 - x))
    for end in range(2):
        outer = [m.binary() if has_depot else 0 for _ in s]
        for j in range(m.jobs):
            degree = outer[j] + sum(x for pair, x in arcs.items() if pair[end] == j)
            (m.equal if has_depot else m.at_least)(1, degree)
        if has_depot:
            count(paths, sum(outer))
    if not has_depot:
        count(sum(arcs.values()), m.jobs - paths)
    if m.rng.random() < 0.5:
        m.cost += sum(x * m.amount(0, 6) for x in arcs.values())


def rectangles(m):
    """Ships at a quay."""
    m.jobs = max(m.jobs - 1, 3)
    s, _ = m.machine()
    widths = m.amount(2, 6, m.jobs)
    quay = widths.max() + m.amount(0, 2 * m.jobs)
    places = [m.column(upper=quay - width) for width in widths]
    m.cost += places[0] * m.rng.integers(-1, 2)
    for i, j in m.pairs:
        sides = [m.binary() for _ in range(4)]
        (m.equal if m.rng.random() < 0.3 else m.at_least)(sum(sides), 1)
        for (a, b), before, below in zip([(i, j), (j, i)], sides[:2], sides[2:], strict=True):
            m.at_least(s[b], m.ends[a] - m.big * (1 - before))
            m.at_least(places[b], places[a] + widths[a] - m.big * (1 - below))


FORMS = {
    form.__name__: form
    for form in (
        *(one_binary, two_binaries, both_binaries_in_a_row, indicators, convex_hull, end_columns),
        *(shop, assignment_in_the_row, start_per_machine, same_machine_column, length_by_mode),
        *(switched_window, successors, rectangles),
    )
}
COSTS = ("makespan", "completion", "tardiness", "deviation", "mixed", "late_jobs", "none")


def add_cost(m, kind):
    worst = m.column() if kind == "makespan" else None
    common_date = m.amount(2 * m.jobs, 8 * m.jobs) * (m.rng.random() < 0.3)
    for end in m.ends:
        weight = m.rng.integers(1, 6) * m.rng.choice([1, 1, 1, 0.3])
        date = common_date or m.amount(2, 4 * m.jobs)
        if kind == "makespan":
            m.at_least(worst, end)
        elif kind == "completion":
            m.cost += end * weight
        elif kind == "tardiness":
            m.at_least(late := m.column(), end - date)
            m.cost += late * weight
        elif kind == "deviation":
            m.equal((late := m.column()) - (early := m.column()), end - date)
            m.cost += late * weight + early * m.rng.integers(0, 4)
        elif kind == "mixed":
            m.at_least(m.span, end)
            m.cost += end * (weight * m.rng.choice([-1, 1]))
        elif kind == "late_jobs":
            m.at_least(date + m.big * (is_late := m.binary()), end)
            m.cost += is_late * weight
    m.cost += worst or 0


def _add_side_row(m):
    binaries = [
        Sum({j: 1.0}) for j, (_, upper, whole) in enumerate(m.columns) if whole and upper == 1
    ]
    first, second = (m.ends[k] for k in m.rng.permutation(len(m.ends))[:2])
    y, z = (binaries[k] for k in m.rng.permutation(len(binaries))[:2])
    match m.rng.integers(6):
        case 0:
            m.at_least(second, first + m.amount(-3, 6))
        case 1:
            m.at_least(m.amount(8, 12 * m.jobs), first + second * m.rng.choice([1, 2]))
        case 2:
            m.at_least(first + second, m.amount(8, 8 * m.jobs))
        case 3:
            m.at_least(y, z if m.rng.random() < 0.5 else 1 - z)
        case 4:
            m.cost += y * m.amount(-5, 5)
        case 5:
            m.at_least(first, y * m.amount(5, 5 * m.jobs))


def _add_flaw(m):
    row = m.rows[k := m.rng.integers(len(m.rows))]
    column = m.rng.choice([j for j in row[0].terms if j is not None])
    match m.rng.integers(6):
        case 0:
            del m.rows[k]
        case 1:
            row[0] += m.amount(-4, 4)
        case 2:
            row[0] += Sum({column: row[0].terms[column] * m.rng.choice([-0.5, 1])})
        case 3:
            row[0] += (escape := m.binary()) * m.big
            m.cost += escape * m.amount(0, 6)
        case 4:
            row[1] = not row[1]
        case 5 if not any(switch for *_, switch in m.rows):
            m.columns[column][2] = False


def random_model(seed, form=None, *, cost=None, jobs=None, plain=False):
    """What is not given is drawn. A `plain` model has no side row, no flaw and a safe big M."""
    m = Draft(seed, jobs)
    form, cost = form or m.rng.choice(list(FORMS)), cost or m.rng.choice(COSTS)
    if not plain and m.rng.random() < 0.08:
        m.big = m.amount(m.jobs, 5 * m.jobs)
    (form if callable(form) else FORMS[form])(m)
    if not plain and m.rng.random() < 0.3:
        _add_flaw(m)
    for _ in range(0 if plain else m.rng.choice([0, 0, 0, 1, 2])):
        _add_side_row(m)
    add_cost(m, cost)
    return m.build(f"{getattr(form, '__name__', form)}_{cost}_{seed}")
