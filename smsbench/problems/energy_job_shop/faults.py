"""Why an instance has no schedule, where the time windows show it."""

from collections.abc import Iterator

from smsbench.problems.energy_job_shop import propagation
from smsbench.problems.energy_job_shop.instance import Instance, Job
from smsbench.problems.energy_job_shop.shop import EnergyShop, tasks_on

NO_SINGLE_FAULT = "No single job or machine is at fault: the jobs do not fit together."
_MOST_NAMES = 8


def faults(instance: Instance, shop: EnergyShop) -> list[str]:
    """One sentence per fault. None does not mean that a schedule exists."""
    late = [fault for job in instance.jobs if (fault := _late_job(instance, job))]
    return late or list(_overloads(instance, shop)) or list(_clashes(shop))


def _late_job(instance: Instance, job: Job) -> str | None:
    end = job.release
    for k, task in enumerate(job.tasks):
        machine = instance.machines[task.machine]
        end = max(end, machine.ramp_up + task.setup) + task.processing
        if end + machine.ramp_down > instance.horizon:
            return (
                f"job {job.name}: task {k} ends at {end} at the earliest, too late for machine "
                f"{task.machine} to ramp down by the end of the prices at {instance.horizon}"
            )
    if end > job.deadline:
        return f"job {job.name} ends at {end} at the earliest, after its deadline {job.deadline}"
    return None


def _overloads(instance: Instance, shop: EnergyShop) -> Iterator[str]:
    owners = [job.name for job in instance.jobs for _ in job.tasks]
    begins, ends = shop.earliest - shop.setup, shop.latest + shop.processing
    for m in range(len(instance.machines)):
        u, v = propagation.overloaded_interval(shop, m, shop.earliest, shop.latest)
        if u < v:
            inside = [o for o in tasks_on(shop, m) if begins[o] >= u and ends[o] <= v]
            jobs = list(dict.fromkeys(owners[o] for o in inside))
            names = ", ".join(jobs[:_MOST_NAMES]) + ", ..." * (len(jobs) > _MOST_NAMES)
            load = propagation.load_within(shop, m, shop.earliest, shop.latest, u, v)
            yield (
                f"machine {m} is overloaded: {load} periods of work must lie in the {v - u} "
                f"from {u} to {v} (job{'s' * (len(jobs) > 1)} {names})"
            )


def _clashes(shop: EnergyShop) -> Iterator[str]:
    allowed = propagation.allowed_starts(shop)
    m = propagation.propagate(shop, allowed, shop.earliest.copy(), shop.latest.copy())
    if m != propagation.CONSISTENT:
        yield f"machine {m}: the orders that the time windows force leave no room for its tasks"
