import numpy as np
import pytest

from smsbench.errors import InvalidScheduleError
from smsbench.problems.contract import Schedule
from smsbench.problems.energy_job_shop.checker import State, cost_of, machine_plans
from smsbench.problems.energy_job_shop.shop import build_shop, schedule_cost
from smsbench.problems.energy_job_shop.table import task_slots
from tests.problems.energy_job_shop import shops


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5, 6, 7])
def test_checker_gap_table_and_enumeration_agree_on_every_schedule(seed):
    instance, costs = shops.enumerated(seed)
    shop = build_shop(instance)
    for starts, cost in costs.items():
        assert cost_of(instance, shops.schedule_for(instance, starts)) == pytest.approx(cost)
        assert schedule_cost(shop, np.array(starts)) == pytest.approx(cost)


def test_the_tiny_instance_has_342_schedules():
    assert len(shops.all_schedules(shops.tiny(1))) == 342


def test_rows_of_a_known_schedule_add_up_to_its_cost():
    instance = shops.thesis_example("mixed")
    starts = [13, 21, 28, 45, 66, 21, 28, 35, 45, 54, 21, 36, 42, 54, 28, 45, 53, 60, 48, 54, 61]
    schedule = shops.schedule_for(instance, starts)
    assert cost_of(instance, schedule) == 7944
    assert sum(row.cost + row.idle_cost for row in task_slots(instance, schedule)) == 7944


def test_a_machine_without_tasks_runs_when_that_pays():
    instance = shops.instance_of([1, -5, -5, 1], [shops.UNIT_MACHINE] * 2, [[(0, 1, 1)]])
    plans = machine_plans(instance, shops.schedule_for(instance, [2]))
    states = [State.OFF, State.RAMP_UP, State.RAMP_DOWN, State.OFF]
    assert [spell.state for spell in plans[1]] == states


@pytest.mark.parametrize(
    ("starts", "breach"),
    [
        ([3, 4, 4], "overlap on machine 0"),
        ([3, 3, 6], "task 1 of job 0 starts before its job is ready at 4"),
        ([2, 4, 6], "task 0 of job 0 starts before its job is ready at 3"),
        ([3, 8, 6], "ends after the deadline 8"),
        ([3, 4, 1], "no time to ramp up"),
        ([3, 4, 10], "no time to ramp down"),
        ([3, 4, 6.5], "starts inside a period"),
        ([3, 4], "2 start times"),
    ],
)
def test_each_rule_is_enforced(starts, breach):
    chains = [[(0, 1, 1), (1, 1, 1)], [(0, 1, 1)]]
    instance = shops.instance_of([1] * 11, [shops.UNIT_MACHINE] * 2, chains, [3, 0], [8, 11])
    with pytest.raises(InvalidScheduleError, match=breach):
        cost_of(instance, Schedule.of(starts, [0, 1, 0][: len(starts)]))
