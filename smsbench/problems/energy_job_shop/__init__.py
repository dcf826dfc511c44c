"""A job shop with time windows; minimise the cost of electricity under changing prices."""

from smsbench.problems.energy_job_shop.instance import Instance, Job, Power, PoweredMachine, Task

Machine = PoweredMachine  # the released name

__all__ = ["Instance", "Job", "Machine", "Power", "PoweredMachine", "Task"]
