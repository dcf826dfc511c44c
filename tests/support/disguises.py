"""Random small machines, written in the many ways in which a model can hide one."""

import itertools
from dataclasses import dataclass, field, replace

import numpy as np

from smsbench.mip import Mip, MipBuilder

INF = np.inf
MOST_BINARIES = 12
ENCODINGS = ["one", "negated", "sum=1", "sum>=1", "sum<=1", "equal", "two rows"]
NEAR_MISSES = [
    "unrelated binaries",
    "both may fail",
    "further condition",
    "unequal coefficients",
    "continuous switch",
    "general integer switch",
    "overlap allowed",
    "one arc",
    "same literal",
]


@dataclass
class Draft:
    rng: np.random.Generator
    columns: dict = field(default_factory=dict)
    rows: list = field(default_factory=list)

    def column(self, name, lower, upper, integer=False):
        self.columns[name] = (lower, upper, integer)
        return name

    def binary(self):
        return self.column(f"y{len(self.columns)}", 0, 1, True)

    def row(self, terms, lower=-INF, upper=INF):
        self.rows.append((terms, lower, upper))

    def arc(self, tail, head, gap, *conditions, skew=1.0):
        """head - tail >= gap wherever each (column, value) of `conditions` holds."""
        big_m = float(self.rng.choice([150, 1000]))
        terms = {head: 1.0, tail: -skew}
        for column, value in conditions:
            terms[column] = -big_m if value else big_m
        self.row(terms, gap - big_m * sum(value for _, value in conditions))

    def literals(self, encoding):
        """Two conditions of which at least one holds."""
        y = self.binary()
        if encoding in ("one", "negated"):
            value = int(encoding == "one")
            return (y, value), (y, 1 - value)
        z = self.binary()
        if encoding == "equal":
            self.row({y: 1, z: -1}, 0, 0)
            return (y, 1), (z, 0)
        if encoding == "sum<=1":
            self.row({y: 1, z: 1}, upper=1)
            return (y, 0), (z, 0)
        self.row({y: 1, z: 1}, 1, 1 if encoding == "sum=1" else INF)
        if encoding == "two rows":
            self.row({y: 2, z: 3}, upper=4)
        return (y, 1), (z, 1)

    def build(self, semicontinuous=()):
        """Columns and rows shuffled, each row scaled by a factor of either sign."""
        builder, index = MipBuilder("disguise"), {}
        for name in self.rng.permutation(list(self.columns)).tolist():
            lower, upper, integer = self.columns[name]
            index[name] = builder.add_columns([name], lower=lower, upper=upper, integer=integer)
        for number in self.rng.permutation(len(self.rows)):
            terms, *sides = self.rows[number]
            factor = self.rng.choice([1, 1, -1, 2, -0.5, 3, -0.1])
            lower, upper = sorted(factor * side for side in sides)
            scaled = [(factor * value, index[name]) for name, value in terms.items()]
            builder.add_rows([f"r{number}"], scaled, lower=lower, upper=upper)
        mip = builder.build()
        return replace(mip, semicontinuous=np.isin(mip.col_names, semicontinuous))


@dataclass
class Disguise:
    mip: Mip
    jobs: int
    total_length: float


