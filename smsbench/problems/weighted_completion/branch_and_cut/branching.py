"""The three branching rules. Each says what the children are, and knows nothing of SCIP."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from smsbench.arrays import Bools, Floats, Ints
from smsbench.problems.weighted_completion.branch_and_cut.separation import FRACTIONAL
from smsbench.problems.weighted_completion.time_indexed import Columns


@dataclass(frozen=True)
class Node:
    """`allowed` are the columns not fixed to 0. `prefix` are those of the jobs that come first."""

    columns: Columns
    point: Floats
    allowed: Bools
    prefix: tuple[int, ...] = ()


@dataclass(frozen=True)
class Child:
    """Children are listed with the most promising first."""

    forbidden: Ints
    prefix: tuple[int, ...] = ()


def on_variable(node: Node) -> list[Child]:
    """The binary nearest to 1/2, and the earliest of those, is 1 or 0."""
    column = int(np.argmin(np.round(abs(node.point - 0.5), 9)))
    return [Child(_rivals(node, column)), Child(np.array([column]))]


def on_window(node: Node) -> list[Child]:
    """The job whose starts lie farthest apart starts by its mean start, or after it."""
    columns, used = node.columns, node.point > FRACTIONAL
    first, last = np.full(columns.jobs.count, np.inf), np.full(columns.jobs.count, -np.inf)
    np.minimum.at(first, columns.job[used], columns.start[used])
    np.maximum.at(last, columns.job[used], columns.start[used])
    job = np.argmax(last - first)
    # The clip keeps a start on either side, whatever the noise in the mean.
    split = np.clip(np.floor(columns.mean_starts(node.point)[job]), first[job], last[job] - 1)
    own, is_late = node.allowed & (columns.job == job), columns.start > split
    children = [Child(np.flatnonzero(own & is_late)), Child(np.flatnonzero(own & ~is_late))]
    return sorted(children, key=lambda child: node.point[child.forbidden].sum())


def on_position(node: Node) -> list[Child]:
    """Each job may come next, as early as it can, unless another fits in before its release."""
    columns, jobs = node.columns, node.columns.jobs
    prefix = list(node.prefix)
    is_left = np.ones(jobs.count, dtype=bool)
    is_left[columns.job[prefix]] = False
    starts = np.maximum(columns.end[prefix].max(initial=0), jobs.releases)
    may_follow = is_left & (starts < (starts + jobs.processing)[is_left].min(initial=np.inf))
    is_next = node.allowed & may_follow[columns.job] & (columns.start == starts[columns.job])
    means = columns.mean_starts(node.point)
    chosen = sorted(np.flatnonzero(is_next).tolist(), key=lambda c: means[columns.job[c]])
    return [Child(_rivals(node, column), (*prefix, column)) for column in chosen]


def _rivals(node: Node, column: int) -> Ints:
    """The other starts of the column's job, and the starts that overlap it."""
    columns = node.columns
    overlaps = (columns.start < columns.end[column]) & (columns.end > columns.start[column])
    clashes = node.allowed & (overlaps | (columns.job == columns.job[column]))
    clashes[column] = False
    return np.flatnonzero(clashes)


RULES: dict[str, Callable[[Node], list[Child]]] = {
    "gub": on_window,
    "positional": on_position,
    "variable": on_variable,
}
