# ruff: noqa: E741
from itertools import permutations, product

import numpy as np
import pytest

from smsbench.problems.contract import Search
from smsbench.problems.weighted_completion import generate
from smsbench.problems.weighted_completion.branch_and_cut import relaxation
from smsbench.problems.weighted_completion.branch_and_cut.families import R1, A, B, C, coefficients
from smsbench.problems.weighted_completion.branch_and_cut.separation import separate
from smsbench.problems.weighted_completion.time_indexed import Columns
from tests.problems.weighted_completion.orders import FIRST, SECOND, jobs, random_jobs, solved

CONDITIONS = {
    A: lambda l, l2, ls, us, u2, u: l < l2 < u2 < u and l2 <= ls <= u2 and l2 <= us <= u2,
    B: lambda l, l2, ls, us, u2, u: l < l2 <= ls <= us <= u2 < u and l2 < u2,
    C: lambda l, l2, ls, us, u2, u: l < u and l <= l2 <= ls <= u and l <= us <= u2 <= u,
}


def grid(lengths, periods):
    start, job = np.divmod(np.arange(len(lengths) * periods), len(lengths))
    return Columns(jobs(lengths, [1] * len(lengths), [0] * len(lengths)), job, start)


def point_of(columns, shares):
    """`shares` is by job and period, both from 1."""
    keys = zip(columns.job + 1, columns.start + 1, strict=True)
    return np.array([shares.get(key, 0.0) for key in keys])


def row_of(cut, columns):
    return coefficients(cut, columns.lengths, columns.job, columns.start)


def cuts_at(columns, point, side):
    return separate(columns, point, side, Search(check=None))


def most_by_any_schedule(columns, row):
    """Over all partial schedules, by recursion on the time and the set of jobs used."""
    sets = np.arange(1 << columns.jobs.count)
    used = np.flatnonzero(row)
    best = np.zeros((columns.end.max() + 1, len(sets)), dtype=int)
    for c in used[::-1]:
        bit, start = 1 << columns.job[c], columns.start[c]
        taking = np.where(sets & bit, 0, row[c] + best[columns.end[c], sets | bit])
        best[: start + 1] = np.maximum(best[start], taking)
    return best[0, 0]


def test_a_member_of_r1_has_the_published_support():
    columns = grid([3, 4, 5], 12)
    point = point_of(columns, {(1, 4): 0.5, (1, 7): 0.5, (3, 3): 0.5})
    row = row_of((R1, 0, -1, -1, 6, 0, 0, 0, 0, 7), columns)
    periods = [(columns.start[(row == 1) & (columns.job == j)] + 1).tolist() for j in range(3)]
    assert periods == [[4, 5, 6, 7], [4, 5, 6], [3, 4, 5, 6]]
    assert row @ point == 1.5


def test_r1_separation_finds_the_two_published_cuts():
    columns = grid([4, 4, 3], 16)
    halves = dict.fromkeys([(1, 5), (1, 9), (2, 7), (2, 11)], 0.5)
    point = point_of(columns, halves | {(3, 1): 1.0})
    rows = cuts_at(columns, point, 2)
    assert [(row.cut[1] + 1, row.cut[4], row.cut[9]) for row in rows] == [(1, 8, 9), (2, 10, 11)]
    assert [row.values @ point[row.columns] for row in rows] == [1.5, 1.5]


def test_side_two_cuts_off_a_point_that_r1_admits():
    columns = grid([3, 5, 6, 9], 25)
    point = point_of(columns, dict.fromkeys([(1, 5), (1, 19), (2, 10), (2, 16), (4, 4)], 0.5))
    assert cuts_at(columns, point, 1) == []
    assert row_of((A, 0, 1, -1, 7, 9, 12, 14, 16, 19), columns) @ point == 2.5
    found = {(r.cut[0], r.values @ point[r.columns]) for r in cuts_at(columns, point, 2)}
    assert found == {(B, 2.5)}


@pytest.mark.parametrize(
    ("instance", "bounds"), [(FIRST, [305.4, 315, 316]), (SECOND, [544.4, 549.5, 567])]
)
def test_relax_gives_the_bound_of_each_level(instance, bounds):
    stages = dict(solved(instance, relax=True).stages)
    assert stages == pytest.approx(dict(zip(["LP", "LP+R1", "LP+R1+ABC"], bounds, strict=True)))
    for level, bound in zip(["none", "R1", "all"], bounds, strict=True):
        result = solved(instance, relax=True, options={"cut_level": level})
        assert result.dual_bound == pytest.approx(bound)


def test_a_cut_outside_its_conditions_is_seen_to_be_invalid():
    columns = grid([1, 3, 3, 4], 17)
    assert most_by_any_schedule(columns, row_of((R1, 0, -1, -1, 9, 0, 0, 0, 0, 6), columns)) > 1


@pytest.mark.parametrize("family", [A, B, C])
def test_random_members_hold_for_all_partial_schedules(family):
    rng, checked = np.random.default_rng(family), 0
    while checked < 300:
        l, u = sorted(rng.integers(1, 18, 2).tolist())
        periods = (l, *rng.integers(l, u + 1, 4).tolist(), u)
        if CONDITIONS[family](*periods):
            columns = grid(rng.integers(1, 8, 4), 18)
            assert most_by_any_schedule(columns, row_of((family, 0, 1, 2, *periods), columns)) <= 2
            checked += 1


def separation_rounds(monkeypatch, instances):
    rounds = []

    def recording(columns, point, side, search):
        rounds.append((columns, point, side, separate(columns, point, side, search)))
        return rounds[-1][-1]

    monkeypatch.setattr(relaxation, "separate", recording)
    for instance in instances:
        solved(instance, relax=True)
    return rounds


def test_every_separated_cut_is_violated_and_holds_for_all_schedules(monkeypatch):
    instances = [FIRST, SECOND, *(generate(7, seed, 8) for seed in range(40))]
    seen = set()
    for columns, point, _, rows in separation_rounds(monkeypatch, instances):
        for row in rows:
            dense = np.zeros(len(columns), dtype=int)
            dense[row.columns] = row.values
            assert most_by_any_schedule(columns, dense) <= row.side < dense @ point - 1e-5
            seen.add(row.cut[0])
    assert seen == {R1, A, B, C}


def test_separation_finds_the_most_violated_cut_of_side_two(monkeypatch):
    instances = (random_jobs(seed, 4, longest=4) for seed in range(150))
    rounds = separation_rounds(monkeypatch, instances)
    hard = [each for each in rounds if each[3] and each[3][0].side == 2]
    assert hard
    for columns, point, _, rows in hard[:2]:
        support = columns.only(point > 1e-7)
        shares = point[point > 1e-7]
        fractional = support.only(shares < 1 - 1e-7)
        periods = range(fractional.end.min(), fractional.start.max() + 2)
        members = (
            (family, *special, *chosen)
            for chosen in product(periods, repeat=6)
            for family, holds in CONDITIONS.items()
            if holds(*chosen)
            for special in permutations(range(4), 3)
        )
        most = max(row_of(cut, support) @ shares for cut in members)
        assert rows[0].values @ point[rows[0].columns] == pytest.approx(most)
