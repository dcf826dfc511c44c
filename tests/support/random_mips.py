"""Small models near the edge of what CP-SAT's grid and box can be proved for."""

from dataclasses import replace

import numpy as np

from smsbench.mip.builder import MipBuilder
from smsbench.mip.conditions import OrderedSet
from smsbench.mip.switched_rows import Switch, fold


def random_mip(seed):
    """Mostly differences of times under binaries, with now and then a row of another kind."""
    rng = np.random.default_rng(seed)
    unit = rng.choice([1, 1, 1, 0.5, 0.01, 1 / 60, 30, np.nan])

    def amount(low, high, size=None):
        if np.isnan(unit):
            return rng.uniform(low, high, size)
        return rng.integers(low, high + 1, size) * unit

    builder = MipBuilder(f"random_{seed}")

    def columns(count, **given):
        return builder.add_columns([f"c{rng.integers(10**9)}" for _ in range(count)], **given)

    switches, rows = {}, 0

    def row(terms, **sides):
        nonlocal rows
        builder.add_rows([f"r{rows}"], terms, **sides)
        rows += 1

    n = int(rng.integers(2, 6))
    cost = rng.integers(rng.choice([-2, 0, 0]), 4, n) * rng.choice([1, 0.3, np.pi])
    times = columns(
        n,
        lower=np.where((rng.random(n) < 0.15) & (cost == 0), -np.inf, amount(-3, 5, n)),
        upper=np.where((rng.random(n) < 0.3) | (cost < 0), amount(8, 30, n), np.inf),
        cost=cost,
        integer=rng.random(n) < rng.choice([0, 0, 0.5]),
    )
    binaries = columns(3, upper=1, integer=True, cost=amount(-4, 4, 3))
    for _ in range(rng.integers(2, 7)):
        (i, j), (y, z) = rng.choice(times, 2, replace=False), rng.choice(binaries, 2, replace=False)
        p, q, big = amount(1, 7), amount(1, 7), amount(10, 60)
        match rng.integers(13):
            case 0 | 1 | 2:
                row([(1, j), (-1, i), (-big, y)], lower=p - big)
                row([(1, i), (-1, j), (big, y)], lower=q)
            case 3:
                factor = rng.choice([1, 3, 0.25])
                row([(factor, j), (-factor, i)], lower=p, upper=rng.choice([np.inf, p, p + q]))
            case 4:
                early, late = columns(2, cost=rng.integers(0, 4, 2), integer=rng.random(2) < 0.2)
                row([(1, j), (1, early), (-1, late)], lower=3 * p, upper=3 * p)
            case 5:
                switches[rows] = Switch(y, bool(rng.integers(2)))
                row([(1, j), (-1, i)][: rng.integers(1, 3)], lower=p)
            case 6:
                (worst,) = columns(1, cost=5)
                row([(1, worst), (-1, j)], lower=-2 * p)
                row([(1, worst), (1, j)], lower=2 * p + q)
            case 7:
                u, v = columns(2, cost=rng.integers(0, 2, 2))
                row([(1, j), (-1, u), (-1, v)], lower=0, upper=0)
                row([(1, u), (-big, y)], upper=0)
                row([(1, v), (big, rng.choice([y, y, z]))], upper=big)
                row([(1, u), (-1, i), (big, z)], lower=-p)
                row([(1, v), (-1, i), (-big, z)], lower=-q - big)
            case 8:
                (total,) = columns(1, cost=rng.integers(0, 3), upper=rng.choice([np.inf, big]))
                terms = [(1, total), (-rng.choice([1, 2, 0.7]), i), (-1, j)]
                row(terms, lower=-p, upper=rng.choice([-p, np.inf]))
            case 9:
                row([(rng.integers(1, 4), i), (rng.choice([-2, 1, 3]), j)], lower=p)
            case 10:
                (both,) = columns(1, upper=1, cost=rng.integers(-1, 2))
                row([(1, both), (-1, y), (-1, z)], lower=-1)
                row([(1, j), (-1, i), (-big, both)], lower=p - big)
            case 11:
                row([(p, y), (q, z)], lower=rng.choice([p, q, p + q]))
            case 12:
                (wait,) = columns(1, cost=rng.integers(0, 3), upper=rng.choice([np.inf, q]))
                row([(1, j), (-1, i), (-1, wait)], lower=p, upper=p)
    mip = fold(builder.build(offset=float(rng.integers(-5, 5))), switches)
    bounded = times[np.isfinite(mip.col_upper[times] - mip.col_lower[times])]
    if rng.random() < 0.2:
        chosen = np.isin(np.arange(mip.cols), bounded) & (mip.col_lower > 0)
        mip = replace(mip, semicontinuous=chosen)
    elif rng.random() < 0.1:
        members = np.concatenate([times[:2], binaries[:2]])
        order = int(rng.integers(1, 3))
        chosen = OrderedSet(name="set", order=order, columns=members, weights=np.arange(4.0))
        mip = replace(mip, ordered_sets=(chosen,))
    if rng.random() < 0.3:
        mip = replace(mip, cost=-mip.cost, maximize=True)
    return mip
