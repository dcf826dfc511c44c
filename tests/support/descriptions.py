"""The two promises of a `Structure`, checked at points of small models.

    python -m tests.support.descriptions COUNT [FIRST_SEED] [FORM]

runs many seeds outside the suite.
"""

import itertools
import sys
from collections import Counter
from dataclasses import replace

import highspy
import numpy as np

from smsbench.mip import worst_violation
from smsbench.mip.switched_rows import unfold
from smsbench.recognition import recognize
from smsbench.solvers.highs import load_model
from smsbench.structure import DEPOT, NO_LITERAL, ColumnRole, RowRole
from smsbench.structure.literals import evaluate
from tests.support.forms import FORMS, random_model
from tests.support.textbook_forms import TEXTBOOK_FORMS

ALL_FORMS = FORMS | TEXTBOOK_FORMS
SLACK = 1e-6


def feasible_points(mip, rng, count):
    """Points from dives in random order, with random costs. No big M can mislead a fixed LP."""
    flat, switches = unfold(mip)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    lp = flat.relaxed()
    reach = 4 * abs(np.concatenate([lp.col_lower, lp.row_lower, lp.row_upper, [1]]))
    far = reach[np.isfinite(reach)].max()
    lp = replace(lp, col_lower=lp.col_lower.clip(-far), col_upper=lp.col_upper.clip(max=far))
    load_model(highs, lp, [])
    columns, fixed = np.arange(mip.cols, dtype=np.int32), {}

    def dive(left, tries):
        for row, (column, value) in switches.items():
            is_on = fixed.get(column) == value
            highs.changeRowBounds(
                row, *((lp.row_lower[row], lp.row_upper[row]) if is_on else (-np.inf, np.inf))
            )
        highs.run()
        if next(tries) > 150 or highs.getModelStatus().name != "kOptimal":
            return None
        point = np.array(highs.getSolution().col_value)
        if not left:
            return point
        column, found = left[0], None
        near = {np.floor(point[column] + 1e-9), np.ceil(point[column] - 1e-9)}
        for value in rng.permutation([0, 1] if is_binary[column] else list(near)):
            if found is None and lp.col_lower[column] <= value <= lp.col_upper[column]:
                fixed[column] = value
                highs.changeColBounds(column, value, value)
                found = dive(left[1:], tries)
        fixed.pop(column, None)
        highs.changeColBounds(column, lp.col_lower[column], lp.col_upper[column])
        return found

    is_binary = mip.integer & (mip.col_lower >= 0) & (mip.col_upper <= 1)
    for _ in range(count):
        cost = rng.uniform(rng.choice([0, 0, -0.3, -1]), 1, mip.cols)
        highs.changeColsCost(mip.cols, columns, -cost if mip.maximize else cost)
        order = [
            *rng.permutation(np.flatnonzero(is_binary)),
            *np.flatnonzero(mip.integer & ~is_binary),
        ]
        point = dive(order, itertools.count())
        if point is not None and worst_violation(mip, point) is None:
            yield point


def holds(literals, point):
    return evaluate(np.asarray(literals), point) > 0.5


def _tasks_fit(tasks, point):
    start = tasks.starts(point)
    fits = (start >= tasks.releases - SLACK) & (start + tasks.lengths <= tasks.deadlines + SLACK)
    return fits[holds(tasks.presence, point)].all()


def _is_before(tasks, point, setups=0):
    start = tasks.starts(point)
    return (start + tasks.lengths)[:, None] + setups <= start + SLACK


def _machine_fits(machine, point, with_literals):
    present, start = holds(machine.presence, point), machine.tasks.starts(point)
    pairs = np.outer(present, present) & ~np.eye(len(machine), dtype=bool)
    before = _is_before(machine.tasks, point, machine.setups)
    if not (_tasks_fit(machine.tasks, point) and (before | before.T)[pairs].all()):
        return False
    return not with_literals or (
        (holds(machine.order, point) == before)[pairs].all()
        and all(
            (start >= point[a.column] + a.lags - SLACK)[present].all() for a in machine.predecessors
        )
        and all(
            (start + machine.lengths + a.lags <= point[a.column] + SLACK)[present].all()
            for a in machine.successors
        )
    )


def _paths_fit(paths, point):
    real = paths.literal != NO_LITERAL
    used = real & holds(paths.literal.clip(0), point)
    for end in (paths.tail, paths.head):
        used |= ~real & (end != DEPOT) & ~np.isin(end, end[used])
    if any(
        sorted(end[used & (end != DEPOT)]) != list(range(len(paths)))
        for end in (paths.tail, paths.head)
    ):
        return False
    time = np.append(point[paths.tasks.columns], 0)
    following, seen = {paths.tail[k]: k for k in np.flatnonzero(used)}, 0
    firsts = np.flatnonzero(used & (paths.tail == DEPOT))
    for k in firsts:
        vehicle = paths.vehicle[k]
        while paths.head[k] != DEPOT:
            k, seen = following[paths.head[k]], seen + 1
            if paths.vehicle[k] != vehicle:
                return False
    return (
        seen == len(paths)
        and paths.fewest <= len(firsts) <= paths.most
        and (paths.vehicles == 1 or len(set(paths.vehicle[firsts])) == len(firsts))
        and (time[paths.head] - time[paths.tail] >= paths.gap - SLACK)[used].all()
        and _tasks_fit(paths.tasks, point)
    )


