"""What every solve and method is told, and where it reports."""

from smsbench.search.clock import Clock
from smsbench.search.search import Search
from smsbench.search.settings import Settings
from smsbench.search.status import Progress, Snapshot, Status

__all__ = ["Clock", "Progress", "Search", "Settings", "Snapshot", "Status"]
