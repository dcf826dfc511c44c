"""What a problem of `smsbench schedule` provides, and what its methods are given."""

from smsbench import registry
from smsbench.problems.contract.options import Option, Options
from smsbench.problems.contract.problem import AnyProblem, Method, Problem
from smsbench.problems.contract.schedule import Schedule, Slot
from smsbench.search import Search

__all__ = [
    "AnyProblem",
    "Method",
    "Option",
    "Options",
    "Problem",
    "Schedule",
    "Search",
    "Slot",
    "get_problem",
]


def get_problem(name: str) -> AnyProblem:
    problem: AnyProblem = registry.create("problem", name, registry.PROBLEMS)
    return problem
