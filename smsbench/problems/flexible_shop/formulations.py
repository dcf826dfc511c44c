"""The model with one time column per operation, and a binary per operation and machine."""

import numpy as np

from smsbench.arrays import Ints
from smsbench.mip import Mip, MipBuilder
from smsbench.problems.big_m import Style, numbered
from smsbench.problems.disjunctions import MachineColumns, Terms, keep_apart
from smsbench.problems.flexible_shop.instance import Instance
from smsbench.problems.sequencing import Sequencing


def big_m(instance: Instance, style: Style = Style(), sequencing: Sequencing = Sequencing()) -> Mip:
    """Setups lie between jobs on one machine. A precedence puts a whole job before another."""
    model = _Model(instance, style, sequencing)
    model.add_precedences()
    model.add_objective()
    for machine in range(instance.processing.shape[1]):
        model.add_machine(machine)
    return model.builder.build()


class _Model:
    def __init__(self, instance: Instance, style: Style, sequencing: Sequencing) -> None:
        self.instance, self.style, self.sequencing = instance, style, sequencing
        self.builder = MipBuilder("flexible_shop")
        jobs = instance.jobs
        self.is_able = np.isfinite(instance.processing)
        self.lengths = np.where(self.is_able, instance.processing, 0.0)
        style.require_size(int(self.is_able.sum(axis=0).max()), self.is_able.shape[1])
        self.first = np.flatnonzero(np.diff(jobs, prepend=-1))
        self.last = np.append(self.first[1:], len(jobs)) - 1
        self.labels = numbered(len(jobs))
        if len(jobs) > len(self.first):
            self.labels = [f"{j + 1}_{task - self.first[j] + 1}" for task, j in enumerate(jobs)]
        self.is_start = style.variables == "start"
        self._add_columns()

    def _add_columns(self) -> None:
        instance, setups = self.instance, self.sequencing.setups
        horizon = instance.releases.max() + self.lengths.max(axis=1).sum()
        horizon += 0 if setups is None else setups.max(axis=0)[instance.jobs].sum()
        shortest = instance.processing.min(axis=1)
        self.lower = instance.releases[instance.jobs] + shortest * (not self.is_start)
        self.upper = horizon - shortest * self.is_start
        cost = np.zeros(len(shortest))
        if instance.weights is not None and instance.due is None:
            cost[self.last] = instance.weights
        tasks = np.arange(len(shortest))
        names = self._names("S" if self.is_start else "C", tasks)
        self.times = self.builder.add_columns(names, lower=self.lower, upper=self.upper, cost=cost)

        task, machine = np.nonzero(self.is_able)
        self.chosen = np.zeros(self.is_able.shape, dtype=np.int64)
        self.chosen[task, machine] = self.builder.add_columns(
            [f"a_{self.labels[t]}_m{m + 1}" for t, m in zip(task, machine, strict=True)],
            upper=1,
            integer=True,
            cost=cost[task] * self.lengths[task, machine] * self.is_start,
        )
        terms = list(zip(self.is_able.T, self.chosen.T, strict=True))
        self.builder.add_rows(self._names("assign", tasks), terms, lower=1, upper=1)

    def add_precedences(self) -> None:
        second = np.setdiff1d(np.arange(len(self.times)), self.first)
        first = second - 1
        if self.sequencing.precedences is not None:
            i, j = self.sequencing.precedences.T
            first, second = np.append(first, self.last[i]), np.append(second, self.first[j])
        terms: Terms = [(1, self.times[second]), (-1, self.times[first])]
        terms += self._less_length(first if self.is_start else second)
        self.builder.add_rows(self._names("precedes", first, second), terms, lower=0)
        if not self.is_start:
            terms = [(1, self.times[self.first]), *self._less_length(self.first)]
            names = self._names("released", self.first)
            self.builder.add_rows(names, terms, lower=self.instance.releases)

    def add_objective(self) -> None:
        weights, due = self.instance.weights, self.instance.due
        if weights is None:
            name, past = "ends", self.builder.add_columns(["makespan"], cost=1)
        elif due is not None:
            name, past = (
                "tardy",
                self.builder.add_columns(self._names("T", self.last), cost=weights),
            )
        else:
            return
        terms: Terms = [(1, past), (-1, self.times[self.last])]
        terms += self._less_length(self.last) if self.is_start else []
        self.builder.add_rows(self._names(name, self.last), terms, lower=0 if due is None else -due)

    def add_machine(self, number: int) -> None:
        tasks = np.flatnonzero(self.is_able[:, number])
        if not len(tasks):
            return
        jobs, lengths = self.instance.jobs[tasks], self.lengths[tasks, number]
        gaps = np.zeros((len(tasks), len(tasks))) + (lengths[:, None] if self.is_start else lengths)
        if self.sequencing.setups is not None:
            gaps += self.sequencing.setups[np.ix_(jobs, jobs)]
        machine = MachineColumns(
            labels=[self.labels[task] for task in tasks],
            times=self.times[tasks],
            lower=self.lower[tasks],
            upper=self.upper[tasks],
            gaps=gaps,
            ordered=np.triu(jobs[:, None] == jobs, 1),
            present=self.chosen[tasks, number],
            suffix=f"_m{number + 1}",
        )
        keep_apart(self.builder, self.style, machine)

    def _less_length(self, tasks: Ints) -> Terms:
        return list(zip(-self.lengths[tasks].T, self.chosen[tasks].T, strict=True))

    def _names(self, prefix: str, *tasks: Ints) -> list[str]:
        groups = zip(*tasks, strict=True)
        return ["_".join([prefix, *(self.labels[task] for task in group)]) for group in groups]