def disguised_machine(seed, near_miss=None, jobs=None):
    """A machine whose jobs all keep a disjunction, unless `near_miss` spoils the first pair."""
    rng = np.random.default_rng(seed)
    draft = Draft(rng)
    n = jobs or int(rng.integers(3, 6))
    p = rng.integers(1, 9, n) + rng.choice([0, 0.25]) * rng.integers(0, 4, n)
    setup = rng.integers(0, 4, (n, n)) * rng.choice([0, 0, 1])
    shift = [np.zeros(n), p, p / 2, rng.integers(-9, 9, n)][rng.integers(4)]
    heads, semicontinuous = _add_time_columns(draft, p, shift)
    tails, past = heads, shift
    if near_miss is None and rng.random() < 0.15:  # end columns of their own
        tails, past = [draft.column(f"end{j}", -INF, INF) for j in range(n)], p
        for j in range(n):
            draft.row({tails[j]: 1, heads[j]: -1}, p[j] - shift[j], p[j] - shift[j])

    for name, sign in (("last", 1), ("first", -1)):  # anchors, which not every job need have
        if rng.random() < 0.4:
            draft.column(name, -INF, INF)
            for j in np.flatnonzero(rng.random(n) < 0.85):
                lag = rng.integers(-2, 9) + (p[j] - shift[j] if sign > 0 else shift[j])
                draft.arc(*(heads[j], name)[::sign], lag)

    pairs = list(itertools.combinations(range(n), 2))
    spare = MOST_BINARIES - len(pairs)
    for i, j in pairs:
        forward = (tails[i], heads[j], p[i] + setup[i, j] + shift[j] - past[i])
        backward = (tails[j], heads[i], p[j] + setup[j, i] + shift[i] - past[j])
        if near_miss and (i, j) == (0, 1):
            _add_near_miss(draft, near_miss, forward, backward)
            continue
        if j < n - 1 and rng.random() < 0.25:
            draft.arc(*forward)
            if rng.random() < 0.7:
                continue
        encoding = rng.choice(ENCODINGS if spare else ENCODINGS[:2])
        spare -= encoding not in ENCODINGS[:2]
        one, other = draft.literals(encoding)
        draft.arc(*forward, one)
        draft.arc(*backward, other)
        if rng.random() < 0.2:  # a weaker row for the same arc
            draft.arc(*forward[:2], forward[2] - 0.5, one)
        if spare and rng.random() < 0.1:  # a second disjunction of the pair, with its own binary
            spare -= 1
            one, other = draft.literals("one")
            draft.arc(*forward[:2], forward[2] - rng.choice([0.5, 7]), one)
            draft.arc(*backward[:2], backward[2] - 0.25, other)
    return Disguise(draft.build(semicontinuous), n, float(p.sum()))


def _add_time_columns(draft, p, shift):
    rng, names, semicontinuous = draft.rng, [], []
    for j in range(len(p)):
        lower = rng.choice([0, rng.integers(-5, 15), rng.integers(0, 15), -INF]) + shift[j]
        upper = rng.choice([INF, 80, 60 + rng.integers(0, 10), rng.integers(15, 25)]) + shift[j]
        name, way = f"x{j}", rng.integers(6)
        names.append(name)
        if way == 0:  # bounds as a row
            draft.row({draft.column(name, -INF, INF): 1}, lower, upper)
        elif way == 1:  # a release date behind another column
            draft.column(name, -INF, upper)
            draft.arc(draft.column(f"before{j}", lower - 2, INF), name, 2)
        else:
            draft.column(name, lower, upper)
            if way == 2 and lower > 0 and upper < INF and not semicontinuous:
                semicontinuous.append(name)
    return names, semicontinuous


def _add_near_miss(draft, kind, forward, backward):
    y = draft.binary()
    one, other, skew = [(y, 1)], [(y, 0)], 1.0
    if kind == "unrelated binaries":
        other = [(draft.binary(), 0)]
    elif kind == "both may fail":
        other = [(draft.binary(), 1)]
        draft.row({y: 1, other[0][0]: 1}, upper=1)
    elif kind == "further condition":
        same_machine = (draft.binary(), 1)
        one, other = [*one, same_machine], [*other, same_machine]
    elif kind == "unequal coefficients":
        skew = 1 - 1e-9
    elif kind == "continuous switch":
        draft.column(y, 0, 1)
    elif kind == "general integer switch":
        draft.column(y, 0, 2, True)
    elif kind == "overlap allowed":
        backward = (*backward[:2], -forward[2])
    elif kind == "same literal":
        other = one
    draft.arc(*forward, *one, skew=skew)
    if kind != "one arc":
        draft.arc(*backward, *other)


def with_objective(seed):
    """A disguised machine in a box, with a cost on one time or on all."""
    rng, mip = np.random.default_rng(seed), disguised_machine(seed).mip
    times = np.flatnonzero([name[0] in "xl" for name in mip.col_names])
    cost = np.zeros(mip.cols)
    paid = (
        times
        if seed % 2
        else [mip.col_names.index("last") if "last" in mip.col_names else times[0]]
    )
    cost[paid] = rng.integers(1, 4, len(paid)) * rng.choice([1, 1, -1])
    lower, upper = np.maximum(mip.col_lower, -40), np.minimum(mip.col_upper, 90)
    return replace(
        mip, cost=cost, col_lower=lower, col_upper=upper, offset=3.5, maximize=seed % 3 == 0
    )
