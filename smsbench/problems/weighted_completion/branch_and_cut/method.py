"""The steps of branch-and-cut, in their order."""

from smsbench.errors import UnfitMethodError
from smsbench.problems.contract import Search
from smsbench.problems.weighted_completion import limits
from smsbench.problems.weighted_completion.block import Block
from smsbench.problems.weighted_completion.branch_and_cut.fixing import fix_by_paths, outlook_of
from smsbench.problems.weighted_completion.branch_and_cut.relaxation import bound_by_levels
from smsbench.problems.weighted_completion.branch_and_cut.tree import Tree
from smsbench.problems.weighted_completion.decomposition import Decomposition
from smsbench.problems.weighted_completion.instance import Instance
from smsbench.problems.weighted_completion.prefix_search import search_prefixes
from smsbench.problems.weighted_completion.time_indexed import Columns
from smsbench.sequencing.job_set import NO_OUTLOOK
from smsbench.solvers import Status

_BRANCHING, _SCHEME = "gub", "R12T1"
# The search of job orders first gets about as long as the paths would take.
_FIRST_NODES, _JOB_PERIODS_PER_NODE = 1000, 300
# The largest right-hand side that is separated: at the root and below it, and anywhere.
_SCHEMES = {"R12T12": (2, 2), "R12T1": (2, 1), "R12": (2, 0), "R1T1": (1, 1)}
_LEVELS = {"none": 0, "R1": 1, "all": 2}


def solve(instance: Instance, search: Search) -> Status:
    whole = Decomposition(instance, search)
    for block in whole.open_blocks():
        _require_fit(block)
    return whole.solve(_relax if search.relax else _solve_block)


def _require_fit(block: Block) -> None:
    """A block without a small grid passes if the first nodes prove it, as they do for few jobs."""
    search = block.search
    keeps_all_columns = search.relax or not search.uses("paths")
    try:
        (limits.require_full_model if keeps_all_columns else limits.require_grid)(block.units)
    except UnfitMethodError:
        may_search = _searches_prefixes(search) and not search.relax
        if not may_search or search_prefixes(block, most_nodes=_FIRST_NODES) is not Status.OPTIMAL:
            raise


def _relax(block: Block) -> Status:
    return bound_by_levels(Columns.of(block.jobs), _sides(block.search)[0], block.search)


def _solve_block(block: Block) -> Status:
    search = block.search
    if _searches_prefixes(search):
        nodes = _FIRST_NODES + block.jobs.count * block.jobs.horizon // _JOB_PERIODS_PER_NODE
        status = search_prefixes(block, most_nodes=nodes)
        if status in (Status.OPTIMAL, Status.TIME_LIMIT):
            return status
    columns, prizes = Columns.of(block.jobs), None
    if search.uses("paths"):
        columns, prizes = fix_by_paths(block, columns)
    if _searches_prefixes(search) and not block.is_proved and not search.is_out_of_time:
        search_prefixes(block, NO_OUTLOOK if prizes is None else outlook_of(columns, prizes))
    if block.is_proved:
        return Status.OPTIMAL
    return Status.TIME_LIMIT if search.is_out_of_time else _search_tree(block, columns)


def _search_tree(block: Block, columns: Columns) -> Status:
    search, times = block.search, columns.crowded_times()
    if (nonzeros := columns.nonzeros(times)) > limits.MOST_NONZEROS:
        search.remarks.append(f"The LP would have {nonzeros:,} nonzeros, so it was not built.")
        return Status.MEMORY_LIMIT
    rule = search.options["branching"] or _BRANCHING
    return Tree(block, columns, rule, _sides(search)).solve(times)


def _searches_prefixes(search: Search) -> bool:
    """Whoever makes a choice for SCIP's tree wants to see that tree at work."""
    asked = search.asked
    wants_tree = any(search.options.values()) or asked.root_only or asked.plain or asked.native
    return search.uses("prefix-search") and not wants_tree


def _sides(search: Search) -> tuple[int, int]:
    level = _LEVELS[search.options["cut_level"] or "all"]
    at_root, below = _SCHEMES[search.options["cut_scheme"] or _SCHEME]
    return min(at_root, level), min(below, level)
