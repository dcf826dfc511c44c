"""One machine; minimise weighted earliness and tardiness around one unrestrictive due date."""

from smsbench.problems.common_due_date.instance import Instance, generate

__all__ = ["Instance", "generate"]
