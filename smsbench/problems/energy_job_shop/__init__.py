"""A job shop with time windows; minimise the cost of electricity under changing prices."""

from smsbench.problems.energy_job_shop.instance import Instance, Job, Machine, Power, Task

__all__ = ["Instance", "Job", "Machine", "Power", "Task"]
