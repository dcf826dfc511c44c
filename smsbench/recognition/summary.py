"""What a model is, in one sentence."""

import numpy as np

from smsbench.arrays import Bools
from smsbench.recognition.tables import distinct, largest_by, marked
from smsbench.structure import ColumnRole, Machine, Structure, Tasks
from smsbench.structure.literals import TRUE
from smsbench.structure.machine import MIN_LENGTH


def summarize(structure: Structure, is_paid: Bools) -> str:
    """Such as "flexible job shop: 60 operations on 6 machines, makespan; all rows explained".

    `is_paid` marks the columns that the model itself gives a cost.
    """
    if structure.is_empty:
        return "no scheduling structure"
    parts = [
        f"rectangles: {len(each)} items on {len(each.axes)} axes" for each in structure.rectangles
    ]
    for each in structure.paths:
        count = f"{each.fewest} to " * (each.fewest < each.most) + _some(each.most, "path")
        kind = "single machine with successors" if each.most == 1 else "routes with successors"
        parts.append(f"{kind}: {len(each)} jobs" + f" on {count}" * (each.most > 1))
    if machines := [each for each in structure.machines if not each.is_implied]:
        parts.append(
            _some(len(machines), "further machine") if parts else _machines(machines, structure)
        )
    shown = " and ".join(parts[:3]) + f" and {len(parts) - 3} more" * (len(parts) > 3)
    return f"{shown}, {_objective(structure, is_paid)}; {_coverage(structure)}"


def _some(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _machines(machines: list[Machine], structure: Structure) -> str:
    tasks, size = Tasks.joined([each.tasks for each in machines]), len(structure.lower)
    # Starts per machine are one operation, though each has its own column.
    operation = tasks.columns.copy()
    group = np.full(2 * size + 2, -1)
    for number, each in enumerate(structure.alternatives):
        group[each.literals] = number
    is_alone = (np.bincount(tasks.columns)[tasks.columns] == 1) & (group[tasks.presence] >= 0)
    operation[is_alone] = size + group[tasks.presence[is_alone]]
    count, lags = len(distinct(operation)), structure.schedule_precedences
    is_task = marked(size, tasks.columns)
    has_chains = bool((is_task[lags.tail] & is_task[lags.head]).any())
    has_setups = any((each.setups[each.order > TRUE] > MIN_LENGTH).any() for each in machines)
    is_optional = bool((tasks.presence != TRUE).any())
    if len(machines) == 1:
        is_selective = any(each.has_optional_tasks for each in structure.machines)
        has_modes = count < len(tasks)
        features = {
            "modes": has_modes,
            "optional jobs": is_selective and not has_modes,
            "setups": has_setups,
            "precedences": has_chains,
        }
        extras = " and ".join(name for name, is_there in features.items() if is_there)
        return f"single machine{f' with {extras}' * bool(extras)}: {count} jobs"
    larger = sum(len(each) > 2 for each in machines)
    if len(machines) > 3 * larger > 0:
        pairs = _some(len(machines) - larger, "lone pair")
        return (
            f"machines that share jobs: {count} jobs on {_some(larger, 'machine')} and in {pairs}"
        )
    if is_optional:
        kind = "flexible job shop" if has_chains else "parallel machines"
    elif count == len(tasks):
        kind = "job shop" if has_chains else "separate machines"
    elif not has_chains and _is_open_shop(machines, tasks):
        few = min(len(each) for each in machines)
        jobs = max(len(each) for each in machines)
        return f"open shop: {count} operations of {jobs} jobs on {few} machines"
    else:
        offsets = np.unique(np.column_stack([tasks.columns, tasks.offsets]), axis=0)
        is_rigid = len(offsets) > 1.5 * count and len(tasks) > 2.5 * len(machines)
        kind = "shop without waiting" if is_rigid else "machines that share jobs"
    noun = "operation" if kind.endswith("shop") else "job"
    kind += " with setups" * (has_setups and kind == "parallel machines")
    return f"{kind}: {_some(count, noun)} on {len(machines)} machines"


def _is_open_shop(machines: list[Machine], tasks: Tasks) -> bool:
    """Each operation excludes those of its machine and those of its job, and the grid is full."""
    sizes, uses = [len(each) for each in machines], np.bincount(tasks.columns)[tasks.columns]
    is_grid = min(sizes) + max(sizes) == len(machines) and 2 * min(sizes) * max(sizes) == len(tasks)
    return is_grid and bool((uses == 2).all())


def _objective(structure: Structure, is_paid: Bools) -> str:
    costs, roles = structure.costs, structure.column_roles
    is_late, is_early = (bool((costs.hinges.sign == sign).any()) for sign in (1, -1))
    # A job that is late in any case has a linear cost, and no cost of its own.
    on_times = costs.linear[(roles == ColumnRole.TIME) & (is_paid | (not is_late))]
    is_binary = (structure.lower >= 0) & (structure.upper <= 1)
    has_choices = costs.linear[roles == ColumnRole.CHOICE].any()
    has_choices &= (is_paid & is_binary).any() or not (is_late or on_times.any())
    peak = costs.maxima[0] if len(costs.maxima) == 1 else None
    is_makespan = (
        peak and largest_by(peak.times, peak.lags, len(roles), -np.inf)[peak.times].min() >= 0
    )
    is_deviation = is_early or (is_late and bool((on_times < 0).any()))
    terms = {
        "makespan": is_makespan,
        "largest lateness": peak and not is_makespan,
        "several maxima": len(costs.maxima) > 1,
        "earliness and tardiness": is_deviation,
        "tardiness": is_late and not is_deviation,
        "weighted completion times": (on_times > 0).any() and not (on_times < 0).any(),
        "costs of both signs on times": (on_times < 0).any() and (on_times > 0).any(),
        "rewards for later times": (on_times < 0).any() and not (is_late or (on_times > 0).any()),
        "costs of choices": has_choices,
        "costs of successors": costs.linear[roles == ColumnRole.SUCCESSOR].any(),
        "other costs": len(structure.rest.costs) > 0,
    }
    return " plus ".join(name for name, is_there in terms.items() if is_there) or "no objective"


def _coverage(structure: Structure) -> str:
    rest = structure.rest
    if len(rest.rows):
        return f"{len(rest.rows)} of {len(structure.row_roles)} rows not explained"
    return f"{_some(len(rest.columns), 'column')} not explained" if rest else "all rows explained"
