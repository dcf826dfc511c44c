"""Identical parallel machines; minimise the weighted sum of tardiness."""

from smsbench.problems.parallel_tardiness.instance import Instance, generate, read_jobs, read_wt

__all__ = ["Instance", "generate", "read_jobs", "read_wt"]
