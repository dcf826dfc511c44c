"""The problem as `smsbench schedule` sees it."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, TextIO

from smsbench.problems.contract import Method, Option, Options, Problem, Schedule, Slot
from smsbench.problems.energy_job_shop import checker, table
from smsbench.problems.energy_job_shop.costs import fixed_cost, has_whole_costs
from smsbench.problems.energy_job_shop.inputs import loading, yaml_format
from smsbench.problems.energy_job_shop.instance import Instance

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HERE = "smsbench.problems.energy_job_shop"
_HEURISTIC_PARTS = {
    "retiming": "The best starts for one machine's order.",
    "local-search": "Simulated annealing on starts and orders.",
}
_TREE_PARTS = {
    "elimination": "Drop the breaks that rules R1 to R6 exclude.",
    "workload": "Branch on whether a machine is on.",
    "windows": "Branch by splitting a task's time window.",
    "precedence": "A row per period and pair of tasks, in place of one per pair.",
    "list-scheduling": "Schedules from priority rules and from the LP's order.",
    "diving": "Fix starts one by one in the LP.",
    **_HEURISTIC_PARTS,
    "propagation": "Narrow windows and drop breaks at each node.",
    "cliques": "Clique cuts on a task and the breaks, and on pairs of tasks.",
    "covers": "Cover cuts on an interval of one machine.",
}
_WORKLOAD_RULE = Option(
    "workload_rule",
    str,
    "Branch in the most fractional or the longest run of periods, or by pseudocosts.",
    default="heaviest",
    choices=("heaviest", "longest", "reliability"),
)


def _on_the_tree(summary: str, run: str, model: str | None = None) -> Method:
    return Method(
        summary=summary,
        run=f"{_HERE}.tree.method:{run}",
        model=model and f"{_HERE}.models.methods:{model}",
        solvers=("scip",),
        relaxes=True,
        options=(_WORKLOAD_RULE,),
        parts=_TREE_PARTS,
    )


def _formulation(summary: str, name: str) -> Method:
    return Method(
        summary=summary,
        run=f"{_HERE}.models.methods:solve_{name}",
        model=f"{_HERE}.models.methods:{name}_mip",
        solvers=("scip", "highs"),
        relaxes=True,
    )


class EnergyJobShop(Problem[Instance]):
    """A job shop with time windows; minimise the cost of electricity under changing prices.

    FILE is YAML with the keys prices, machines and jobs. It may also be a Lawrence (JSPLIB) file,
    to which setups, ramps and power draws are added. Without a file, --jobs generates an instance.
    """

    methods: ClassVar = {
        "decomposition": _on_the_tree(
            "Branch-and-bound that solves the machines one by one. Where a machine has too many "
            "tasks for that, branch-and-cut.",
            "by_decomposition",
        ),
        "branch-and-cut": _on_the_tree(
            "The break model with all the parts below.", "branch_and_cut", "flow_mip"
        ),
        "branch-and-price": _on_the_tree(
            "The same, with column generation of breaks.", "branch_and_price"
        ),
        "break": _formulation("A binary per task and start, and per break of a machine.", "break"),
        "reduced-break": _formulation("The break model after break elimination.", "reduced_break"),
        "state": _formulation(
            "A binary per machine, period and state. A relaxation if a price is negative.", "state"
        ),
        "local-search": Method(
            summary="Simulated annealing and a Lagrangian bound, for the largest instances.",
            run=f"{_HERE}.heuristics.method:solve",
            options=(Option("runs", int, "Runs of annealing, for local-search.", 20, least=1),),
            parts=_HEURISTIC_PARTS,
        ),
    }
    options = loading.OPTIONS
    slot_type = table.TaskSlot
    data_endings = loading.YAML_ENDINGS

    def load(self, path: Path | None, given: Options) -> Instance:
        return loading.load(path, given)

    def instance_name(self, path: Path | None, given: Options) -> str:
        return loading.name(path, given)

    def write(self, instance: Instance, stream: TextIO) -> None:
        yaml_format.write_instance(instance, stream)

    def check(self, instance: Instance, schedule: Schedule) -> float:
        return checker.cost_of(instance, schedule)

    def has_whole_costs(self, instance: Instance) -> bool:
        return has_whole_costs(instance)

    def fixed_cost(self, instance: Instance) -> float:
        return fixed_cost(instance)

    def slots(self, instance: Instance, schedule: Schedule) -> Sequence[Slot]:
        return table.task_slots(instance, schedule)

    def draw(self, figure: "Figure", instance: Instance, schedule: Schedule) -> None:
        from smsbench.problems.energy_job_shop import chart

        chart.draw(figure, instance, schedule)
