"""What each job costs, as linear pieces over its end."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from smsbench.arrays import Floats, Ints
from smsbench.engines.sequence.lines import ABSENT, Lines
from smsbench.errors import UnfitMethodError
from smsbench.sequencing.job_set import COST, FROM, SLOPE, UNTIL
from smsbench.structure import Structure
from smsbench.structure.literals import TRUE, column_of

_MOST_SWITCHES = 5
_TOLERANCE = 1e-6


@dataclass
class TaskCost:
    """`ways` holds the pieces for each setting of the job's binaries that puts it on this line."""

    ways: list[Floats] = field(default_factory=list)
    tail: float = np.inf


class JobCosts:
    """`tasks` is by line and job, and `skip` is what a job costs on no line.

    Each column's cost is charged to one job at most. `constant` is the least that all others cost.
    Jobs that share a binary each set it as they like, which can only lower the cost.
    """

    def __init__(self, structure: Structure, lines: Lines) -> None:
        self._structure, self._lines = structure, lines
        costs, (machines, n) = structure.costs, lines.task.shape
        self._unpaid, self.constant, self.is_exact = costs.linear.copy(), costs.constant, True
        self._arc_columns: set[int] = set()
        for paths in structure.paths:
            literals = np.unique(paths.literal[paths.literal > TRUE])
            self.constant += float(costs.linear[column_of(literals[literals & 1 == 0])].sum())
            self._unpaid[column_of(literals)] = 0.0
            self._arc_columns.update(column_of(literals).tolist())
        self._groups = {
            c: each for each in structure.alternatives for c in column_of(each.literals)
        }
        self._seen: set[int] = set()
        self.tasks = [[TaskCost() for _ in range(n)] for _ in range(machines)]
        self.skip = np.full(n, np.inf)
        for j in range(n):
            self._read_job(j)
        left = np.flatnonzero(self._unpaid)
        cheapest = np.where(self._unpaid > 0, structure.lower, structure.upper)[left]
        self.constant += float(self._unpaid[left] @ cheapest)
        self.constant += sum(peak.weight * peak.floor for peak in costs.maxima[1:])
        self.is_exact &= len(costs.maxima) < 2 and (structure.lower == structure.upper)[left].all()
        self.is_exact &= bool(np.isin(costs.hinges.column, lines.tasks.columns).all())
        if not np.isfinite(self.constant):
            raise UnfitMethodError("a cost that belongs to no job has no lower bound")

    def _read_job(self, j: int) -> None:
        structure, tasks, own = self._structure, self._lines.tasks, self._lines.task[:, j]
        lines = np.flatnonzero(own != ABSENT).tolist()
        columns, presence = np.unique(tasks.columns[own[lines]]), tasks.presence[own[lines]]
        windows, hinges = structure.windows, structure.costs.hinges
        conditions = [presence, windows.when[np.isin(windows.column, columns)]]
        conditions.append(hinges.when[np.isin(hinges.column, columns)])
        conditions += [p.when[np.isin(p.times, columns)] for p in structure.costs.maxima[:1]]
        settings = list(self._settings(np.concatenate(conditions)))
        for holds in settings:
            price = sum(self._unpaid[(each >> 1) - 1] for each in holds if each > TRUE and each & 1)
            present = [m for m in lines if tasks.presence[own[m]] in holds]
            if len(present) > 1 and self._lines.arcs is None:
                raise UnfitMethodError("the jobs pass through several machines")
            running = tasks.columns[own[present[0]]] if present else None
            for column in columns[columns != running].tolist():
                price += least_cost(self._pieces(column, holds, -np.inf, np.inf))
            if not present:
                self.skip[j] = min(self.skip[j], price)
            for m in present if price < np.inf else ():
                self._add_way(self.tasks[m][j], int(own[m]), holds, price)
        switches = {(each >> 1) - 1 for holds in settings for each in holds if each > TRUE}
        self.is_exact &= self._seen.isdisjoint(switches)
        self._seen |= switches
        self._unpaid[[*switches, *columns]] = 0.0

    def _settings(self, conditions: Ints) -> Iterator[list[int]]:
        """The literals that hold, for each way to set the binaries of these conditions."""
        lower, upper = self._structure.lower, self._structure.upper
        left, choices = set(column_of(conditions[conditions > TRUE]).tolist()), []
        left -= self._arc_columns
        while left:
            column = min(left)
            group = self._groups.get(column)
            literals = [2 * column + 3] if group is None else group.literals.tolist()
            taken = literals + [None] * (group is None or not group.exactly_one)
            choices.append([{x ^ (x != chosen) for x in literals} for chosen in taken])
            left -= {(each >> 1) - 1 for each in literals}
        if len(choices) > _MOST_SWITCHES:
            raise UnfitMethodError(f"a job's time depends on over {_MOST_SWITCHES} choices")
        for parts in itertools.product(*choices):
            holds = set().union(*parts)
            if all(lower[(x >> 1) - 1] <= x & 1 <= upper[(x >> 1) - 1] for x in holds):
                yield [TRUE, *holds]

    def _add_way(self, cost: TaskCost, task: int, holds: list[int], price: float) -> None:
        tasks, lead = self._lines.tasks, self._lines.lead[task]
        column, low = int(tasks.columns[task]), tasks.releases[task] + tasks.offsets[task]
        pieces = self._pieces(column, holds, low, tasks.deadlines[task] - lead)
        if len(pieces):
            cost.ways.append(pieces + np.array([lead, lead, price, 0.0]))
            for peak in self._structure.costs.maxima[:1]:
                lags = peak.lags[(peak.times == column) & np.isin(peak.when, holds)]
                cost.tail = min(cost.tail, lags.max(initial=-np.inf) - lead)

    def _pieces(self, column: int, holds: list[int], low: float, high: float) -> Floats:
        """Over the column's own value. A piece of no length keeps the cost just before a jump."""
        structure, windows, hinges = (
            self._structure,
            self._structure.windows,
            self._structure.costs.hinges,
        )
        limits = [k for k in np.flatnonzero(windows.column == column) if windows.when[k] in holds]
        low = max(low, structure.lower[column], *windows.lower[limits])
        high = min(high, structure.upper[column], *windows.upper[limits])
        if low > high + _TOLERANCE:
            return np.zeros((0, 4))
        if low == -np.inf:
            raise UnfitMethodError("a job has no earliest start")
        terms = [k for k in np.flatnonzero(hinges.column == column) if hinges.when[k] in holds]
        sign, at, slope, jump = (
            x[terms] for x in (hinges.sign, hinges.at, hinges.slope, hinges.jump)
        )
        high = max(low, high)
        steps = [end for end in (low, high) if (abs(at[jump > 0] - end) <= _TOLERANCE).any()]
        ends = np.sort([low, high, *steps, *np.unique(at[(low < at) & (at < high)])])
        begins, linear = ends[:-1], self._unpaid[column]
        inside = np.minimum((begins + ends[1:]) / 2, begins + 1)
        excess = sign * (inside[:, None] - at)
        rates = linear + (excess > 0) @ (sign * slope)
        costs = linear * begins + np.maximum(sign * (begins[:, None] - at), 0) @ slope
        if rates[-1] < 0 and high == np.inf:
            raise UnfitMethodError("a job's cost falls without end")
        return np.column_stack([begins, ends[1:], costs + (excess > _TOLERANCE) @ jump, rates])


def least_cost(pieces: Floats) -> float:
    waits = np.where(pieces[:, SLOPE] < 0, pieces[:, UNTIL] - pieces[:, FROM], 0.0)
    return float((pieces[:, COST] + pieces[:, SLOPE] * waits).min(initial=np.inf))