def _rectangles_fit(rectangles, point, with_literals):
    before = np.array([_is_before(axis, point) for axis in rectangles.axes])
    apart = before.any(axis=0) | before.any(axis=0).T | np.eye(len(rectangles), dtype=bool)
    return apart.all() and (not with_literals or before[holds(rectangles.before, point)].all())


def broken_parts(structure, point, *, is_schedule=False):
    """The names of the parts that a point breaks. A schedule has only some of its columns."""
    s, whole = structure, not is_schedule
    given = s.column_roles <= ColumnRole.SUCCESSOR if is_schedule else slice(None)
    lags, w = s.schedule_precedences if is_schedule else s.precedences, s.windows
    chosen = [(holds(each.literals, point).sum(), each.exactly_one) for each in s.alternatives]
    x = point[w.column]
    kept = {
        "bounds": ((point >= s.lower - SLACK) & (point <= s.upper + SLACK))[given].all(),
        "precedences": (point[lags.head] - point[lags.tail] >= lags.lag - SLACK)[
            holds(lags.when, point).all(axis=1)
        ].all(),
        "windows": ((x >= w.lower - SLACK) & (x <= w.upper + SLACK))[holds(w.when, point)].all(),
        "alternatives": all(least <= count <= 1 for count, least in chosen),
        "machines": all(
            _machine_fits(each, point, whole) for each in s.machines if whole or not each.is_implied
        ),
        "paths": all(_paths_fit(each, point) for each in s.paths),
        "rectangles": all(_rectangles_fit(each, point, whole) for each in s.rectangles),
    }
    x, leeway = np.append(point, 0), s.leeway
    is_kept = x[leeway.head] - x[leeway.tail] >= leeway.lag - SLACK
    kept["leeway"] = is_kept[leeway.is_necessary | is_schedule].all()
    return [part for part, is_fine in kept.items() if not is_fine]


def _violated_rows(mip, point):
    def misses(matrix, lower, upper):
        return np.maximum(lower - matrix @ point, matrix @ point - upper) > 10 * SLACK

    missed = misses(mip.matrix, mip.row_lower, mip.row_upper)
    if (more := mip.indicators) is None:
        return missed
    return np.append(missed, misses(more.matrix, more.lower, more.upper) & more.active(point))


def _schedules(mip, structure, points, rng):
    """Candidates: feasible points, mixed and nudged, and points of the model less a few rows."""
    is_kept = rng.random(mip.rows) < 0.75
    lower, upper = (
        np.where(is_kept, mip.row_lower, -np.inf),
        np.where(is_kept, mip.row_upper, np.inf),
    )
    loose = replace(mip, row_lower=lower, row_upper=upper)
    points = [*points, *feasible_points(loose, rng, 2)]
    given = np.flatnonzero(structure.column_roles <= ColumnRole.SUCCESSOR)
    yield from points
    for _ in range(25 * bool(points) * bool(len(given))):
        point = points[rng.integers(len(points))].copy()
        for column in rng.choice(given, rng.integers(1, 3)):
            other = points[rng.integers(len(points))]
            options = [
                other[column],
                other[rng.choice(given)],
                point[column] * rng.uniform(0.5, 1.5),
            ]
            point[column] = rng.choice(options) if mip.col_upper[column] != 1 else rng.integers(2)
        yield np.where(mip.integer, point.round(), point)


def check_description(mip, seed=0, points=4):
    """Fails if a promise is broken. Returns the structure, and how many schedules were filled."""
    rng, structure = np.random.default_rng(seed), recognize(mip).structure
    sign, filled = -1 if mip.maximize else 1, 0
    feasible = list(feasible_points(mip, rng, points))
    for point in feasible:
        assert not (broken := broken_parts(structure, point)), f"{mip.name} breaks {broken}"
        cost = sign * mip.objective(point)
        assert structure.costs.at_point(point) <= cost + 1e-5 * (1 + abs(cost)), f"{mip.name}: cost"
    for schedule in () if structure.is_empty else _schedules(mip, structure, feasible, rng):
        if broken_parts(structure, schedule, is_schedule=True):
            continue
        point, filled = structure.filled(schedule), filled + 1
        missed = _violated_rows(mip, point)
        wrong = np.flatnonzero(missed & (structure.row_roles != RowRole.REST))
        assert len(wrong) == 0, f"{mip.name}: rows {wrong} with roles {structure.row_roles[wrong]}"
        if structure.complete:
            assert worst_violation(mip, point) is None, f"{mip.name}: {worst_violation(mip, point)}"
        if not missed.any():
            cost = sign * mip.objective(point)
            assert abs(structure.costs.at_point(point) - cost) <= 1e-5 * (1 + abs(cost)), (
                f"{mip.name}: filled cost"
            )
    return structure, filled


def main(count, first=0, form=None):
    forms, counts = [ALL_FORMS[form]] if form else list(ALL_FORMS.values()), Counter()
    for seed in range(int(first), int(first) + int(count)):
        mip = random_model(seed, forms[seed % len(forms)])
        try:
            structure, filled = check_description(mip, seed)
        except Exception as error:
            counts["WRONG"] += 1
            print(f"{mip.name}: {error!r}"[:200], flush=True)
            continue
        counts["empty" if structure.is_empty else "complete" if structure.complete else "rest"] += 1
        counts["schedules"] += filled
    print(dict(counts))
    return bool(counts["WRONG"])


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
